#!/usr/bin/env python3
"""Cortex-M firmware under QEMU reads a bq2019 over HDQ, while this test changes the current.

The firmware is built in the current folder.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from rig import HERE, Machine, Pack, check, counts, need, serve

SOURCES = HERE / "cortex_m"

# The first machine's UART passes its baud rate on to a terminal. The others' do not.
PORTS = {"mps2-an385": "--pty", "lm3s6965evb": "--socket", "netduinoplus2": "--socket"}


def build(machine: str) -> Path:
    firmware = Path(f"{machine}.elf")
    flags = ["--target=thumbv7m-none-eabi", "-ffreestanding", "-nostdlib", "-fuse-ld=lld"]
    flags += ["-std=c11", "-Os", "-g", "-Wall", "-Wextra", "-Werror"]
    files = ["start.c", "main.c", "hdq.c", f"{machine}.c"]
    inputs = ["-T", str(SOURCES / "memory.ld"), *(str(SOURCES / name) for name in files)]
    subprocess.run(["clang", *flags, *inputs, "-o", str(firmware)], check=True)
    return firmware


def read_gauge(guest: Machine) -> dict[str, int]:
    """The firmware answers each line with `DCR=0 CCR=0 TEMP=298`."""
    line = guest.ask("")
    if "=" not in line:
        sys.exit(f"FAIL the firmware says: {line}")
    return {name: int(value) for name, value in (word.split("=") for word in line.split())}


def test(guest: Machine, pack: Pack) -> None:
    check("at the start", guest.ask(""), "DCR=0 CCR=0 TEMP=298")

    pack.tell("set current -1A", "wait 1h")
    check("DCR", read_gauge(guest)["DCR"], counts(1, hours=1), within=1)

    # Charging first cancels what the discharge has left of a count, so two counts may be missing.
    pack.tell("set current 500mA", "set temp 40C", "wait 30min")
    gauge = read_gauge(guest)
    check("CCR", gauge["CCR"], counts(0.5, hours=0.5), within=2)
    check("TEMP", gauge["TEMP"], 273 + 40)

    pack.tell("remove A", "wait 30min")
    check("without the pack", guest.ask(""), "no answer")

    pack.tell("insert A")
    check("CCR", read_gauge(guest)["CCR"], counts(0.5, hours=1), within=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machine", choices=PORTS, action="append", help="by default all")
    arguments = parser.parse_args()
    need(**{"clang": "clang", "ld.lld": "lld", "qemu-system-arm": "qemu-system-arm"})
    for machine in arguments.machine or PORTS:
        print(f"== {machine}, through {PORTS[machine]}", flush=True)
        qemu = ["qemu-system-arm", "-M", machine, "-kernel", str(build(machine))]
        with serve(SOURCES / "pack.bq", PORTS[machine]) as pack, Machine(qemu, pack) as guest:
            guest.wait_until_ready()
            test(guest, pack)
    print("PASS")


if __name__ == "__main__":
    main()
