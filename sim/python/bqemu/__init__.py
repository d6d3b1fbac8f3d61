"""Simulated TI bq2019, bq2023 and bq2016 battery gauges, for testing their hosts."""

from pathlib import Path

from ._bench import Bench, Reading
from ._native import CORNERS, CheckFailed, InputError
from ._serial import Serial, SerialException

__all__ = [
    "C_LIBRARY",
    "CORNERS",
    "Bench",
    "CheckFailed",
    "InputError",
    "Reading",
    "Serial",
    "SerialException",
]

C_LIBRARY = Path(__file__).parent / "lib" / "libbqemu_c.so"
"""The C API of <bqemu/hal.h> as a shared library."""
