"""Lattice iCE40, with Debian's Yosys, nextpnr and IceStorm."""

import json
from pathlib import Path

import tools
from tools import Area, Design, Job, Layout, run

COMPARE_MAP = Path("fpga/flow/constant_compare.v")


class Device(tools.Device):
    PINS_SUFFIX = ".pcf"
    TOOLS = "fpga-tools-ice40"

    def build(self, job: Job) -> tuple[Area, Layout, Path]:
        area = synthesize(job.design, job.folder)
        job.check_clock()
        layout = place_and_route(job.folder / "netlist.json", self, job.pins, job.clock_mhz)
        text, bitstream = job.folder / f"{self.name}.asc", job.folder / "bitstream.bin"
        run(["icepack", text, bitstream], job.folder / "icepack.log", [text], bitstream)
        job.check_clear_of_store(bitstream)
        return area, layout, bitstream


UP5K = Device("up5k", "sg48", 24)
HX1K = Device("hx1k", "tq144", 60)


def synthesize(design: Design, folder: Path) -> Area:
    script = [f"synth_ice40 -top {design.top} -run :coarse", f"rename -top {design.top}"]
    for port, value in design.tied.items():
        script += [f"cd {design.top}", f"delete -port w:{port}"]
        script += [f"connect -nounset -set {port} {value}", "cd"]
    script += [
        *tools.CHECKS,
        "wreduce",
        f"techmap -map {COMPARE_MAP}",
        # A carry chain costs a cell or two at its ends, so short adders are smaller without one.
        "alumacc",
        "techmap t:$alu r:Y_WIDTH<=5 %i",
        # ABC9 knows the carry chains' delays. It is a little larger, and a fifth faster.
        f"synth_ice40 {'-abc9 ' if design.for_speed else ''}-dff -run coarse:check",
    ]
    cells = tools.yosys("yosys", design, script, folder)
    return Area(cells["SB_LUT4"], tools.count(cells, "SB_DFF"), cells["SB_RAM40_4K"])


def place_and_route(
    netlist: Path, device: tools.Device, pins: Path | None, clock_mhz: float = 12
) -> Layout:
    """Writes DEVICE.asc. A timing miss is an error, and so is a port that `pins` leaves out."""
    stem = netlist.parent / device.name
    report = stem.with_suffix(".json")
    command: list[str | Path] = ["nextpnr-ice40", f"--{device.name}", "--package", device.package]
    command += ["--json", netlist, "--asc", stem.with_suffix(".asc"), "--report", report]
    command += ["--seed", "1", "--freq", str(clock_mhz)]
    if pins:
        command += ["--pcf", pins, "--placer-heap-timingweight", "40"]
    run(command, stem.with_suffix(".log"), [netlist, *([pins] if pins else [])], report)
    return tools.read_layout(report, "ICESTORM_LC")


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
