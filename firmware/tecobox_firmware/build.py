"""Turns the assembly sources into a memory image.

An image is a folder with a file `sources`, which lists its files in order; a line that names
another list includes it. Each file passes through Jinja (a line that starts with `%` is a
statement) and the macros, then `pdpy11` assembles the whole. Results are cached by content.
"""

import hashlib
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import platformdirs

from .macros import Macros
from .symbols import constants
from .traits import traits_of

ROOT = Path(__file__).parent


class BuildError(Exception):
    """The sources do not assemble."""


@dataclass(frozen=True)
class Image:
    origin: int
    """The address of the first byte."""
    data: bytes
    symbols: dict[str, int]
    """The labels, of variables too, without the generated constants."""

    @property
    def entry(self) -> int:
        return self.symbols["start"]


def cache_folder() -> Path:
    """Where everything that tecobox builds is kept. TECOBOX_CACHE overrides it."""
    return Path(os.environ.get("TECOBOX_CACHE") or platformdirs.user_cache_path("tecobox"))


def build(name: str, root: Path = ROOT, **options: Any) -> Image:
    """The image in the folder `name`. `options` are variables for Jinja."""
    digest = hashlib.sha256(repr((name, sorted(options.items()), constants())).encode())
    sources: dict[str, Path | str] = {path: root / path for path in source_list(name, root)}
    for path in sorted(root.rglob("*")):
        # Jinja may reach any file but another image's assembly.
        if path.is_file() and (path.suffix not in (".pyc", ".mac") or path in sources.values()):
            digest.update(path.read_bytes())
    cached = cache_folder() / "firmware" / f"{name}-{digest.hexdigest()[:24]}.json"
    try:
        stored = json.loads(cached.read_text())
        return Image(stored["origin"], bytes.fromhex(stored["data"]), stored["symbols"])
    except (OSError, ValueError):
        image = assemble(sources, name, **options)
    try:
        cached.parent.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.getpid()}")
        stored = {"origin": image.origin, "data": image.data.hex(), "symbols": image.symbols}
        partial.write_text(json.dumps(stored))
        partial.replace(cached)
    except OSError:
        pass  # Without a cache every start is slower, and that is all.
    return image


def source_list(name: str, root: Path = ROOT) -> Iterator[str]:
    """The files of an image, relative to `root`."""
    for line in (root / name / "sources").read_text().splitlines():
        entry = line.partition("#")[0].strip()
        if entry.endswith("/sources"):
            yield from source_list(entry.removesuffix("/sources"), root)
        elif entry:
            yield entry


def assemble(files: dict[str, Path | str], dialect: str = "", **options: Any) -> Image:
    """Assemble files or texts, by name. The first must `.link` and define `image_start`."""
    lines = _expand(
        files,
        {
            "dialect": dialect,
            "traits": traits_of(dialect),
            "python": _module,
            "source": _source,
            **options,
        },
    )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "image.mac")
        source.write_text("".join(f"{text}\n" for _, text in lines), encoding="latin-1")
        command = [sys.executable, "-m", "pdpy11", "image.mac", "-o", "image.raw", "--lst"]
        command += ["--charset", "latin-1", "--report-format", "bare"]
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if result.returncode:
            raise BuildError(_locate(result.stdout + result.stderr, lines))
        listing = source.with_suffix(".lst").read_text()
        data = source.with_suffix(".raw").read_bytes()
    labels = {match[1] for _, text in lines if (match := re.match(r"\s*(\w+):", text))}
    symbols = {
        name: int(value, 8)
        for value, name in re.findall(r"^([0-7]+) (\w+)$", listing, re.MULTILINE)
        if name in labels
    }
    origin = symbols["image_start"]
    return Image(origin, data[: symbols["image_end"] - origin], symbols)


def _module(name: str) -> ModuleType:
    """`python("errors")` in a source gives that module of this package, for making tables."""
    return importlib.import_module(f".{name}", __package__)


def _source(name: str) -> str:
    """`source("standard/vtedit.tec")` gives the text of that file."""
    return (ROOT / name).read_text()


def _expand(files: dict[str, Path | str], context: dict[str, Any]) -> list[tuple[str, str]]:
    """The assembler's input, each line with the name of its file."""
    import jinja2  # Only a cache miss pays for this import.

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ROOT), line_statement_prefix="%"
    )
    macros = Macros()
    lines = [("constants", f"{name} = {value}.") for name, value in constants().items()]
    for name, file in files.items():
        text = file.read_text() if isinstance(file, Path) else file
        for line in environment.from_string(text).render(context).splitlines():
            lines += [(name, expanded) for expanded in macros.expand(line)]
        lines.append((name, ".even"))
    tail = ["image_end:", *macros.variables, "variables_end:"]
    return lines + [("variables", line) for line in tail]


def _locate(report: str, lines: list[tuple[str, str]]) -> str:
    """Rewrite the assembler's places as a source file and the line's text."""

    def place(match: re.Match[str]) -> str:
        name, text = lines[int(match[1]) - 1]
        return f"{name}: `{' '.join(text.split())}`"

    return re.sub(r"\S*image\.mac:(\d+):\d+", place, report)
