"""Draws captures, legal or with one fault, and scores what `bqemu check` says of them."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random, randrange
from typing import Any

import device_faults
import host_faults
import wire_faults
from legal_scenes import Needs, draw_scene
from recording import WRITERS, Recording, record
from scene import Faulty, Unsuitable

LEAST_RIGHT = 0.95
MOST_ACCUSED = 0.001
LEGAL = "legal"
# A row's first word is the cause. A capture cannot show host-sampling or stuck-high.
ROWS: dict[str, Callable[[Random], Faulty]] = {
    "bad-levels": wire_faults.bad_levels,
    "bus-fight": wire_faults.bus_fight,
    "dead-line": wire_faults.dead_line,
    "device-timing": device_faults.device_timing,
    "host-timing": host_faults.host_timing,
    "host-timing (slight)": host_faults.slight_host_timing,
    "inverted": wire_faults.inverted,
    "late-answer": device_faults.late_answer,
    "late-presence": device_faults.late_presence,
    "merged-slots": host_faults.merged_slots,
    "no-device": device_faults.no_device,
    "no-pull-up": wire_faults.no_pull_up,
    "noise": wire_faults.noise,
    "reversed-id": device_faults.reversed_id,
    "search-noise": device_faults.search_noise,
    "slow-rise": wire_faults.slow_rise,
    "slow-sampling": wire_faults.slow_sampling,
    "stretched-slot": host_faults.stretched_slot,
    "wide-answer": device_faults.wide_answer,
    "wrong-baud": host_faults.wrong_baud,
    "wrong-bus": host_faults.wrong_bus,
    "wrong-crc": device_faults.wrong_crc,
    "zero-rom": device_faults.zero_rom,
    LEGAL: lambda rng: Faulty(draw_scene(rng, Needs()), "no fault"),
}


@dataclass
class Tally:
    captures: int = 0
    right: int = 0
    passed: int = 0
    misread: int = 0


@dataclass
class Verdict:
    passed: bool  # by its exit status, which is what a regression sees
    causes: list[str]
    complaints: list[str]  # warnings, or why the file was refused
    transfers: list[dict[str, Any]]


def cause_of(row: str) -> str:
    return row.split()[0]


def draw(rng: Random, row: str) -> Faulty:
    while True:
        try:
            return ROWS[row](rng)
        except Unsuitable:
            continue


def check(bqemu: Path, file: Path, flags: list[str]) -> Verdict:
    command = [str(bqemu), "check", str(file), "--strict", "--json", *flags]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    if run.returncode not in (0, 1):
        error = " ".join(run.stderr.split())
        return Verdict(False, ["(refused)"], [f"status {run.returncode}: {error}"], [])
    result = json.loads(run.stdout)
    causes = [cause["id"] for cause in result["causes"]]
    warnings = [warning["parameter"] for warning in result["bus_warnings"]]
    return Verdict(run.returncode == 0, causes, warnings, result["transfers"])


def misreading(recording: Recording, verdict: Verdict) -> str:
    """How the decoded transfers differ from those sent, leaving out the capture's cut ends."""
    start, end = recording.whole[0][0], recording.whole[-1][1]
    sent = [(t.kind, t.address, t.data, t.rom) for _, _, t in recording.whole]
    decoded = [
        (t["kind"], t.get("address"), t.get("data", []), t.get("rom"))
        for t in verdict.transfers
        if start <= (t["time_s"] + t["end_s"]) / 2 * 1e6 <= end
    ]
    # A lone break or reset carries nothing, and may or may not be listed.
    nothing: object = ("other", None, [], None)
    sent, decoded = [t for t in sent if t != nothing], [t for t in decoded if t != nothing]
    return "" if sent == decoded else f"sent {sent}, decoded {decoded}"


