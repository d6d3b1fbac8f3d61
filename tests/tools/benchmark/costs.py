"""What a command costs, and the log that the benchmarks replay."""

import math
import re
import resource
import subprocess
from pathlib import Path
from statistics import median
from typing import NamedTuple

PAIRS = 5
LOG_ROWS = 2_000_000

Command = list[str | Path]


class Pair(NamedTuple):
    """Medians. A load that comes and goes slows both runs of a pair, so the ratio is by pairs."""

    first_s: float
    second_s: float
    ratio: float


def cpu_seconds(command: Command) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.check_output(command, stderr=subprocess.STDOUT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def in_pairs(first: Command, second: Command) -> Pair:
    runs = [(cpu_seconds(first), cpu_seconds(second)) for _ in range(PAIRS)]
    first_s, second_s = (median(times) for times in zip(*runs, strict=True))
    return Pair(first_s, second_s, median(one / other for one, other in runs))


def instructions(command: Command) -> int:
    counting: Command = ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null"]
    output = subprocess.check_output(counting + command, stderr=subprocess.STDOUT, text=True)
    return int(re.findall(r"Collected : (\d+)", output)[0])


def written_log(folder: Path, rows: int) -> Path:
    """A profiler's log at 1 kHz."""
    log = folder / f"{rows}.csv"
    if log.exists():
        return log
    with log.open("w") as file:
        file.write("Time (s),Current (A),Voltage (V),Temperature (C)\n")
        for row in range(rows):
            wave = math.sin(row / 5000)
            file.write(f"{row / 1000:.3f},{2 * wave - 1:.4f},{3.7 + wave / 10:.4f},25.{row % 10}\n")
    return log


def replay(bqemu: Path, log: Path) -> Command:
    return [bqemu, "replay", log, "--chip", "bq2019", "--rsense", "20mOhm"]
