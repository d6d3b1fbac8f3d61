"""Builds one chip for one board."""

import argparse
import shutil
import sys
from pathlib import Path

import ice40
from boards import BOARDS
from variables import InputError, Variables


def build(board_name: str, chip: str, assignments: list[str], out: Path) -> None:
    board = BOARDS.get(board_name)
    if board is None:
        raise InputError(f"BOARD is one of {', '.join(BOARDS)}, not {board_name!r}")
    if chip not in board.chips:
        raise InputError(
            f"on the {board.name} CHIP is one of {', '.join(board.chips)}, not {chip!r}"
        )
    given = {name: value for name, _, value in (text.partition("=") for text in assignments)}
    name = f"{board.name}-{chip}"
    folder = (out / name).resolve()
    parameters = Variables(chip, given).parameters(folder, board.has_store)

    print(f"Building {' '.join([name, *assignments])}", file=sys.stderr)
    _, layout, bitstream = board.build(chip, parameters, folder)
    for copy in (f"{name}.bin", "latest.bin"):
        shutil.copyfile(bitstream, out / copy)
    print(
        f"{out / name}.bin: {layout.cells} of {layout.available} logic cells, {layout.mhz:.1f} MHz"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", required=True)
    parser.add_argument("--chip", required=True)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("assignments", nargs="*", metavar="VARIABLE=VALUE")
    arguments = parser.parse_args()
    try:
        build(arguments.board, arguments.chip, arguments.assignments, arguments.out)
    except (InputError, ice40.FlowError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
