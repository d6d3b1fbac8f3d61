"""Runs Yosys, nextpnr and icepack. A step whose inputs have not changed is not run again."""

import hashlib
import json
import subprocess
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMPARE_MAP = Path("fpga/flow/constant_compare.v")
TIME_LIMIT_S = 900  # for one run of one tool
CLOCK_MHZ = 12


class FlowError(Exception):
    """A tool refused the design; the text says why."""


@dataclass(frozen=True)
class Device:
    name: str
    package: str
    target_mhz: int


UP5K = Device("up5k", "sg48", 24)
HX1K = Device("hx1k", "tq144", 60)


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


def synthesis_script(design: Design, folder: Path) -> list[str]:
    values = {n: f'"{v}"' if isinstance(v, Path) else v for n, v in design.parameters.items()}
    script = ["read_verilog -sv -defer " + " ".join(f'"{path}"' for path in design.sources)]
    if values:
        settings = " ".join(f"-set {name} {value}" for name, value in values.items())
        script.append(f"chparam {settings} $abstract\\{design.top}")
    script += [f"synth_ice40 -top {design.top} -run :coarse", f"rename -top {design.top}"]
    for port, value in design.tied.items():
        script += [f"cd {design.top}", f"delete -port w:{port}"]
        script += [f"connect -nounset -set {port} {value}", "cd"]
    return [
        *script,
        "opt -nodffe -nosdff",
        "select -assert-none t:$*latch*",
        "check -assert",
        "wreduce",
        f"techmap -map {COMPARE_MAP}",
        # A carry chain costs a cell or two at its ends, so short adders are smaller without one.
        "alumacc",
        "techmap t:$alu r:Y_WIDTH<=5 %i",
        # ABC9 knows the carry chains' delays. It is a little larger, and a fifth faster.
        f"synth_ice40 {'-abc9 ' if design.for_speed else ''}-dff -run coarse:check",
        "check -assert -noinit",
        "blackbox =A:whitebox",
        "stat",
        f'write_json "{folder / "netlist.json"}"',
        "splitnets",
        "opt_clean -purge",
        f'write_verilog -noattr "{folder / "netlist.v"}"',
    ]


def synthesize(design: Design, folder: Path) -> Area:
    """Writes netlist.json and netlist.v. A latch, a loop or an undriven net is an error."""
    netlist = folder / "netlist.json"
    files = [value for value in design.parameters.values() if isinstance(value, Path)]
    command = ["yosys", "-p", "; ".join(synthesis_script(design, folder))]
    run(command, folder / "yosys.log", [*design.sources, *files, COMPARE_MAP], netlist)

    cells = json.loads(netlist.read_text())["modules"][design.top]["cells"].values()
    types = Counter(cell["type"] for cell in cells)
    flip_flops = sum(count for name, count in types.items() if name.startswith("SB_DFF"))
    return Area(types["SB_LUT4"], flip_flops, types["SB_RAM40_4K"])


def place_and_route(netlist: Path, device: Device, pins: Path | None) -> Layout:
    """Writes DEVICE.asc. A timing miss is an error, and so is a port that `pins` leaves out."""
    stem = netlist.parent / device.name
    report = stem.with_suffix(".json")
    command: list[str | Path] = ["nextpnr-ice40", f"--{device.name}", "--package", device.package]
    command += ["--json", netlist, "--asc", stem.with_suffix(".asc"), "--report", report]
    command += ["--seed", "1", "--freq", str(CLOCK_MHZ)]
    if pins:
        command += ["--pcf", pins, "--placer-heap-timingweight", "40"]
    run(command, stem.with_suffix(".log"), [netlist, *([pins] if pins else [])], report)

    figures = json.loads(report.read_text())
    cells = figures["utilization"]["ICESTORM_LC"]
    mhz = min(clock["achieved"] for clock in figures["fmax"].values())
    return Layout(cells["used"], cells["available"], mhz)


def pack(folder: Path, device: Device) -> Path:
    layout, bitstream = folder / f"{device.name}.asc", folder / "bitstream.bin"
    run(["icepack", layout, bitstream], folder / "icepack.log", [layout], bitstream)
    return bitstream


def register_ports(netlist: Path, top: str) -> Path:
    """A copy with a flip-flop in place of each port but the clock, so that it fits any package and
    its timing includes the paths to and from its ports."""
    design = json.loads(netlist.read_text())
    module = design["modules"][top]
    clock = module["ports"].pop("clk_i")
    nets = (bit for net in module["netnames"].values() for bit in net["bits"])
    first = previous = max(bit for bit in nets if isinstance(bit, int)) + 1

    for name, port in module["ports"].items():
        for index, bit in enumerate(port["bits"]):
            if port["direction"] == "input":  # the inputs form one shift register
                pins, previous = {"D": [previous], "Q": [bit]}, bit
            else:
                pins = {"D": [bit], "Q": []}
            module["cells"][f"port_{name}_{index}"] = {
                "type": "SB_DFF",
                "port_directions": {"C": "input", "D": "input", "Q": "output"},
                "connections": {"C": clock["bits"], **pins},
            }
    module["ports"] = {"clk_i": clock, "chain_i": {"direction": "input", "bits": [first]}}
    registered = netlist.with_name("registered.json")
    registered.write_text(json.dumps(design))
    return registered
