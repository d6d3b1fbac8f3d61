"""Builds one chip for one board, and loads it if asked to."""

import argparse
import functools
import shutil
import sys
from pathlib import Path

import tools
from boards import Board
from pack import Pack, read_pack
from request import TARGET, History, Request, name_of, spelled, understand
from variables import InputError


def build(request: Request, pack: Pack | None, out: Path, pypi_tools: Path) -> tuple[Board, Path]:
    board, chip, variables = understand(request, pack)
    name = name_of(request)
    print(f"Building {spelled(request)}", file=sys.stderr)
    tools.install(board.device.TOOLS)
    for stale in out.glob(f"{name}.*"):
        stale.unlink()
    _, layout, built = board.build(chip, variables, (out / name).resolve(), pypi_tools.resolve())
    bitstream = shutil.copyfile(built, out / f"{name}{built.suffix}")
    cells = f"{layout.cells} of {layout.available} logic cells"
    print(f"{bitstream}: {cells}, {layout.mhz:.1f} MHz", flush=True)
    return board, bitstream


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--pypi-tools", type=Path, required=True)
    parser.add_argument("--bqemu", type=Path, default=Path("build/bqemu"))
    parser.add_argument("--program", action="store_true")
    parser.add_argument("assignments", nargs="*", metavar="VARIABLE=VALUE")
    arguments = parser.parse_args()
    given = {name: value for name, _, value in (a.partition("=") for a in arguments.assignments)}

    @functools.cache
    def pack_in(path: str) -> Pack:
        tools.install("build")
        return read_pack(path, arguments.bqemu)

    try:
        history = History(arguments.out)
        if "PACK" in given and "CHIP" not in given:
            try:
                given["CHIP"] = pack_in(given["PACK"]).chip
            except InputError:
                history.add({**TARGET, **given})  # or `make program` would load the design before
                raise
        request = history.meant_by(given) if arguments.program else {**TARGET, **given}
        history.add(request)
        # Also before loading: it is quick unless a source or the image has changed since.
        pack = pack_in(request["PACK"]) if "PACK" in request else None
        board, bitstream = build(request, pack, arguments.out, arguments.pypi_tools)
        if arguments.program:
            print(f"Loading {bitstream}: {spelled(request)}", flush=True)
            board.programmer.write(bitstream, board.name)
    except (InputError, tools.FlowError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