def try_one(bqemu: Path, rng: Random, row: str, stem: Path, tally: Tally) -> str:
    """Scores one capture. A miss is left on disk, and described in the result."""
    drawn = draw(rng, row)
    scene, probe = drawn.scene, drawn.scene.probe
    recording = record(rng, scene)
    file = stem.with_suffix(".vcd" if probe.format == "vcd" else ".csv")
    file.write_text(WRITERS[probe.format](rng, recording, probe))
    verdict = check(bqemu, file, scene.flags)

    if row == LEGAL:
        right = verdict.passed and not verdict.causes and not verdict.complaints
        worse = misreading(recording, verdict)
        tally.misread += bool(worse)
    else:
        first = verdict.causes[0] if verdict.causes else host_faults.NO_CAUSE
        said_something = bool(verdict.causes or verdict.complaints)
        right = said_something and first in (cause_of(row), *drawn.also_right)
        worse = "PASSED" * verdict.passed
        tally.passed += verdict.passed
    tally.captures += 1
    tally.right += right
    if right and not worse:
        file.unlink()
        return ""
    kinds = " ".join(t.kind + "(cut)" * t.cut for t in scene.transfers)
    said = f"causes {verdict.causes}, warnings {verdict.complaints} {worse}".strip()
    facts = [" ".join([file.name, *scene.flags]), drawn.what, said, f"{scene.chip}: {kinds}"]
    return " | ".join([*facts, repr(probe), *scene.notes]) + "\n"


def report(tallies: dict[str, Tally]) -> bool:
    """Prints the table, and returns whether the targets are met."""
    legal = tallies.get(LEGAL, Tally())
    faulty = {row: tally for row, tally in tallies.items() if row != LEGAL and tally.captures}
    total = Tally(
        captures=sum(tally.captures for tally in faulty.values()),
        right=sum(tally.right for tally in faulty.values()),
        passed=sum(tally.passed for tally in faulty.values()),
    )
    if faulty:
        print("\n| Cause | Captures | First cause right | Passed although faulty |")
        print("| --- | ---: | ---: | ---: |")
        for row, tally in {**faulty, "**All**": total}.items():
            share = f"{tally.right} ({100 * tally.right / tally.captures:.1f} %)"
            print(f"| {row} | {tally.captures} | {share} | {tally.passed} |")
    accused = legal.captures - legal.right
    if legal.captures:
        print("\n| Legal captures | With a warning or a cause | Decoded other than sent |")
        print(f"| ---: | ---: | ---: |\n| {legal.captures} | {accused} | {legal.misread} |")
    return (
        total.right >= LEAST_RIGHT * total.captures
        and total.passed == 0
        and accused <= MOST_ACCUSED * legal.captures
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bqemu", type=Path, help="the command to measure")
    parser.add_argument("--seed", type=int, default=randrange(10**9), help="by default a fresh one")
    parser.add_argument("--count", type=int, default=1000, help="captures; half are legal")
    causes = sorted({cause_of(row) for row in ROWS})
    parser.add_argument("--only", nargs="+", choices=causes, default=causes, metavar="CAUSE")
    parser.add_argument("--keep", type=Path, help="a folder for the misses and misses.txt")
    args = parser.parse_args()
    if args.count < 1:
        parser.error("--count must be at least 1")
    if not args.bqemu.is_file():
        parser.error(f"{args.bqemu}: no such command")
    bqemu = args.bqemu.resolve()
    print(f"Seed {args.seed}", flush=True)

    tallies = {row: Tally() for row in ROWS if cause_of(row) in args.only}
    faults = [row for row in tallies if row != LEGAL]
    turns = [row for fault in faults for row in (fault, LEGAL) if row in tallies] or [LEGAL]
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        with (folder / "misses.txt").open("w") as misses:
            for turn in range(args.count):
                row = turns[turn % len(turns)]
                # A capture depends only on its name, so --only draws the same ones.
                words = row.replace(" (", "-").rstrip(")")
                name = f"{words}-{args.seed}-{tallies[row].captures}"
                misses.write(try_one(bqemu, Random(name), row, folder / name, tallies[row]))
    met = report(tallies)
    print("\nPASS" if met else "\nFAIL: a target is missed")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
