"""The suites of evidence, their runs under a time budget, and the reports."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from .runner import run_pytest

_PROOFS = "proof or proven or formal or loses_nothing"


class Suite(NamedTuple):
    path: str
    seeded: bool
    """Whether another seed makes it test something new."""
    keywords: str = ""

    @property
    def arguments(self) -> tuple[str, ...]:
        # Once a worker is remote, xdist refuses any argument that is a path, even an empty one.
        return "-o", f"testpaths={self.path}", *("-k", self.keywords) * bool(self.keywords)


SUITES = {
    "diagnostics": Suite("tests/host/test_diagnostics.py", False),
    "simh": Suite("tests/simh", True),
    "benches": Suite("tests/gateware", True, f"not ({_PROOFS})"),
    "formal": Suite("tests/gateware", False, _PROOFS),
    "teco": Suite("tests/firmware/standard", True),
}


@dataclass
class Run:
    """One suite with one seed."""

    suite: str
    seed: int
    seconds: float
    status: int | None
    """pytest's, or None if the time ran out."""
    cases: list[ElementTree.Element]

    def having(self, *tags: str) -> list[ElementTree.Element]:
        return [case for case in self.cases if any(child.tag in tags for child in case)]

    @property
    def failed(self) -> bool:
        return bool(self.status or self.having("failure", "error"))


def run_suites(
    checkout: Path,
    names: Sequence[str],
    seed: int,
    seconds: float | None,
    options: Callable[[int], list[str]],
    output: Path,
) -> Iterator[Run]:
    """Each suite once. With `seconds`, seeded ones go on with further seeds until that is up."""
    deadline = None if seconds is None else time.monotonic() + seconds
    for number in count(seed):
        for name in names:
            start = time.monotonic()
            if deadline and start >= deadline:
                return
            junit = output / "part.xml"
            status = run_pytest(
                checkout,
                [*SUITES[name].arguments, *options(number), f"--junitxml={junit}"],
                {"TECOBOX_SEED": str(number)},
                output / f"{name}-{number}.log",
                deadline and deadline - start,
            )
            cases = list(ElementTree.parse(junit).iter("testcase")) if junit.exists() else []
            junit.unlink(missing_ok=True)
            named = [case for case in cases if case.get("name")]
            yield Run(name, number, time.monotonic() - start, status, named)
        names = [name for name in names if SUITES[name].seeded]
        if deadline is None or not names:
            return


def junit(runs: Sequence[Run]) -> bytes:
    root = ElementTree.Element("testsuites")
    for run in runs:
        counts = {"failures": "failure", "errors": "error", "skipped": "skipped"}
        suite = ElementTree.SubElement(
            root,
            "testsuite",
            {name: str(len(run.having(tag))) for name, tag in counts.items()},
            name=f"{run.suite}, seed {run.seed}",
            tests=str(len(run.cases)),
            time=f"{run.seconds:.1f}",
        )
        suite.extend(run.cases)
    return bytes(ElementTree.tostring(root, "utf-8"))


def summary(run: Run) -> str:
    """A line, then one for each failure and for each reason to skip."""
    failures, skips = run.having("failure", "error"), run.having("skipped")
    passed = len(run.cases) - len(failures) - len(skips)
    ending = "" if run.status is not None else "; stopped by the time budget"
    if run.status and not failures:
        ending = f"; pytest itself failed, see {run.suite}-{run.seed}.log"
    reasons = {child.get("message") for case in skips for child in case.iter("skipped")}
    return "\n".join(
        [
            f"{run.suite}, seed {run.seed}: {passed} passed, {len(failures)} failed, "
            f"{len(skips)} skipped in {run.seconds:.0f} s{ending}",
            *(f"  failed: {case.get('classname')}.{case.get('name')}" for case in failures),
            *sorted(f"  skipped: {reason}" for reason in reasons),
        ]
    )
