"""side_by_side.py PACE RELEASED_PACE FOLDER: this tree against the first release and a testbench.

FOLDER has a Verilated plain_tb.sv for each chip. The runs take turns, and the best counts.
"""

import subprocess
import sys
import time
from pathlib import Path

CHIPS = ("bq2019", "bq2023", "bq2016")
ROUNDS = 3
DAY_S = 86_400
TESTBENCH_S = 0.5  # simulated
Pace = tuple[float, ...]  # seconds, and evaluated clocks


def best_of_each(programs: list[str], *arguments: str) -> list[Pace]:
    def pace(program: str) -> Pace:
        return tuple(map(float, subprocess.check_output([program, *arguments]).split()))

    rounds = [[pace(program) for program in programs] for _ in range(ROUNDS)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def main(programs: list[str], testbenches: Path) -> None:
    print(f"\n{'':26}{'released':>10}{'now':>10}{'gain':>8}{'clocks':>12}{'ns each':>9}")
    for job, title, unit in (("reads", "reads a second", 1), ("day", "times real time", DAY_S)):
        for chip in CHIPS:
            (now, clocks), (released, _) = best_of_each(programs, chip, job)
            rates = f"{unit / released:10.0f}{unit / now:10.0f}{released / now:8.2f}"
            print(f"{chip} {title:19}{rates}{clocks:12.0f}{1e9 * now / clocks:9.0f}", flush=True)
    print()
    for chip in CHIPS:
        start = time.monotonic()
        subprocess.check_output([testbenches / chip / "Vplain_tb"])
        pace = TESTBENCH_S / (time.monotonic() - start)
        print(f"{chip} in a plain testbench: {pace:.2f} times real time")


if __name__ == "__main__":
    main(sys.argv[1:3], Path(sys.argv[3]))
