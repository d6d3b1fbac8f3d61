from __future__ import annotations

import operator
import os
import re
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from . import _native
from ._native import Drive, InputError
from ._patch import patched
from ._serial import Serial
from ._time import MICROSECOND, SECOND, nanoseconds


class Reading(NamedTuple):
    """What a statement without an expectation found."""

    name: str
    text: str
    value: int | None  # of a register


def _word(item: str | int) -> str:
    word = item if isinstance(item, str) else str(operator.index(item))
    if not word.replace("_", "").removeprefix("-").isalnum():
        raise InputError(f"{item!r} is not a register, a number or an ID")
    return word


def _selection(chip_id: str | None) -> str:
    return "" if chip_id is None else f"select {_word(chip_id)}\n"


class Bench:
    """Chips on a wire, in simulated time, which passes only inside this object's methods.

    `script` is the text of a script, or the path of one, and is run at once. `corner` is one of
    CORNERS. `record` is as for record(), and covers the script too.

    Bad input raises InputError. A failed check or transfer raises CheckFailed.
    """

    def __init__(
        self,
        script: str | os.PathLike[str],
        corner: str | None = None,
        *,
        record: str | os.PathLike[str] | None = None,
        save_flash: bool = True,
    ) -> None:
        if isinstance(script, str) and not re.fullmatch(r"\S+\.bq", script):
            self._native = _native.Bench.parse(script, corner)
        else:
            self._native = _native.Bench.load(Path(script), corner)
        weakref.finalize(self, self._native.close)
        try:
            if not save_flash:
                self._native.discard_flash()
            if record is not None:
                self.record(record)
            self._native.run(None)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Saves the flash images and the waveform. `warnings` and `causes` can still be read."""
        self._native.close()

    def __enter__(self) -> Bench:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    # For the test

    def run(self, statements: str) -> list[Reading]:
        """Runs all the statements, and then raises CheckFailed if any has failed."""
        return [Reading(*reading) for reading in self._native.run(statements)]

    def read(self, register: str | int, *, select: str | None = None) -> int:
        """Reads a register or an address over the bus. `select` is the ID of one SDQ chip."""
        (reading,) = self.run(f"{_selection(select)}read {_word(register)}")
        assert reading.value is not None
        return reading.value

    def write(self, register: str | int, value: int, *, select: str | None = None) -> None:
        self.run(f"{_selection(select)}write {_word(register)} {_word(value)}")

    def peek(self, name: str) -> float:
        """A register or a true value, such as "soc_percent", without the bus or time passing."""
        return self._native.peek(name)

    def record(self, waveform: str | os.PathLike[str]) -> None:
        """Records F.fst or F.vcd from now until close(), with a GTKWave view in F.gtkw."""
        self._native.record(waveform)

    @property
    def warnings(self) -> list[str]:
        """About the statements and the bus. Ask when the driver has returned."""
        return self._native.warnings()

    @property
    def causes(self) -> list[str]:
        """The likely causes of what went wrong, likeliest first. Each starts with its id."""
        return self._native.causes()

    @property
    def transfers(self) -> list[str]:
        """The latest 1000 transfers as the monitor decoded them, oldest first."""
        return self._native.transfers()

    @property
    def now(self) -> float:
        """Simulated time in seconds."""
        return self._native.now() / SECOND

    def set_poll_ns(self, time: float) -> None:
        """What one turn of a polling loop takes: 100 ns on a new bench."""
        self._native.set_poll_time(nanoseconds(time, 1))

    def set_interrupt_latency_ns(self, time: float) -> None:
        """From an edge or a timer's end to its handler: 0 on a new bench."""
        self._native.set_latency(nanoseconds(time, 1))

    # For a driver that uses a serial port

    def serial(self, *arguments: Any, **settings: Any) -> Serial:
        """A port whose TX and RX are tied to the wire. It takes serial.Serial's arguments."""
        return Serial(self, *arguments, **settings)

    def sleep(self, seconds: float) -> None:
        self._native.wait(nanoseconds(seconds, SECOND))

    def monotonic_ns(self) -> int:
        """As micros(), in nanoseconds."""
        return self._native.read_clock()

    def patch(self, *modules: ModuleType) -> AbstractContextManager[None]:
        """Within `with`, these modules get this bench's port and time from `serial` and `time`."""
        return patched(self, modules)

    # For a driver that uses a pin

    def pull_low(self) -> None:
        self._native.drive(Drive.LOW)

    def release(self) -> None:
        self._native.drive(Drive.RELEASED)

    def drive_high(self) -> None:
        """A push-pull output, which overpowers the chip."""
        self._native.drive(Drive.HIGH)

    def read_pin(self) -> int:
        """0 or 1. Reading again with no time passed takes the time of a poll."""
        return int(self._native.read_pin())

    def micros(self) -> int:
        """The clock. Reading again with no time passed takes the time of a poll."""
        return self.monotonic_ns() // MICROSECOND

    def delay_us(self, time: float) -> None:
        self._native.wait(nanoseconds(time, MICROSECOND))

    def delay_ns(self, time: float) -> None:
        self._native.wait(nanoseconds(time, 1))

    def wait_for_pin(self, level: int, timeout_us: float) -> bool:
        """Sleeps until the line is at this level. False if it timed out."""
        return self._native.wait_for_pin(bool(level), nanoseconds(timeout_us, MICROSECOND))

    def on_edge(self, handler: Callable[[bool], object] | None) -> None:
        """Calls `handler` with the new level after every edge, during any later wait."""
        self._native.on_edge(handler)

    def after_us(self, time: float, handler: Callable[[], object]) -> int:
        """Calls `handler` once. Returns a number for cancel_timer()."""
        return self._native.after(nanoseconds(time, MICROSECOND), handler)

    def cancel_timer(self, timer: int) -> None:
        self._native.cancel(timer)

    def wait_for_interrupt(self, timeout_us: float) -> bool:
        """Sleeps until a handler has run. False if it timed out."""
        return self._native.wait_for_interrupt(nanoseconds(timeout_us, MICROSECOND))
