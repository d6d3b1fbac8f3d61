"""peers.py BQEMU: the log reader beside pandas, and `bqemu check` beside sigrok's 1-Wire decoder.

Each pair does the same job on the same file, and the median of the pairs' ratios counts.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import costs

PANDAS = """
import sys, numpy, pandas
log = pandas.read_csv(sys.argv[1])
time, current = log["Time (s)"].to_numpy(), log["Current (A)"].to_numpy()
print(numpy.dot(numpy.diff(time), current[1:] + current[:-1]) / 7.2, "mAh")
"""
DEBIAN_PYTHON = "/usr/bin/python3"  # the one that sees python3-pandas


def compare(job: str, ours: costs.Command, peer: str, theirs: costs.Command) -> None:
    we, they, ratio = costs.in_pairs(ours, theirs)
    print(f"{job}: {we:.2f} s, and {peer} {they:.2f} s; {ratio:.2f} times as long")


def beside_pandas(bqemu: Path, folder: Path) -> None:
    log = costs.written_log(folder, costs.LOG_ROWS)
    pandas: costs.Command = [DEBIAN_PYTHON, "-c", PANDAS, log]
    compare(f"A log of {costs.LOG_ROWS} rows", costs.replay(bqemu, log), "pandas", pandas)


def beside_sigrok(bqemu: Path, capture: Path) -> None:
    script = capture.with_suffix(".bq")
    script.write_text("chip bq2023\nrepeat 1000\nread 0x100 >= 0\nend\n")
    subprocess.check_output([bqemu, "run", script, "--wave", capture])
    session = capture.with_suffix(".sr")  # sampled at 1 MHz
    convert = ("-I", "vcd:downsample=1000:numchannels=1", "-i", str(capture), "-o", str(session))
    subprocess.check_output(["sigrok-cli", "--loglevel", "1", *convert])
    decode: costs.Command = ["sigrok-cli", "-i", session, "-P", "onewire_link,onewire_network"]
    compare("A capture of 1000 reads", [bqemu, "check", session], "sigrok", decode)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        beside_pandas(Path(sys.argv[1]), Path(folder))
        beside_sigrok(Path(sys.argv[1]), Path(folder, "bus.vcd"))
