"""The transitions of each state machine: those its logic allows, and those that the tests took."""

import re
from collections.abc import Iterator
from pathlib import Path

import yosys
from points import Point

STATES = re.compile(r"typedef enum[^{]*{([^}]*)} state_e;")
PREFIXES = (r"\\", r"\$0\\")  # of Yosys's names for a register and for its next value


def machines() -> Iterator[tuple[Path, list[str]]]:
    """Each file with a `state_q`, and the names of its states in the order of their codes."""
    for path in sorted(yosys.ROOT.glob("rtl/*/*.sv")):
        if found := STATES.search(re.sub(r"//.*", "", path.read_text())):
            yield path, re.findall(r"\w+", found[1])


def possible(module: str, states: int) -> set[tuple[int, int]]:
    """With any inputs but reset, and any value in the module's other registers."""
    lists = (yosys.ROOT / "rtl" / f"{chip}.f" for chip in yosys.CHIPS)
    files = next(text for text in map(Path.read_text, lists) if f"/{module}.sv" in text).split()
    log = yosys.run(
        f"read_verilog -sv -defer {' '.join(files)}",
        f"hierarchy -top {module}; proc -norom; flatten; delete t:$dff t:$mem*",
        rf"sat -set rst_i 0 -all -show state_q -show $0\state_q[{(states - 1).bit_length() - 1}:0]",
    )
    old, new = (
        map(int, re.findall(rf"^ +{name}state_q\S* +(\d+)", log, re.M)) for name in PREFIXES
    )
    return set(zip(old, new, strict=True))


def read(log: Path) -> dict[Point, bool]:
    taken = set(log.read_text().splitlines())
    points = {}
    for path, states in machines():
        file = str(path.relative_to(yosys.ROOT))
        for old, new in possible(path.stem, len(states)):
            if old != new and old < len(states):
                point = Point("transition", file, 0, 0, f"{states[old]} -> {states[new]}")
                points[point] = f"{path.stem} {old} {new}" in taken
    return points
