"""The boards, and how a chip is built for one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import ecp5
import gowin
import ice40
import tools
from chips import CHIPS
from programmers import ICEPROG, Programmer, open_fpga_loader
from variables import InputError, Variables


@dataclass(frozen=True)
class Board:
    name: str  # of its top and its constraints too
    device: tools.Device
    programmer: Programmer
    chips: tuple[str, ...] = tuple(sorted(CHIPS))
    has_store: bool = True
    takes_sensor: bool = True
    clock_mhz: float = 12  # as the top's ClkHz
    sizes: Mapping[str, tools.Device] = field(default_factory=dict)  # where it is sold in several
    bootloaders: Mapping[str, Programmer] = field(default_factory=dict)  # that it may carry

    def of_size(self, size: str) -> "Board":
        if size.upper() not in self.sizes:
            choice = f"SIZE={size} is not one of {', '.join(self.sizes)}"
            raise InputError(choice if self.sizes else f"the {self.name} takes no SIZE")
        return replace(self, device=self.sizes[size.upper()])

    def with_bootloader(self, name: str) -> "Board":
        choices = {"none": self.programmer, **self.bootloaders}
        if name.lower() not in choices:
            raise InputError(f"on the {self.name} BOOTLOADER is one of {', '.join(choices)}")
        return replace(self, programmer=choices[name.lower()])

    def build(
        self, chip: str, variables: Variables, folder: Path, pypi_tools: Path
    ) -> tuple[tools.Area, tools.Layout, Path]:
        parameters = variables.parameters(folder, self.has_store, self.clock_mhz)
        sources = [*tools.file_list(f"rtl/{chip}.f"), *tools.file_list("fpga/board.f")]
        design = tools.Design(
            top=f"bq_{self.name}",
            sources=[*sources, Path(f"fpga/boards/bq_{self.name}.sv")],
            parameters={"Chip": chip.removeprefix("bq"), **parameters},
            for_speed=True,
        )
        pins = Path(f"constraints/{self.name}{self.device.PINS_SUFFIX}")
        return self.device.build(tools.Job(design, pins, self.clock_mhz, folder, pypi_tools))


BOARDS = {
    board.name: board
    for board in [
        Board("icebreaker", ice40.UP5K, ICEPROG),
        Board(
            "icestick",
            ice40.HX1K,
            ICEPROG,
            chips=tuple(sorted(name for name, chip in CHIPS.items() if chip.fits_hx1k)),
            has_store=False,
            takes_sensor=False,
        ),
        Board(
            "tangnano9k",
            gowin.GW1NR_9,
            # It exits with 0 after a failed erase, write or CRC.
            open_fpga_loader(
                "--board", "tangnano9k", "--write-flash", success="CRC check ?: Success"
            ),
            clock_mhz=27,
        ),
        Board(
            "ulx3s",
            ecp5.LFE5U["12F"],
            open_fpga_loader(
                *("--board", "ulx3s", "--write-flash"),
                note="This writes the start of the flash, where a DFU bootloader would be; "
                "BOOTLOADER=dfu loads through one instead.",
            ),
            clock_mhz=25,
            sizes=ecp5.LFE5U,
            bootloaders={"dfu": open_fpga_loader("--board", "ulx3s_dfu")},
        ),
    ]
}
