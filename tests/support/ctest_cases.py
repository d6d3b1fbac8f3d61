"""The Catch2 cases of a build folder, for tools that run them in a way of their own."""

import json
import os
import resource
import signal
import subprocess
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    status: int
    output: str
    cpu_s: float  # unlike the time on the clock, it does not depend on what else the machine does

    @property
    def passed(self) -> bool:
        return self.status == 0

    @property
    def timed_out(self) -> bool:
        return self.status == -signal.SIGPROF


class Case(NamedTuple):
    name: str  # as CTest and the test plan have it
    command: tuple[str, ...]

    def run(self, folder: Path, cpu_limit_s: float, **environment: str) -> Result:
        def set_limits() -> None:  # takes no lock, so it is safe between fork and exec
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            signal.setitimer(signal.ITIMER_PROF, cpu_limit_s)

        with subprocess.Popen(
            (*self.command, "--abort"),
            cwd=folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            preexec_fn=set_limits,
        ) as process:
            output = process.stdout.read() if process.stdout else ""
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        return Result(process.returncode, output, usage.ru_utime + usage.ru_stime)


def cases(build: Path) -> list[Case]:
    listing = subprocess.check_output(["ctest", "--test-dir", build, "--show-only=json-v1"])
    tests = json.loads(listing[listing.index(b"{") :])["tests"]
    every = (Case(test["name"], tuple(test.get("command", [""]))) for test in tests)
    return [case for case in every if Path(case.command[0]).name.startswith("test_")]
