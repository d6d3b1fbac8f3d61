"""What a bitstream takes from a pack file. The bqemu command is that format's one reader."""

import json
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from chips import CHIPS
from variables import InputError, Variables

ARRAY_BYTES = 256


@dataclass(frozen=True)
class Pack:
    path: str
    chip: str
    variables: Mapping[str, str]
    flash: bytes

    def under(self, chip: str, given: Mapping[str, str]) -> Variables:
        """The command line wins over the file, and so does a sensor's temperature."""
        if chip != self.chip:
            raise InputError(f"{self.path}: this pack has a {self.chip}, not a {chip}")
        own = dict(self.variables)
        if given.get("SENSOR", "none").lower() != "none":
            del own["TEMP"]
        image = self.flash.ljust(ARRAY_BYTES, b"\xff") if CHIPS[chip].flash_bytes else None
        return Variables(chip, {**own, **given}, image)


def read_pack(path: str, bqemu: Path) -> Pack:
    """Prints what no board can take over."""
    command: list[str | Path] = [bqemu, "board", "variables", "--", path]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode != 0:
        raise InputError(result.stderr.strip().replace("error: ", "", 1))
    found = json.loads(result.stdout)
    print(result.stderr, end="", file=sys.stderr)
    if found["left_behind"]:
        print(f"Not taken over by any board: {', '.join(found['left_behind'])}", file=sys.stderr)
    return Pack(path, found["chip"], found["variables"], bytes.fromhex(found["flash"]))
