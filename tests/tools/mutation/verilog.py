"""Makes Yosys's netlist of a design into one that Verilator runs quickly, with the RTL's probes."""

import re
from collections import Counter
from functools import cache

from designs import Design

PROBED = r"(?!bytes_q)\w+_[qo]"
PRESET = r"[cd]cr_q|count_o"


def with_plain_module_names(netlist: str) -> str:
    """For probes.vlt. A module with other parameters gets a number."""
    variants: Counter[str] = Counter()

    @cache
    def plain(escaped: str, name: str) -> str:
        variants[name] += 1
        return f"{name}_{variants[name]} " if variants[name] > 1 else f"{name} "

    return re.sub(r"\\\$paramod[$\w]*\\(\w+)\S* ", lambda found: plain(found[0], found[1]), netlist)


def with_probes_aside(module: str) -> str:
    """Leaves each name that may be probed on a copy that no logic reads.

    Verilator cannot split a probed vector, and takes a mutant between two of its bits for a loop.
    """
    module = re.sub(rf"\b({PROBED})\b", r"\1_", module)
    declared = set(re.findall(rf"^  (?:wire|reg) (\[.*\] )?({PROBED})_\b", module, re.MULTILINE))
    for bits, name in sorted(declared):
        if register := preset_register(module, name):
            both = f"reg [15:0] {name};\n  wire [15:0] {register};\n  assign {register} = {name};"
            module = module.replace(f"reg [15:0] {register};", both)
            module = module.replace(f" {register} <=", f" {name} <=")
        else:
            module = module.replace("endmodule", f"  wire {bits}{name} = {name}_;\nendmodule")
    return module


def preset_register(module: str, name: str) -> str | None:
    """A preset must reach the counter itself, which may have lost its name to a mutant."""
    if not re.fullmatch(PRESET, name):
        return None
    sources = re.findall(rf"^  assign [^=]*\b{name}_\b[^=]* = (\w+);", module, re.MULTILINE)
    return next((it for it in (f"{name}_", *sources) if f"  reg [15:0] {it};" in module), None)


def with_a_switch_each(netlist: str) -> str:
    """Yosys selects one mutant by its number, and suite.py needs any set of them."""
    selection = re.compile(r"\S*\bmutant +== \d+'h(\w+)")
    return selection.sub(lambda found: f"mutant_pkg::is_on[{int(found[1], 16)}]", netlist)


def for_verilator(netlist: str, design: Design) -> str:
    def adapt(found: re.Match[str]) -> str:
        if found[1] != design.top:
            return with_probes_aside(found[0])
        module = found[0]
        if design.parameter:  # it is fixed by now, but instances still give it
            module = module.replace("(", " #(parameter {} = {}) (".format(*design.parameter), 1)
        else:
            module = re.sub(rf"\.({PROBED})\(", r".\1_(", module)
        switches = f'  mutant_switches #(.Design("{design.name}")) u_switches ();\n'
        return module.replace("endmodule", f"{switches}endmodule")

    modules = re.compile(r"^module (\w+).*?^endmodule", re.MULTILINE | re.DOTALL)
    return modules.sub(adapt, with_a_switch_each(with_plain_module_names(netlist)))
