#!/usr/bin/env python3
"""Linux's own 1-Wire stack under QEMU finds two bq2023s, and reads their counters and flash.

The guest is prepared in linux-guest/ under the current folder, and kept for the next run.
"""

import argparse
import sys
from pathlib import Path

from debian_guest import qemu_command
from rig import HERE, Machine, Pack, check, counts, need, serve

# Linux names a chip by its family code and its serial number, whose last byte comes first.
CHIPS = {"A": "09-f6e5d4c3b2a1", "B": "09-060504030201"}
DEVICES = "/sys/bus/w1/devices"


def crc8(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
    return crc


def read_counters(guest: Machine, chip: str) -> tuple[int, int]:
    """CCR and DCR. A write to the `rw` file resets the bus and selects the chip first."""
    command, file = bytes([0xF0, 0x0C, 0x01]), f"{DEVICES}/{CHIPS[chip]}/rw"
    asked = f"echo {command.hex()} | xxd -r -p >{file}; dd if={file} bs=6 count=1 status=none"
    answer = bytes.fromhex(guest.ask(f"{asked} | xxd -p"))
    if len(answer) != 6 or answer[0] != crc8(command) or crc8(answer[1:]) != 0:
        sys.exit(f"FAIL {chip}: a CRC is wrong in {answer.hex(' ')}")
    return int.from_bytes(answer[1:3], "little"), int.from_bytes(answer[3:5], "little")


def test(guest: Machine, pack: Pack) -> None:
    found = guest.ask(f"sort {DEVICES}/w1_bus_master1/w1_master_slaves").split()
    check("the search finds", found, sorted(CHIPS.values()))

    pack.tell("pack A", "set current -1A", "pack B", "set current 250mA", "pack all", "wait 1h")
    check("A: DCR", read_counters(guest, "A")[1], counts(1, hours=1), within=1)
    check("B: CCR", read_counters(guest, "B")[0], counts(0.25, hours=1), within=1)

    # This driver takes family 09 for a DS2502, and checks each page's CRC. It takes `rw` away.
    check("w1_ds250x", guest.ask("insmod /w1_ds250x.ko && echo loaded"), "loaded")
    for chip, text in (("A", b"bqemu pack A"), ("B", b"")):
        flash = bytes.fromhex(guest.ask(f"xxd -p {DEVICES}/{CHIPS[chip]}/*/nvmem"))
        check(f"{chip}: bytes of flash", len(flash), 128)
        check(f"{chip}: what is not erased", flash.rstrip(b"\xff"), text)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    need(gcc="gcc", make="make", xz="xz-utils", cpio="cpio", iasl="acpica-tools")
    need(**{"qemu-system-x86_64": "qemu-system-x86", "apt-get": "apt"})
    qemu = qemu_command(Path("linux-guest"))
    with serve(HERE / "linux/packs.bq", "--pty") as pack, Machine(qemu, pack) as guest:
        guest.wait_until_ready()
        test(guest, pack)
    print("PASS")


if __name__ == "__main__":
    main()
