"""Which design the user means. A request is the variables on make's command line."""

import difflib
import json
import shlex
from collections.abc import Mapping
from pathlib import Path

from boards import BOARDS, Board
from pack import Pack
from variables import DEFAULTS, InputError, Variables

Request = Mapping[str, str]

TARGET = {"BOARD": "icebreaker", "CHIP": "bq2019"}
NAMES = [
    *TARGET,
    "SIZE",
    "BOOTLOADER",
    "PACK",
    *dict.fromkeys(name for chip in DEFAULTS.values() for name in chip),
]


def spelled(request: Request) -> str:
    return shlex.join(f"{name}={value}" for name, value in request.items())


def name_of(request: Request) -> str:
    return f"{request['BOARD']}-{request['CHIP']}"


def check_names(request: Request) -> None:
    for name in request:
        if name not in NAMES:
            close = difflib.get_close_matches(name.upper(), NAMES, 1)
            advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(NAMES)}"
            raise InputError(f"no variable is called {name}: {advice}")


def understand(request: Request, pack: Pack | None = None) -> tuple[Board, str, Variables]:
    """`pack` is the file that the request names as PACK."""
    check_names(request)
    given = dict(request)
    board_name, chip = given.pop("BOARD"), given.pop("CHIP")
    board = BOARDS.get(board_name)
    if board is None:
        raise InputError(f"BOARD is one of {', '.join(BOARDS)}, not {board_name!r}")
    if chip not in board.chips:
        raise InputError(
            f"on the {board.name} CHIP is one of {', '.join(board.chips)}, not {chip!r}"
        )
    if "SIZE" in given:
        board = board.of_size(given.pop("SIZE"))
    if "BOOTLOADER" in given:
        board = board.with_bootloader(given.pop("BOOTLOADER"))
    given.pop("PACK", None)
    variables = pack.under(chip, given) if pack else Variables(chip, given)
    if variables.has_sensor and not board.takes_sensor:
        raise InputError(f"the {board.name} has no room for a SENSOR")
    return board, chip, variables


class History:
    """The last request for each chip and board, newest last. One that failed is kept too, or
    `make program` would then load the design before it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._file = folder / "requests.json"
        try:
            self._requests: list[Request] = json.loads(self._file.read_text())
        except (OSError, ValueError):
            self._requests = []

    def add(self, request: Request) -> None:
        others = [old for old in self._requests if name_of(old) != name_of(request)]
        self._requests = [*others, request]
        self._folder.mkdir(parents=True, exist_ok=True)
        self._file.write_text(json.dumps(self._requests, indent=2) + "\n")

    def meant_by(self, given: Request) -> Request:
        """What `make program` should load. It refuses where there are two answers."""
        check_names(given)
        if "BOOTLOADER" in given:  # it changes nothing in the design
            rest = {name: value for name, value in given.items() if name != "BOOTLOADER"}
            return {**self.meant_by(rest), "BOOTLOADER": given["BOOTLOADER"]}
        named = {name: given[name] for name in TARGET if name in given}
        fresh = {**TARGET, **given}
        advice = f"Build what you mean first, such as `make bitstream {spelled(fresh)}`"
        earlier = [old for old in self._requests if named.items() <= old.items()]
        if earlier:
            last = earlier[-1]
            if given.items() <= last.items():
                return last
            if name_of(last) == name_of(fresh) and last.keys() <= fresh.keys():
                return fresh
            raise InputError(
                f"the last build was {spelled(last)}, and this command leaves some of that out. "
                + advice
            )
        if self._requests and named.keys() != TARGET.keys():
            raise InputError(f"nothing has been built with {spelled(named)}. {advice}")
        if named == given and any(self._folder.glob(f"{name_of(fresh) if named else '*'}.*")):
            raise InputError(f"the variables of the last build are not on record. {advice}")
        return fresh
