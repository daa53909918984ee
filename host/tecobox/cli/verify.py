"""`tecobox verify`."""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from ..errors import TecoboxError
from ..verify import remote, suites
from ..verify.mutation import Mutation, junit
from ..verify.runner import find_checkout
from . import FAILURE_STATUS

CAUGHT_SHARE = 0.95
"""Of the planted faults; below it the command fails."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--suite", action="append", choices=suites.SUITES, help="run just this suite; repeatable"
    )
    parser.add_argument("--seed", type=int, default=1, help="the first seed (default: 1)")
    parser.add_argument(
        "--minutes", type=float, help="stop after this long; until then, go on with further seeds"
    )
    parser.add_argument("--long", action="store_true", help="include the tests marked slow")
    parser.add_argument(
        "--jobs", type=int, default=os.cpu_count() or 1, help="local workers (default: one a core)"
    )
    parser.add_argument(
        "--worker",
        action="append",
        default=[],
        metavar="SPEC",
        help="use this pytest-xdist worker in place of local ones, such as "
        "ssh=HOST//chdir=tecobox//python=tecobox/.venv/bin/python; repeatable",
    )
    parser.add_argument(
        "--mutants",
        type=int,
        metavar="N",
        help="in place of the suites, plant N faults and count how many the tests catch",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("build/verify"),
        metavar="DIR",
        help="where report.txt, junit.xml and the logs go (default: build/verify)",
    )


def run(arguments: argparse.Namespace) -> int:
    for name in ("minutes", "jobs", "mutants"):
        if (value := getattr(arguments, name)) is not None and not value > 0:
            raise TecoboxError(f"--{name} must be more than 0")
    checkout = find_checkout()
    arguments.output = arguments.output.resolve()
    arguments.output.mkdir(parents=True, exist_ok=True)
    seconds = arguments.minutes and 60 * arguments.minutes
    with (arguments.output / "report.txt").open("w") as report:

        def say(text: str) -> None:
            print(text, flush=True)
            print(text, file=report, flush=True)

        work = _mutants if arguments.mutants else _suites
        return 0 if work(arguments, checkout, seconds, say) else FAILURE_STATUS


def _suites(
    arguments: argparse.Namespace, checkout: Path, seconds: float | None, say: Callable[[str], None]
) -> bool:
    def pytest_options(seed: int) -> list[str]:
        workers = [f"--tx={spec}//env:TECOBOX_SEED={seed}" for spec in arguments.worker]
        elsewhere = ["-p", remote.__name__, "--dist=load", *workers]
        spread = elsewhere if workers else [f"--numprocesses={arguments.jobs}"]
        return spread + ["-m", "slow or not slow"] * arguments.long

    names = arguments.suite or list(suites.SUITES)
    runs = []
    for each in suites.run_suites(
        checkout, names, arguments.seed, seconds, pytest_options, arguments.output
    ):
        runs.append(each)
        say(suites.summary(each))
        (arguments.output / "junit.xml").write_bytes(suites.junit(runs))
    unfinished = set(names) - {each.suite for each in runs if each.status is not None}
    failed = any(each.failed for each in runs)
    say("FAILED" if failed else "no test failed")
    if unfinished:
        say(f"the time budget was too short to finish: {', '.join(sorted(unfinished))}")
    return not failed and any(each.cases for each in runs)


def _mutants(
    arguments: argparse.Namespace, checkout: Path, seconds: float | None, say: Callable[[str], None]
) -> bool:
    with tempfile.TemporaryDirectory(prefix="tecobox-mutants-") as folder:
        mutation = Mutation(checkout, Path(folder))
        faults = mutation.faults(arguments.seed)
        verdicts = []
        for verdict in mutation.run(faults, arguments.mutants, arguments.jobs, seconds):
            verdicts.append(verdict)
            outcome = f"caught by {verdict.caught_by}" if verdict.caught_by else "SURVIVED"
            say(f"{verdict.fault}: {outcome}")
    (arguments.output / "junit.xml").write_bytes(junit(verdicts))
    caught = sum(bool(verdict.caught_by) for verdict in verdicts)
    say(f"the tests caught {caught} of {len(verdicts)} faults, with seed {arguments.seed}")
    return caught >= CAUGHT_SHARE * len(verdicts) > 0
