"""side_by_side.py BUILD RELEASED_BUILD CHIP...: this tree against the last release.

Each job is measured by the clock and by instructions, and fails if its gain by the clock misses
the target. BUILD/plain has a Verilated plain_tb.sv for each chip, to compare with.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import costs

NO_SLOWER = 0.9
LEAST_DAY_GAIN = {"bq2019": 2.0, "bq2023": 2.0, "bq2016": 1.3}
TESTBENCH_S = 0.5  # simulated


class Build(NamedTuple):
    pace: Path
    bqemu: Path


class Job(NamedTuple):
    title: str
    command: Callable[[Build, int], costs.Command]  # for so many reads, minutes or rows
    amount: int
    least_gain: float

    def instructions(self, build: Build) -> int:
        """Of a small part of the job, as counting is slow. The difference leaves out the start."""
        part = self.amount // 200
        once, twice = (costs.instructions(self.command(build, it)) for it in (part, 2 * part))
        return (twice - once) * self.amount // part


def jobs(chips: tuple[str, ...], folder: Path) -> Iterator[Job]:
    def pace(chip: str, job: str) -> Callable[[Build, int], costs.Command]:
        return lambda build, amount: [build.pace, chip, job, str(amount)]

    def replay(build: Build, rows: int) -> costs.Command:
        return costs.replay(build.bqemu, costs.written_log(folder, rows))

    for chip in chips:
        yield Job(f"{chip}, a steady day", pace(chip, "minutes"), 1440, LEAST_DAY_GAIN[chip])
    for chip in chips:
        yield Job(f"{chip}, 4000 reads", pace(chip, "reads"), 4000, NO_SLOWER)
    yield Job("bq2019, 4000 polled reads", pace("bq2019", "polls"), 4000, 2.5)
    yield Job(f"a log of {costs.LOG_ROWS} rows", replay, costs.LOG_ROWS, 3.0)


def report(job: Job, released: Build, now: Build) -> bool:
    times = costs.in_pairs(job.command(released, job.amount), job.command(now, job.amount))
    before, after = job.instructions(released), job.instructions(now)
    met = times.ratio >= job.least_gain
    print(
        f"{job.title:26}{times.first_s:9.2f}{times.second_s:7.2f}{times.ratio:7.2f}"
        f"{job.least_gain:7.1f}{before / 1e9:12.2f}{after / 1e9:7.2f}{before / after:7.2f}"
        f"{'' if met else '  missed'}",
        flush=True,
    )
    return met


def main(build: Path, released_build: Path, chips: tuple[str, ...]) -> int:
    now = Build(build / "tests/tools/benchmark/pace", build / "bqemu")
    released = Build(released_build / "pace", released_build / "bqemu/bqemu")
    print(f"\n{'':26}{'CPU seconds':>16}{'instructions, in billions':>40}")
    print(f"{'':26} released    now   gain target    released    now   gain")
    with tempfile.TemporaryDirectory() as folder:
        met = [report(job, released, now) for job in jobs(chips, Path(folder))]
    print()
    for chip in chips:
        speed = TESTBENCH_S / costs.cpu_seconds([build / "plain" / chip / "Vplain_tb"])
        print(f"{chip} in a plain testbench: {speed:.2f} times real time")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), tuple(sys.argv[3:])))
