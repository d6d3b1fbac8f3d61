"""Runs clang-tidy on the project's own C and C++, or compiles each of its files alone."""

import argparse
import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


@dataclass
class Unit:
    """What the build compiles in one go: a file, or the files of a folder."""

    file: Path
    sources: list[Path]
    compiler: list[str]  # with its flags
    directory: str

    def complaints(self, *command: str | Path) -> str:
        result = subprocess.run(command, cwd=self.directory, capture_output=True, text=True)
        return "" if result.returncode == 0 else result.stdout + result.stderr

    def tidy(self) -> str:
        options = ("--quiet", f"--config-file={ROOT}/.clang-tidy")
        return self.complaints("clang-tidy", *options, self.file, "--", *self.compiler[1:])

    def compile_alone(self) -> str:
        return "".join(self.complaints(*self.compiler, "-fsyntax-only", f) for f in self.sources)


def own_units(build: Path, wanted: list[Path]) -> list[Unit]:
    """Each source once, though some tools compile it again, and nothing that is generated."""
    units = []
    seen: set[Path] = set()
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        sources = [file]
        if file.parent.name == "Unity":
            sources = [Path(name) for name in re.findall(r'#include "(.*)"', file.read_text())]
        sources = [source.resolve() for source in sources]
        ours = {
            s for s in sources if not s.is_relative_to(build) and any(map(s.is_relative_to, wanted))
        }
        if ours - seen:
            seen |= ours
            words = shlex.split(entry["command"])
            units.append(Unit(file, sources, words[: words.index("-o")], entry["directory"]))
    return sorted(units, key=lambda unit: -len(unit.sources))  # the slowest first


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=("tidy", "alone"))
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT], help="only these")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    units = own_units(arguments.build.resolve(), [path.resolve() for path in arguments.paths])
    if not units:
        parser.error("the build compiles nothing there")

    failed = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for found in pool.map(
            Unit.tidy if arguments.check == "tidy" else Unit.compile_alone, units
        ):
            print(found, end="", flush=True)
            failed += bool(found)
    print(f"{arguments.check}: {len(units) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
