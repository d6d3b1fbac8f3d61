"""Opens a save file in GTKWave on a display of its own, and writes what that shows as a PNG.

usage: gtkwave.py VIEW.gtkw OUT.png
"""

import os
import re
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PATIENCE_S = 120
STEADY_S = 1.5


@contextmanager
def running(command: list[str], display: str = "") -> Iterator[subprocess.Popen[str]]:
    environment = {**os.environ, "DISPLAY": display, "NO_AT_BRIDGE": "1"}
    process = subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    try:
        yield process
    finally:
        process.terminate()
        process.communicate()


def rows_of(screen: Path) -> list[bytes]:
    """The RGB rows of Xvfb's frame buffer, which is an XWD file with 32 bits a pixel."""
    data = screen.read_bytes()
    header = struct.unpack(">25I", data[:100])
    width, height, row_bytes, colours = header[4], header[5], header[12], header[19]
    first = header[0] + 12 * colours
    rows = []
    for start in range(first, first + height * row_bytes, row_bytes):
        row = bytearray(3 * width)
        for channel in range(3):
            row[channel::3] = data[start + 2 - channel : start + 4 * width : 4]
        rows.append(bytes(row))
    return rows


def png(rows: list[bytes]) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        crc = zlib.crc32(kind + body)
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", crc)

    header = struct.pack(">IIBBBBB", len(rows[0]) // 3, len(rows), 8, 2, 0, 0, 0)
    pixels = zlib.compress(b"".join(b"\0" + row for row in rows), 9)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


def steady_rows(screen: Path, viewer: subprocess.Popen[str]) -> list[bytes]:
    """Waits until traces are drawn, which makes many rows differ, and nothing changes any more."""
    deadline = time.monotonic() + PATIENCE_S
    rows: list[bytes] = []
    while time.monotonic() < deadline and viewer.poll() is None:
        time.sleep(STEADY_S)
        before, rows = rows, rows_of(screen)
        if rows == before and len(set(rows)) > len(rows) // 5:
            return rows
    sys.exit("GTKWave has shown no waveform")


def screenshot(view: Path) -> list[bytes]:
    size = re.search(r"^\[size\] (\d+) (\d+)", view.read_text(), re.MULTILINE)
    if size is None:
        sys.exit(f"{view} gives no size for the window")
    with tempfile.TemporaryDirectory() as folder:
        screen = ["-screen", "0", f"{size[1]}x{size[2]}x24", "-fbdir", folder]
        with running(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-nocursor", *screen]) as x:
            assert x.stdout is not None
            display = ":" + x.stdout.readline().strip()
            with running(["gtkwave", "--rcvar", "splash_disable on", str(view)], display) as viewer:
                return steady_rows(Path(folder) / "Xvfb_screen0", viewer)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_bytes(png(screenshot(Path(sys.argv[1]))))
