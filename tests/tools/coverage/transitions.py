"""The transitions of each state machine: those its logic allows, and those that the tests took."""

import re
from collections.abc import Iterator
from pathlib import Path

import yosys
from points import Point

STATES = re.compile(r"typedef enum[^{]*{([^}]*)} (?:state|step)_e;")
PREFIXES = (r"\\", r"\$0\\")  # of Yosys's names for a register and for its next value


def machines(folder: str) -> Iterator[tuple[Path, list[str]]]:
    """Each file with a `state_q` or `step_q`, and its states in the order of their codes."""
    for path in sorted(yosys.ROOT.glob(f"{folder}/*/*.sv")):
        if found := STATES.search(re.sub(r"//.*", "", path.read_text())):
            yield path, re.findall(r"\w+", found[1])


def possible(path: Path, states: int) -> set[tuple[int, int]]:
    """With any inputs but reset, and any value in the module's other registers."""
    lists = [yosys.files_of(f"rtl/{chip}.f") for chip in yosys.CHIPS]
    lists.append(lists[0] + yosys.files_of("fpga/board.f"))
    files = next(it for it in lists if str(path.relative_to(yosys.ROOT)) in it)
    register = "step_q" if "} step_e;" in path.read_text() else "state_q"
    next_value = rf"$0\{register}[{(states - 1).bit_length() - 1}:0]"
    log = yosys.run(
        f"read_verilog -sv -defer {' '.join(files)}",
        f"hierarchy -top {path.stem}; proc -norom; flatten; delete t:$dff t:$mem*",
        f"sat -set rst_i 0 -all -show {register} -show {next_value}",
    )
    old, new = (
        map(int, re.findall(rf"^ +{name}{register}\S* +(\d+)", log, re.M)) for name in PREFIXES
    )
    return set(zip(old, new, strict=True))


def read(log: Path) -> dict[Point, bool]:
    taken = set(log.read_text().splitlines())
    points = {}
    for path, states in (*machines("rtl"), *machines("fpga")):
        file = str(path.relative_to(yosys.ROOT))
        for old, new in possible(path, len(states)):
            if old != new and old < len(states):
                point = Point("transition", file, 0, 0, f"{states[old]} -> {states[new]}")
                points[point] = f"{path.stem} {old} {new}" in taken
    return points
