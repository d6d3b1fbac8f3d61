"""What gets mutants: the three dies, and the board's store and control port."""

from typing import NamedTuple

import yosys


class Design(NamedTuple):
    name: str
    top: str
    files: list[str]
    parameter: tuple[str, int] | None = None  # with the value that the tests give it

    @property
    def is_die(self) -> bool:
        return self.name in yosys.CHIPS

    def read(self) -> list[str]:
        """The commands for Yosys."""
        setting = (
            ["chparam -set {} {} {}".format(*self.parameter, self.top)] if self.parameter else []
        )
        sources = f"read_verilog -sv {' '.join(self.files)}"
        return [
            sources,
            *setting,
            f"hierarchy -top {self.top}",
            f"rename -top {self.top}",
            "proc -norom",
        ]


def board_files(folder: str) -> list[str]:
    own = ("fpga/common/", f"fpga/{folder}/")
    files = (file for file in yosys.files_of("fpga/board.f") if file.startswith(own))
    return ["rtl/common/bq_pkg.sv", *files]


DESIGNS = [
    *(Design(chip, f"{chip}_die", yosys.files_of(f"rtl/{chip}.f")) for chip in yosys.CHIPS),
    Design("store", "bq_store", board_files("store"), ("ImageTag", 0x1234_5678)),
    Design("control", "bq_control_port", board_files("control"), ("BitClocks", 104)),
]
