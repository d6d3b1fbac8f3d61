"""side_by_side.py PACE RELEASED_PACE FOLDER CHIP...: this tree against the last release.

The two programs run in pairs, and the median of the pairs' ratios counts. It fails if this tree is
clearly the slower. FOLDER has a Verilated plain_tb.sv for each chip, to compare with.
"""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

PAIRS = 5
LEAST_GAIN = 0.9
DAY_S = 86_400
TESTBENCH_S = 0.5  # simulated


class Pace(NamedTuple):
    seconds: float
    clocks: float  # that were evaluated


def pace(program: str, *arguments: str) -> Pace:
    return Pace(*map(float, subprocess.check_output([program, *arguments]).split()))


def compare(program: str, released_program: str, chips: list[str]) -> bool:
    print(f"\n{'':26}{'released':>10}{'now':>10}{'gain':>8}{'clocks':>12}{'ns each':>9}")
    passed = True
    for job, title, unit in (("reads", "reads a second", 1), ("day", "times real time", DAY_S)):
        for chip in chips:
            pairs = [
                (pace(released_program, chip, job), pace(program, chip, job)) for _ in range(PAIRS)
            ]
            gain = median(old.seconds / new.seconds for old, new in pairs)
            released, now = (median(it.seconds for it in runs) for runs in zip(*pairs, strict=True))
            clocks = pairs[0][1].clocks
            rates = f"{unit / released:10.0f}{unit / now:10.0f}{gain:8.2f}"
            miss = "" if gain >= LEAST_GAIN else f"  below {LEAST_GAIN}"
            print(f"{chip} {title:19}{rates}{clocks:12.0f}{1e9 * now / clocks:9.0f}{miss}")
            passed = passed and not miss
    return passed


def main(program: str, released_program: str, testbenches: str, *chips: str) -> int:
    passed = compare(program, released_program, list(chips))
    print()
    for chip in chips:
        start = time.monotonic()
        subprocess.check_output([Path(testbenches, chip, "Vplain_tb")])
        speed = TESTBENCH_S / (time.monotonic() - start)
        print(f"{chip} in a plain testbench: {speed:.2f} times real time")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
