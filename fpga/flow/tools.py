"""What every FPGA family's flow shares. A step whose inputs have not changed is not run again."""

import hashlib
import json
import os
import re
import subprocess
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

ROOT = Path(__file__).resolve().parents[2]
REQUIREMENTS = Path("fpga/flow/requirements.txt")
TIME_LIMIT_S = 1800  # for one run of one tool


class FlowError(Exception):
    """A tool refused the design; the text says why."""


@dataclass(frozen=True)
class Design:
    top: str
    sources: Sequence[Path]  # absolute, or relative to the repository
    parameters: Mapping[str, str | Path] = field(default_factory=dict)  # a Path is a file's name
    tied: Mapping[str, str] = field(default_factory=dict)  # inputs that are constants in use
    for_speed: bool = False


@dataclass(frozen=True)
class Area:
    luts: int
    flip_flops: int
    rams: int


@dataclass(frozen=True)
class Layout:
    cells: int
    available: int
    mhz: float


@dataclass(frozen=True)
class Job:
    """One design on its way to a bitstream."""

    design: Design
    pins: Path
    clock_mhz: float
    folder: Path
    pypi_tools: Path  # the folder of their commands

    def parameter(self, name: str) -> int | None:
        """The value that the top has passed down, from the log of its synthesis."""
        log = (self.folder / "yosys.log").read_text()
        found = re.findall(rf"^Parameter \\{name} = (\d+'s?)?(\d+)$", log, re.M)
        return int(found[-1][1], 2 if found[-1][0] else 10) if found else None

    def check_clock(self) -> None:
        if (hz := self.parameter("ClkHz")) != round(self.clock_mhz * 1e6):
            raise FlowError(
                f"{self.design.top} has a ClkHz of {hz}, but its row in fpga/flow/boards.py has "
                f"{self.clock_mhz} MHz"
            )

    def check_clear_of_store(self, bitstream: Path) -> None:
        """For a bitstream that lies at the start of the store's SPI flash."""
        blocks = [self.parameter("Block"), self.parameter("FormerBlock")]
        for start in (block << 16 for block in blocks if block is not None):
            if bitstream.stat().st_size > start:
                raise FlowError(f"{bitstream} would run into the flash store at {start:#x}")


@dataclass(frozen=True)
class Device(ABC):
    name: str
    package: str
    target_mhz: int

    PINS_SUFFIX: ClassVar[str]
    TOOLS: ClassVar[str] = "fpga-tools-pypi"  # the make target that installs them

    @abstractmethod
    def build(self, job: Job) -> tuple[Area, Layout, Path]:
        """A latch, a loop, a timing miss or an unconstrained pin is an error."""


def install(target: str) -> None:
    command = ["make", "--silent", "--no-print-directory", "--jobs=1", target]
    if subprocess.run(command, cwd=ROOT, check=False).returncode != 0:
        raise FlowError(f"`make {target}` failed")


def near(path: Path) -> str:
    """The PyPI tools have a /tmp of their own, so they are given relative paths."""
    return os.path.relpath(ROOT / path, ROOT)


def file_list(name: str) -> list[Path]:
    return [Path(line) for line in (ROOT / name).read_text().split()]


def run(command: Sequence[str | Path], log: Path, inputs: Iterable[Path], output: Path) -> None:
    digest = hashlib.sha256(repr(command).encode())
    for path in inputs:
        digest.update((ROOT / path).read_bytes())
    stamp = log.with_suffix(".done")
    if output.exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return

    log.parent.mkdir(parents=True, exist_ok=True)
    stamp.unlink(missing_ok=True)
    try:
        with log.open("w") as file:
            result = subprocess.run(
                command, cwd=ROOT, stdout=file, stderr=file, timeout=TIME_LIMIT_S, check=False
            )
    except (FileNotFoundError, subprocess.TimeoutExpired) as error:
        raise FlowError(f"{command[0]} is missing or did not finish: {error}") from error
    if result.returncode != 0:
        lines = log.read_text().splitlines()
        causes = [line for line in lines if "ERROR" in line or line.startswith("Latch inferred")]
        raise FlowError("\n".join([f"{command[0]} failed; see {log}", *causes[:5]]))
    stamp.write_text(digest.hexdigest())


def yosys(program: str | Path, design: Design, script: Sequence[str], folder: Path) -> Counter[str]:
    """Reads the design, runs `script`, writes netlist.json and netlist.v, and counts the cells."""
    netlist = folder / "netlist.json"
    values = {n: f'"{near(v)}"' if isinstance(v, Path) else v for n, v in design.parameters.items()}
    steps = ["read_verilog -sv -defer " + " ".join(f'"{near(path)}"' for path in design.sources)]
    if values:
        settings = " ".join(f"-set {name} {value}" for name, value in values.items())
        steps.append(f"chparam {settings} $abstract\\{design.top}")
    steps += [*script, "check -assert -noinit", "blackbox =A:whitebox", "stat"]
    steps += [f'write_json "{near(netlist)}"', "splitnets", "opt_clean -purge"]
    steps.append(f'write_verilog -noattr "{near(folder / "netlist.v")}"')

    files = [value for value in design.parameters.values() if isinstance(value, Path)]
    inputs = [*design.sources, *files, REQUIREMENTS, *(ROOT / "fpga/flow").glob("*.v")]
    run([program, "-p", "; ".join(steps)], folder / "yosys.log", inputs, netlist)
    top = json.loads(netlist.read_text())["modules"][design.top]
    for name, port in top["ports"].items():
        if port["direction"] == "inout" and {"0", "1"} & set(port["bits"]):
            raise FlowError(
                f"synthesis has tied the pin {name} to a level; it would drive its wire"
            )
    return Counter(cell["type"] for cell in top["cells"].values())


# Otherwise an open drain that is never pulled becomes a constant Z, and that becomes a driven 0.
KEEP_TRISTATES = "tribuf -logic"

# For a design that has been read and flattened.
CHECKS = ("opt -nodffe -nosdff", "select -assert-none t:$*latch*", "check -assert")


def count(cells: Counter[str], *prefixes: str) -> int:
    return sum(number for name, number in cells.items() if name.startswith(prefixes))


def read_layout(report: Path, logic_cell: str) -> Layout:
    figures = json.loads(report.read_text())
    cells = figures["utilization"][logic_cell]
    mhz = min(clock["achieved"] for clock in figures["fmax"].values())
    return Layout(cells["used"], cells["available"], mhz)
