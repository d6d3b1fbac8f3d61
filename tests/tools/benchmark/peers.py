"""peers.py BQEMU: the log reader beside pandas, and `bqemu check` beside sigrok's 1-Wire decoder.

Each pair does the same job on the same file, and the median of the pairs' ratios counts.
"""

import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

PAIRS = 5
LOG_ROWS = 2_000_000
PANDAS = """
import sys, numpy, pandas
log = pandas.read_csv(sys.argv[1])
time, current = log["Time (s)"].to_numpy(), log["Current (A)"].to_numpy()
print(numpy.dot(numpy.diff(time), current[1:] + current[:-1]) / 7.2, "mAh")
"""
DEBIAN_PYTHON = "/usr/bin/python3"  # the one that sees python3-pandas

Command = list[str | Path]


def cpu_seconds(command: Command) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.check_output(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(job: str, ours: Command, peer: str, theirs: Command) -> None:
    pairs = [(cpu_seconds(ours), cpu_seconds(theirs)) for _ in range(PAIRS)]
    we, they = (median(times) for times in zip(*pairs, strict=True))
    ratio = median(first / second for first, second in pairs)
    print(f"{job}: {we:.2f} s, and {peer} {they:.2f} s; {ratio:.2f} times as long")


def beside_pandas(bqemu: str, log: Path) -> None:
    with log.open("w") as file:
        file.write("Time (s),Current (A),Voltage (V),Temperature (C)\n")
        for row in range(LOG_ROWS):
            wave = math.sin(row / 5000)
            file.write(f"{row / 1000:.3f},{2 * wave - 1:.4f},{3.7 + wave / 10:.4f},25.{row % 10}\n")
    replay: Command = [bqemu, "replay", log, "--chip", "bq2019", "--rsense", "20mOhm"]
    compare(f"A log of {LOG_ROWS} rows", replay, "pandas", [DEBIAN_PYTHON, "-c", PANDAS, log])


def beside_sigrok(bqemu: str, capture: Path) -> None:
    script = capture.with_suffix(".bq")
    script.write_text("chip bq2023\nrepeat 1000\nread 0x100 >= 0\nend\n")
    subprocess.check_output([bqemu, "run", script, "--wave", capture])
    session = capture.with_suffix(".sr")  # sampled at 1 MHz
    convert = ("-I", "vcd:downsample=1000:numchannels=1", "-i", str(capture), "-o", str(session))
    subprocess.check_output(["sigrok-cli", "--loglevel", "1", *convert])
    decode: Command = ["sigrok-cli", "-i", session, "-P", "onewire_link,onewire_network"]
    compare("A capture of 1000 reads", [bqemu, "check", session], "sigrok", decode)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        beside_pandas(sys.argv[1], Path(folder, "log.csv"))
        beside_sigrok(sys.argv[1], Path(folder, "bus.vcd"))
