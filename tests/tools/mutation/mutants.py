"""mutants.py FOLDER COUNT SEED: writes each design with its mutants in it, and the list of them.

A die gets COUNT, and a block of the board half as many. Numbers run from 1 across the designs.
"""

import json
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import yosys
from designs import DESIGNS, Design
from verilog import for_verilator

NUMBER_BITS = 12


class Mutant(NamedTuple):
    number: int
    design: str
    file: str
    line: int
    change: str
    module: str  # as Yosys names it, with its parameters

    @property
    def code(self) -> str:
        return (yosys.ROOT / self.file).read_text().splitlines()[self.line - 1].strip()

    def __str__(self) -> str:
        return f"{self.number} {self.design} {self.file}:{self.line}: {self.change}: {self.code}"


def load(folder: Path) -> list[Mutant]:
    return [Mutant(*row) for row in json.loads((folder / "mutants.json").read_text())]


class Candidate:
    """A line of `mutate -list`."""

    def __init__(self, command: str, modules: dict[str, Any]) -> None:
        self.command = command
        words = command.split()
        self._options = dict(zip(words[1::2], words[2::2], strict=True))
        self._module = modules[self._options["-module"]]
        self._cell = self._module["cells"][self._options["-cell"]]

    def is_fault(self) -> bool:
        """Not if it ties a constant to itself. Nor on a clock, which a cycle model cannot gate."""
        port, mode = self._options["-port"], self._options["-mode"]
        bits: list[int | str] = self._cell["connections"][port]
        kind = self._cell["type"]
        if port in ("CLK", "clk_i") or kind.startswith("$meminit"):
            return False
        if kind.startswith("$memrd") and port not in ("ADDR", "DATA"):  # the rest is unused
            return False
        if mode.startswith("cnot"):
            return bits[int(self._options["-ctrlbit"])] != {"cnot0": "1", "cnot1": "0"}[mode]
        return mode != f"const{bits[int(self._options['-portbit'])]}"

    def describe(self, number: int, design: str) -> Mutant:
        option = self._options.get
        places = "|".join(part["attributes"].get("src", "") for part in (self._cell, self._module))
        file, line = re.findall(r"((?:rtl|fpga)/[^:|]+):([1-9]\d*)", places)[0]
        kind = self._cell["type"]
        cell = option("-cell") if "bq" in kind else kind
        change = f"{option('-mode')} {cell}.{option('-port')}[{option('-portbit')}]"
        if option("-ctrlbit"):
            change += f" by [{option('-ctrlbit')}]"
        if option("-wire"):
            change += f" ({option('-wire')}[{option('-wirebit')}])"
        return Mutant(number, design, file, int(line), change, self._options["-module"])


def write_design(folder: Path, design: Design, numbers: range, seed: int) -> list[Mutant]:
    stem = folder / design.name
    prepare = [*design.read(), "opt -full", "wreduce", "opt"]
    yosys.run(
        *prepare,
        f"write_json {stem}.json",
        f"mutate -list {4 * len(numbers)} -seed {seed} -o {stem}.candidates",
    )
    modules = json.loads(Path(f"{stem}.json").read_text())["modules"]
    lines = Path(f"{stem}.candidates").read_text().splitlines()
    faults = filter(Candidate.is_fault, (Candidate(line, modules) for line in lines))
    chosen = dict(zip(numbers, faults, strict=False))
    yosys.run(
        *prepare,
        f"add -wire mutant {NUMBER_BITS} {design.top}",
        *(f"{it.command} -ctrl mutant {NUMBER_BITS} {number}" for number, it in chosen.items()),
        f"write_rtlil {stem}.il",
        "opt_clean" if design.is_die else "flatten; opt_clean",
        f"write_verilog -noattr {stem}.netlist",
    )
    verilog = Path(f"{stem}.v")
    text = for_verilator(Path(f"{stem}.netlist").read_text(), design)
    if not verilog.exists() or verilog.read_text() != text:  # else it would be compiled again
        verilog.write_text(text)
    return [candidate.describe(number, design.name) for number, candidate in chosen.items()]


def main(folder: Path, count: int, seed: int) -> None:
    most = (2**NUMBER_BITS - 1) // len(DESIGNS)
    if not 2 <= count <= most:
        sys.exit(f"{count} mutants a die is outside 2 to {most}")
    print(f"{count} mutants a die, seed {seed}")
    folder.mkdir(parents=True, exist_ok=True)

    def write(index: int, design: Design) -> list[Mutant]:
        first, size = 1 + index * count, count if design.is_die else count // 2
        return write_design(folder, design, range(first, first + size), seed)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        mutants = [it for part in pool.map(write, range(len(DESIGNS)), DESIGNS) for it in part]
    (folder / "mutants.json").write_text(json.dumps(mutants))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), int(sys.argv[2]), int(sys.argv[3]))
