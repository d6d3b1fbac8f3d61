"""The Catch2 cases of a build folder, for tools that run them in a way of their own."""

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


def cases(build: Path) -> list[Case]:
    listing = subprocess.check_output(["ctest", "--test-dir", build, "--show-only=json-v1"])
    tests = json.loads(listing[listing.index(b"{") :])["tests"]
    every = (Case(test["name"], tuple(test.get("command", [""]))) for test in tests)
    return [case for case in every if Path(case.command[0]).name.startswith("test_")]
