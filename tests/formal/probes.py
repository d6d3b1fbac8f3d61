"""Hierarchical references for Yosys, which has none of its own.

A proof names what it needs as `dut.u_link.state_q` or `dut.u_link.Idle`. Yosys reads each of these
as one undeclared identifier, so this module looks it up in the elaborated design and declares it:
a signal as a `hierconn` wire, which `flatten` joins to the wire of the same name; a memory as a
stand-in, whose read ports are then moved to the real one. An enum item becomes its value.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Module = dict[str, Any]
REFERENCE = re.compile(r"\bdut(?:\.\w+)+")


class ProbeError(Exception):
    """A proof names something that the design does not have."""


@dataclass(frozen=True)
class Probe:
    declaration: str = ""
    after_flatten: str = ""  # a Yosys command
    literal: str = ""  # stands in place of the reference


def references(source: str) -> list[str]:
    return sorted(set(REFERENCE.findall(re.sub(r"//.*", "", source))))


def placeholder(reference: str) -> Probe:
    """Enough for the first elaboration, before any width is known."""
    return Probe(f"wire [63:0] \\{reference} ;")


def with_literals(source: str, probes: dict[str, Probe]) -> str:
    """The source with enum items spelt as numbers, which Verilator 5.006 needs as well."""
    return REFERENCE.sub(lambda found: probes.get(found[0], Probe()).literal or found[0], source)


def with_declarations(source: str, probes: dict[str, Probe]) -> str:
    """The source for Yosys. Declarations go at the end of the module, so that no line moves."""
    body, end, rest = with_literals(source, probes).rpartition("endmodule")
    return body + "".join(f"{probe.declaration}\n" for probe in probes.values()) + end + rest


class Design:
    """The instances under `dut`, from the JSON of an unflattened design."""

    def __init__(self, netlist: Path, top: str) -> None:
        self._modules: dict[str, Module] = json.loads(netlist.read_text())["modules"]
        dut = self._modules[top]["cells"]["dut"]
        self._instances = dict(self._walk("dut", self._modules[dut["type"]]))

    def _walk(self, path: str, module: Module) -> Iterator[tuple[str, Module]]:
        yield path, module
        for name, cell in module["cells"].items():
            if cell["type"] in self._modules:
                yield from self._walk(f"{path}.{name}", self._modules[cell["type"]])

    def probe(self, reference: str) -> Probe:
        path, _, name = reference.rpartition(".")
        module = self._instances.get(path, {"netnames": {}})
        if net := module["netnames"].get(name):
            sign = "signed " if net.get("signed") else ""
            return Probe(f"(* hierconn *) wire {sign}[{len(net['bits']) - 1}:0] \\{reference} ;")
        if memory := module.get("memories", {}).get(name):
            # flatten finds the name taken, and gives the real memory the suffix _1.
            return Probe(
                f"(* nomem2reg *) reg [{memory['width'] - 1}:0] \\{reference} [{memory['size']}];",
                f'setparam -set MEMID "\\{reference}_1" r:MEMID=\\{reference}',
            )
        for net in module["netnames"].values():
            for key, item in net["attributes"].items():
                if key.startswith("enum_value_") and item == f"\\{name}":
                    bits = key.removeprefix("enum_value_")
                    return Probe(literal=f"{len(bits)}'b{bits}")
        raise ProbeError(f"the design has no {reference}")

    def state(self, address: str) -> Iterator[tuple[str, str]]:
        """A label and an expression for every register, and for each memory's word at `address`."""
        for path, module in self._instances.items():
            names = {name: "" for name in _registers(module)}
            for name, memory in module.get("memories", {}).items():
                names[name] = f"[{(memory['size'] - 1).bit_length()}'({address})]"
            for name, index in names.items():
                yield f"{path}.{name}".replace(".", "_"), f"{path}.{name}{index}"


def _registers(module: Module) -> list[str]:
    """Names that between them hold every flip-flop of the module."""
    stored = {bit for cell in module["cells"].values() for bit in cell["connections"].get("Q", [])}
    names = [
        name
        for name, net in module["netnames"].items()
        if name.isidentifier() and stored.issuperset(net["bits"])
    ]
    if stored.difference(*(module["netnames"][name]["bits"] for name in names)):
        raise ProbeError(f"{module['attributes']['src']}: a flip-flop has no signal of its own")
    return names
