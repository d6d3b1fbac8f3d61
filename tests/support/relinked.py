"""The test cases of the programs that relink.cmake makes."""

import json
import math
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

Result = subprocess.CompletedProcess[str]


class Case(NamedTuple):
    name: str  # as CTest and the test plan have it
    command: tuple[str, ...]
    original: str  # the program that CTest runs

    def as_original(self) -> "Case":
        return self._replace(command=(self.original, *self.command[1:]))

    def run(self, folder: Path, cpu_limit_s: float, **environment: str) -> Result:
        limits = ("prlimit", f"--cpu={math.ceil(cpu_limit_s)}:", "--core=0")
        return subprocess.run(
            (*limits, *self.command, "--abort"),
            cwd=folder,
            env=os.environ | environment,
            capture_output=True,
            errors="replace",
            check=False,
        )


def cases(build: Path, folder: str, prefix: str) -> list[Case]:
    """Each case that CTest knows and that has a built tests/tools/FOLDER/PREFIX_TOPIC."""
    listing = subprocess.check_output(["ctest", "--test-dir", build, "--show-only=json-v1"])
    found = []
    for test in json.loads(listing[listing.index(b"{") :])["tests"]:
        program, *arguments = test.get("command", [""])
        twin = build / "tests/tools" / folder / Path(program).name.replace("test_", f"{prefix}_")
        if twin.is_file():
            found.append(Case(test["name"], (str(twin), *arguments), program))
    return found
