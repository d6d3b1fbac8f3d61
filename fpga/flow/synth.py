"""Prints the area and speed of each bus link, core and board build."""

import argparse
import os
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import ice40
import tools
from boards import BOARDS, Board
from chips import CHIPS
from variables import Variables

DEVICES = (ice40.UP5K, ice40.HX1K)
COLUMNS = "{:<18} {:>5} {:>6} {:>5} {:>4} {:>11} {:>9} {:>9} {:>9}  {}"
HEADINGS = ("", "LUT4", "target", "FF", "RAM", "cells", "UP5K MHz", "HX1K MHz", "other MHz", "")


@dataclass
class Figures:
    area: tools.Area
    mhz: dict[tools.Device, float]
    lut_target: int | None = None
    cells: str = ""

    def too_slow(self) -> list[str]:
        return [device.name.upper() for device, mhz in self.mhz.items() if mhz < device.target_mhz]

    def row(self, name: str) -> str:
        misses = self.too_slow()
        if self.lut_target is not None and self.area.luts > self.lut_target:
            misses.insert(0, "LUT4")
        size = (self.area.luts, self.lut_target or "", self.area.flip_flops, self.area.rams)
        speeds = (f"{self.mhz[device]:.1f}" if device in self.mhz else "" for device in DEVICES)
        other = "".join(f"{mhz:.1f}" for device, mhz in self.mhz.items() if device not in DEVICES)
        note = f"off target: {', '.join(misses)}" if misses else ""
        return COLUMNS.format(name, *size, self.cells, *speeds, other, note).rstrip()


@dataclass
class Block:
    name: str
    chip: str  # whose file list has it
    lut_target: int
    tied: Mapping[str, str] = field(default_factory=dict)  # what the chip's top makes constant
    devices: tuple[tools.Device, ...] = (ice40.UP5K,)  # the iCEstick builds time a core on the HX1K

    def measure(self, folder: Path, pypi_tools: Path) -> Figures:
        design = tools.Design(self.name, tools.file_list(f"rtl/{self.chip}.f"), tied=self.tied)
        area = ice40.synthesize(design, folder)
        netlist = ice40.register_ports(folder / "netlist.json", self.name)
        mhz = {device: ice40.place_and_route(netlist, device, None).mhz for device in self.devices}
        return Figures(area, mhz, self.lut_target)


@dataclass
class BoardBuild:
    board: Board
    chip: str

    @property
    def name(self) -> str:
        return f"{self.board.name}-{self.chip}"

    @property
    def devices(self) -> tuple[tools.Device, ...]:
        return (self.board.device,)

    def measure(self, folder: Path, pypi_tools: Path) -> Figures:
        variables = Variables(self.chip, CHIPS[self.chip].example)
        area, layout, _ = self.board.build(self.chip, variables, folder, pypi_tools)
        cells = f"{layout.cells}/{layout.available}"
        return Figures(area, {self.board.device: layout.mhz}, cells=cells)


def core(name: str) -> Block:
    chip, tied = CHIPS[name], {}
    if "ID" in chip.example:
        id_bytes = bytes.fromhex(chip.example["ID"])
        tied["id_i"] = f"{8 * len(id_bytes)}'h{id_bytes[::-1].hex()}"
    if chip.responses:
        tied["response_us_i"] = f"9'd{chip.responses[0].removesuffix('us')}"
    return Block(f"{name}_core", name, chip.core_luts, tied)


ROWS: list[Block | BoardBuild] = [
    Block("bq_hdq_link", "bq2019", 100, {"response_us_i": "9'd300"}, DEVICES),
    Block("bq_sdq_link", "bq2023", 100, devices=DEVICES),
    *(core(name) for name in CHIPS),
    *(BoardBuild(board, chip) for board in BOARDS.values() for chip in board.chips),
]


def main() -> int:
    rows = {row.name: row for row in ROWS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--pypi-tools", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("names", nargs="*", metavar="ROW", help=", ".join(rows))
    arguments = parser.parse_args()
    for name in set(arguments.names) - {"all", *rows}:
        parser.error(f"no row is called {name!r}; there are all, {', '.join(rows)}")
    on_ice40 = [name for name in rows if isinstance(rows[name].devices[0], ice40.Device)]
    names = list(dict.fromkeys(rows if "all" in arguments.names else arguments.names or on_ice40))
    try:
        for target in sorted({rows[name].devices[0].TOOLS for name in names}):
            tools.install(target)
    except tools.FlowError as error:
        parser.exit(1, f"error: {error}\n")

    print(COLUMNS.format(*HEADINGS).rstrip(), flush=True)
    failed = False
    with ThreadPoolExecutor(max(arguments.jobs, 1)) as pool:
        out, pypi_tools = arguments.out.resolve(), arguments.pypi_tools.resolve()
        results = [pool.submit(rows[name].measure, out / name, pypi_tools) for name in names]
        for name, result in zip(names, results, strict=True):
            try:
                figures = result.result()
                print(figures.row(name), flush=True)
                failed = failed or bool(figures.too_slow())
            except tools.FlowError as error:
                print(f"{name:<18} FAILED: {error}", flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
