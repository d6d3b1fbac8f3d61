"""enums.py HEADER CHIP...

CMake finds the enums' names for waveforms by a pattern, and numbers them from 0. This checks each
enum that the simulator names against what Verilator parses.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Enum = tuple[str, list[tuple[str, str]]]  # each member's name, and its value such as 3'h1


def enums_in_xml(file: Path) -> Iterator[Enum]:
    for enum in ElementTree.parse(file).iter("enumdtype"):
        yield enum.attrib["name"], [(it.attrib["name"], it[0].attrib["name"]) for it in enum]


def enums_in_json(file: Path) -> Iterator[Enum]:
    nodes: list[dict[str, Any]] = []

    def collect(node: dict[str, Any]) -> dict[str, Any]:
        nodes.append(node)
        return node

    json.loads(file.read_text(), object_hook=collect)
    for enum in (node for node in nodes if node.get("type") == "ENUMDTYPE"):
        yield enum["name"], [(it["name"], it["valuep"][0]["name"]) for it in enum["itemsp"]]


def parsed_enums(chip: str) -> Iterator[tuple[str, dict[int, str]]]:
    """Verilator 5.006 writes its syntax tree only as XML, and the newest versions only as JSON."""
    with tempfile.TemporaryDirectory() as folder:
        verilator = ["verilator", "--Mdir", folder, "-f", f"rtl/{chip}.f", "--top-module", chip]
        if subprocess.run([*verilator, "--json-only"], capture_output=True).returncode == 0:
            enums = enums_in_json(Path(folder, f"V{chip}.tree.json"))
        else:
            subprocess.run([*verilator, "--xml-only"], check=True)
            enums = enums_in_xml(Path(folder, f"V{chip}.xml"))
        for name, members in enums:
            yield name.replace("::", "."), {int(code.split("h")[1], 16): it for it, code in members}


def faults(header: Path, chips: list[str]) -> Iterator[str]:
    rows = re.findall(r'\{"(.*)", "(.*)"\}', header.read_text())
    shown = {name: dict(enumerate(members.split())) for name, members in rows}
    parsed = dict(enum for chip in chips for enum in parsed_enums(chip))
    source = "".join(file.read_text() for file in Path("sim/src").rglob("*.cpp"))
    used = sorted(set(re.findall(r'"(bq\w+\.\w+_e)"', source)))
    if not used:
        yield "sim/src names no enum, so nothing was checked"
    for name in used:
        if name not in parsed or shown.get(name) != parsed[name]:
            yield f"{name}: waveforms show {shown.get(name)}, the RTL has {parsed.get(name)}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]), sys.argv[2:])) or None)
