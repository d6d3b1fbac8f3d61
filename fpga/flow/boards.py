"""The boards, and how a chip is built for one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import ecp5
import gowin
import ice40
import tools
from variables import InputError, Variables

CHIPS = ("bq2016", "bq2019", "bq2023")


@dataclass(frozen=True)
class Board:
    name: str  # of its top and its constraints too, and to openFPGALoader
    device: tools.Device
    chips: tuple[str, ...] = CHIPS
    has_store: bool = True
    takes_sensor: bool = True
    clock_mhz: int = 12
    sizes: Mapping[str, tools.Device] = field(default_factory=dict)  # where it is sold in several

    def of_size(self, size: str) -> "Board":
        if size.upper() not in self.sizes:
            choice = f"SIZE={size} is not one of {', '.join(self.sizes)}"
            raise InputError(choice if self.sizes else f"the {self.name} takes no SIZE")
        return replace(self, device=self.sizes[size.upper()])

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
        Board("icebreaker", ice40.UP5K),
        Board("icestick", ice40.HX1K, ("bq2019", "bq2023"), has_store=False, takes_sensor=False),
        Board("tangnano9k", gowin.GW1NR_9, clock_mhz=27),
        Board("ulx3s", ecp5.LFE5U["12F"], clock_mhz=25, sizes=ecp5.LFE5U),
    ]
}
