"""What `make demo` runs: a battery log through the bq2019, then a script with a waveform."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

HERE = Path(os.path.relpath(Path(__file__).parent))
COLUMNS = "  {:<10}{:>14}{:>16}{:>13}   {}"


def run(*command: str | Path, unshown: tuple[str | Path, ...]) -> str:
    """Shows the command that a reader would type, and returns its output."""
    print(f"  $ {shlex.join(map(str, command))}", flush=True)
    result = subprocess.run([*command, *unshown], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(result.stdout + result.stderr)
    return result.stdout


def replay_log(bqemu: Path, out: Path) -> None:
    print("\n1. A phone's battery log goes through the bq2019's RTL, and a host reads it over HDQ.")
    command = (bqemu, "replay", HERE / "phone-day.csv", "--chip", "bq2019", "--rsense", "20mOhm")
    files = ("--out", out / "registers.csv", "--plot", out / "plot.svg")
    result = json.loads(run(*command, unshown=("--json", *files)))

    hours = f"{result['duration_s'] / 3600:g} hours"
    print("\n" + COLUMNS.format(hours, "In the log", "Gauge counted", "Difference", "Register"))
    for flow, register in (("discharge", "DCR"), ("charge", "CCR")):
        logged, counted = result[f"log_{flow}_mah"], result[f"{flow}_mah"]
        cells = (f"{logged:.2f} mAh", f"{counted:.2f} mAh", f"{counted - logged:+.2f} mAh")
        reading = f"{register} = {result['registers'][register]}"
        print(COLUMNS.format(flow.capitalize(), *cells, reading))


def run_script(bqemu: Path, out: Path) -> None:
    print("\n2. A script checks the counters, programs the flash and cuts the power.")
    files = ("--wave", out / "tour.fst", "--view", out / "tour.gtkw")
    print("  " + run(bqemu, "run", HERE / "bq2019-tour.bq", unshown=files).strip())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bqemu", type=Path, help="the command")
    parser.add_argument("out", type=Path, help="a folder for the results")
    arguments = parser.parse_args()
    bqemu, out = arguments.bqemu, arguments.out
    out.mkdir(parents=True, exist_ok=True)

    replay_log(bqemu, out)
    run_script(bqemu, out)
    places = {
        str(out / "plot.svg"): "The log and the gauge's counts, plotted",
        str(out / "registers.csv"): "The registers over time",
        str(out / "tour.fst"): "The script's waveform; 'make wave' opens it in GTKWave",
        f"{bqemu} help": "The other commands",
    }
    print("\nWhere to look next:")
    for place, what in places.items():
        print(f"  {place:<{max(map(len, places))}}   {what}")


if __name__ == "__main__":
    main()
