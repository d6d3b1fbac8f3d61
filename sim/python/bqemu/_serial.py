from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _native
from ._time import SECOND, nanoseconds

if TYPE_CHECKING:
    from ._bench import Bench

    class SerialException(OSError): ...

else:
    try:
        from serial import SerialException  # so that a driver's `except` clauses hold
    except ImportError:

        class SerialException(OSError):
            """As pyserial's."""


_LONGEST_SILENCE_S = 60
_ANSWER_TIME_S = 1e-3  # a chip has started its next bit by then
_SETTINGS = (
    *("baudrate", "bytesize", "parity", "stopbits", "xonxoff", "dsrdtr", "rtscts"),
    *("timeout", "write_timeout", "inter_byte_timeout"),
)
_Value = TypeVar("_Value")


class _FormatSetting(Generic[_Value]):
    """An attribute of the port that takes effect when it is set."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, port: Serial, owner: type | None = None) -> _Value:
        value: _Value = port._format[self._name]
        return value

    def __set__(self, port: Serial, value: _Value) -> None:
        changed: dict[str, Any] = port._format | {self._name: value}
        if port.is_open:
            port._apply(**changed)
        port._format = changed


class Serial:
    """pyserial's Serial in simulated time, with TX and RX tied to a bench's wire.

    A write returns when its last stop bit is over, and its echo is then there to read. A bench has
    one UART, which all its ports share. Flow control and the modem lines do nothing.
    """

    baudrate = _FormatSetting[int]()
    bytesize = _FormatSetting[int]()
    parity = _FormatSetting[str]()
    stopbits = _FormatSetting[float]()

    def __init__(
        self,
        bench: Bench,
        port: str | None = None,
        baudrate: int = 9600,
        bytesize: int = 8,
        parity: str = "N",
        stopbits: float = 1,
        timeout: float | None = None,
        xonxoff: bool = False,
        rtscts: bool = False,
        write_timeout: float | None = None,
        dsrdtr: bool = False,
        inter_byte_timeout: float | None = None,
        exclusive: bool | None = None,
        *,
        writeTimeout: float | None = None,
        interCharTimeout: float | None = None,
        do_not_open: bool = False,
    ) -> None:
        if port is not None and not isinstance(port, str):
            raise _native.InputError(f"the port's name comes first: try baudrate={port!r}")
        self._bench = bench
        self._format: dict[str, Any] = dict(
            baudrate=baudrate, bytesize=bytesize, parity=parity, stopbits=stopbits
        )
        self._breaking = False
        self._descriptor: int | None = None
        self.port = self.name = self.portstr = port or "bqemu"
        self.timeout = timeout
        self.write_timeout = write_timeout or writeTimeout
        self.inter_byte_timeout = inter_byte_timeout or interCharTimeout
        self.xonxoff, self.rtscts, self.dsrdtr, self.exclusive = xonxoff, rtscts, dsrdtr, exclusive
        self.dtr = self.rts = self.cts = self.dsr = self.cd = True
        self.ri = False
        self.out_waiting = 0
        self.is_open = False
        if not do_not_open:
            self.open()

    def _apply(self, baudrate: int, bytesize: int, parity: str, stopbits: float) -> None:
        if parity not in _native.Parity.__members__:
            raise _native.InputError(f"a parity is N, O, E, M or S, not {parity!r}")
        self._bench._native.open_uart(int(baudrate), stopbits, bytesize, _native.Parity[parity])

    @property
    def _uart(self) -> _native.Bench:
        if not self.is_open:
            raise SerialException("the port is not open")
        self._apply(**self._format)  # another port may have used the UART since
        return self._bench._native

    def open(self) -> None:
        self._apply(**self._format)
        self.is_open = True
        self.reset_input_buffer()

    def close(self) -> None:
        if self.is_open and not self._bench._native.closed():
            self._bench._native.close_uart()
        self.is_open = self._breaking = False

    @property
    def closed(self) -> bool:
        return not self.is_open

    def __enter__(self) -> Serial:
        if not self.is_open:
            self.open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def fileno(self) -> int:
        """An empty file, for drivers that lock their port. select() always finds it ready."""
        if self._descriptor is None:
            self._descriptor = os.memfd_create("bqemu-port")
            weakref.finalize(self, os.close, self._descriptor)
        return self._descriptor

    def get_settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _SETTINGS}

    def apply_settings(self, settings: dict[str, Any]) -> None:
        for name in settings.keys() & _SETTINGS:
            setattr(self, name, settings[name])

    def write(self, data: bytes | bytearray | memoryview | Iterable[int]) -> int:
        data = bytes(data)
        self._uart.write_uart(data)
        return len(data)

    def flush(self) -> None:
        """A write leaves nothing to wait for."""

    reset_output_buffer = cancel_read = cancel_write = flush

    @property
    def break_condition(self) -> bool:
        """Setting it takes the time of one character, whichever way."""
        return self._breaking

    @break_condition.setter
    def break_condition(self, on: bool) -> None:
        self._uart.set_uart_break(bool(on))
        self._breaking = bool(on)

    def send_break(self, duration: float = 0.25) -> None:
        end = self._bench.now + duration
        self.break_condition = True
        self._bench.sleep(max(end - self._bench.now, 0))
        self.break_condition = False

    def _read_while(self, wants_more: Callable[[bytes], bool]) -> bytes:
        uart, data = self._uart, b""
        limit = _LONGEST_SILENCE_S if self.timeout is None else self.timeout
        end = uart.now() + nanoseconds(limit, SECOND)
        while wants_more(data):
            patience = max(end - uart.now(), 0)
            between_bytes = self.inter_byte_timeout if data else None
            if between_bytes is not None:
                patience = min(patience, nanoseconds(between_bytes, SECOND))
            if byte := uart.read_uart(1, patience):
                data += byte
            elif self.timeout is None and between_bytes is None:
                raise SerialException(
                    f"this read would never end: it has {len(data)} bytes after "
                    f"{_LONGEST_SILENCE_S} s of simulated time, and the port has no timeout"
                )
            else:
                break
        return data

    def read(self, size: int = 1) -> bytes:
        return self._read_while(lambda data: len(data) < size)

    def readinto(self, buffer: bytearray | memoryview) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def read_until(self, expected: bytes = b"\n", size: int | None = None) -> bytes:
        return self._read_while(lambda data: not data.endswith(expected) and len(data) != size)

    def readline(self, size: int = -1) -> bytes:
        return self.read_until(b"\n", size)

    def read_all(self) -> bytes:
        return self.read(self.in_waiting)

    @property
    def in_waiting(self) -> int:
        """Asking waits until no byte has come for 1 ms, as a real sleep passes no time here."""
        uart, count = self._uart, -1
        while count != uart.uart_received():
            count = uart.uart_received()
            self._bench.sleep(_ANSWER_TIME_S)
        return count

    def reset_input_buffer(self) -> None:
        if count := self._uart.uart_received():
            self._uart.read_uart(count, 0)

    # The names of pyserial 2, which many drivers still use.

    flushInput, flushOutput, sendBreak = reset_input_buffer, flush, send_break

    def inWaiting(self) -> int:
        return self.in_waiting

    def isOpen(self) -> bool:
        return self.is_open

    def setBreak(self, value: bool = True) -> None:
        self.break_condition = value

    def setDTR(self, value: bool = True) -> None:
        self.dtr = value

    def setRTS(self, value: bool = True) -> None:
        self.rts = value
