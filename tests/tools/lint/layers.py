"""Checks that each folder uses only those below it, in the order of layers.txt."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = Path("tests/tools/lint/layers.txt")
PUBLIC = Path("sim/include/bqemu")
KNOW_VERILATOR = (Path("sim/src/verilated"), Path("sim/src/chips"))
VERILATED = re.compile(r"#include [<\"](verilated\w*|V[a-z]\w*)\.h")


def read_layers() -> list[list[Path]]:
    """From the bottom: each layer's folder, and then its public headers."""
    rows = re.findall(r"^([\w/]+):(.*)", LAYERS.read_text(), re.MULTILINE)
    return [[Path(folder), *(PUBLIC / name for name in names.split())] for folder, names in rows]


def files_used(file: Path, line: str, modules: dict[str, Path]) -> list[Path]:
    if file.suffix == ".sv":
        names = re.findall(r"\w+", re.sub(r'//.*|"[^"]*"', "", line))
        return [modules[name] for name in names if name in modules]
    names = re.findall(r'^#include ["<](.*)[">]', line)
    places = (file.parent, Path("sim/src"), PUBLIC.parent)
    return [(place / name).resolve().relative_to(Path.cwd()) for name in names for place in places]


def faults() -> Iterator[str]:
    layers = read_layers()
    trees = (Path(tree).rglob("*") for tree in ("sim/src", "sim/cli", PUBLIC, "rtl", "fpga"))
    files = sorted(f for tree in trees for f in tree if f.suffix in (".cpp", ".hpp", ".h", ".sv"))
    height = {
        f: n for n, paths in enumerate(layers) for f in files if any(map(f.is_relative_to, paths))
    }
    modules = {file.stem: file for file in files if file.suffix == ".sv"}
    for file in files:
        if file not in height:
            yield f"{file}: give it a layer in {LAYERS}"
            continue
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if VERILATED.match(line) and file.parent not in KNOW_VERILATOR:
                yield f"{file}:{number}: only sim/src/verilated and the chips may know Verilator"
            for used in files_used(file, line, modules):
                if height.get(used, 0) > height[file]:
                    yield f"{file}:{number}: {used} is in a higher layer; see {LAYERS}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
