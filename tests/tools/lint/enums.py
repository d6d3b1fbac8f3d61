"""enums.py HEADER CHIP...

CMake finds the enums' names for waveforms by a pattern, and numbers them from 0. This checks each
enum that the simulator names against what Verilator parses.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree


def parsed_enums(chip: str) -> Iterator[tuple[str, dict[int, str]]]:
    with tempfile.TemporaryDirectory() as folder:
        design = ["-f", f"rtl/{chip}.f", "--top-module", chip]
        subprocess.run(["verilator", "--xml-only", "--Mdir", folder, *design], check=True)
        tree = ElementTree.parse(f"{folder}/V{chip}.xml")
    for enum in tree.iter("enumdtype"):
        members = {
            int(item[0].attrib["name"].split("h")[1], 16): item.attrib["name"] for item in enum
        }
        yield enum.attrib["name"].replace("::", "."), members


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
