"""An HDQ driver for a serial adapter with TX and RX tied to the wire. It knows nothing of bqemu."""

import time

import serial

ONE, ZERO, LEAST_ONE = 0xFE, 0xC0, 0xF8
WRITE = 0x80


class Gauge:
    def __init__(self, device: str) -> None:
        self.port = serial.Serial(device, 57600, stopbits=serial.STOPBITS_TWO, timeout=0.1)

    def _send(self, *values: int) -> None:
        self.port.break_condition = True
        time.sleep(0.001)
        self.port.break_condition = False
        time.sleep(0.001)
        self.port.reset_input_buffer()
        characters = bytes(ONE if value >> i & 1 else ZERO for value in values for i in range(8))
        self.port.write(characters)
        self.port.read(len(characters))  # the echo

    def read(self, address: int) -> int:
        self._send(address)
        answer = self.port.read(8)
        if len(answer) < 8:
            raise TimeoutError("the gauge does not answer")
        return sum((character >= LEAST_ONE) << i for i, character in enumerate(answer))

    def write(self, address: int, value: int) -> None:
        self._send(address | WRITE, value)

    def read_counter(self, address: int) -> int:
        """The low byte counts only if the high byte is the same before and after it."""
        while True:
            high, low = self.read(address + 1), self.read(address)
            if self.read(address + 1) == high:
                return high << 8 | low
