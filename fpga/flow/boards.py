"""The boards, and how a chip is built for one."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import ice40


@dataclass(frozen=True)
class Board:
    name: str
    device: ice40.Device
    chips: tuple[str, ...]
    has_store: bool

    @property
    def pins(self) -> Path:
        return Path(f"constraints/{self.name}.pcf")

    def build(
        self, chip: str, parameters: Mapping[str, str | Path], folder: Path
    ) -> tuple[ice40.Area, ice40.Layout, Path]:
        sources = [*ice40.file_list(f"rtl/{chip}.f"), *ice40.file_list("fpga/board.f")]
        design = ice40.Design(
            top=f"bq_{self.name}",
            sources=[*sources, Path(f"fpga/boards/bq_{self.name}.sv")],
            parameters={"Chip": chip.removeprefix("bq"), **parameters},
            for_speed=True,
        )
        area = ice40.synthesize(design, folder)
        layout = ice40.place_and_route(folder / "netlist.json", self.device, self.pins)
        return area, layout, ice40.pack(folder, self.device)


BOARDS = {
    board.name: board
    for board in [
        Board("icebreaker", ice40.UP5K, ("bq2016", "bq2019", "bq2023"), has_store=True),
        Board("icestick", ice40.HX1K, ("bq2019", "bq2023"), has_store=False),
    ]
}
