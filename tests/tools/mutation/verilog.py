"""Makes Yosys's netlist of a die into one that Verilator runs quickly, with the RTL's probes."""

import re
from collections import Counter
from functools import cache

PROBED = r"(?!bytes_q)\w+_[qo]"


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
    copies = "".join(f"  wire {bits}{name} = {name}_;\n" for bits, name in sorted(declared))
    return module.replace("endmodule", f"{copies}endmodule")


def for_verilator(netlist: str, top: str) -> str:
    def adapt(found: re.Match[str]) -> str:
        if found[1] != top:
            return with_probes_aside(found[0])
        module = re.sub(rf"\.({PROBED})\(", r".\1_(", found[0])
        return module.replace("endmodule", "  mutant_number u_mutant (mutant);\nendmodule")

    modules = re.compile(r"^module (\w+).*?^endmodule", re.MULTILINE | re.DOTALL)
    return modules.sub(adapt, with_plain_module_names(netlist))
