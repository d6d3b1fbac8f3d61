"""HDQ and 1-Wire hosts on a serial port, as a user's program would have them."""

import os
import select
import termios
import tty


class Port:
    def __init__(self, path):
        self.descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.descriptor, termios.TCSANOW)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.descriptor)

    def send(self, speed, data, stop_bits=1):
        settings = termios.tcgetattr(self.descriptor)
        settings[2] = settings[2] & ~termios.CSTOPB | (termios.CSTOPB if stop_bits == 2 else 0)
        settings[4] = settings[5] = speed
        termios.tcsetattr(self.descriptor, termios.TCSANOW, settings)
        os.write(self.descriptor, bytes(data))

    def receive(self, count):
        data = b""
        while len(data) < count:
            assert select.select([self.descriptor], [], [], 30)[0], f"only {data!r} came"
            data += os.read(self.descriptor, count - len(data))
        return data


def frames(data, one, zero):
    return [one if byte >> bit & 1 else zero for byte in data for bit in range(8)]


def from_bits(bits):
    return bytes(
        sum(bit << place for place, bit in enumerate(bits[at : at + 8]))
        for at in range(0, len(bits), 8)
    )


class Hdq(Port):
    def transfer(self, *data):
        self.send(termios.B9600, [0x00])  # the break
        assert self.receive(1) == b"\x00"
        sent = frames(data, 0xFE, 0xC0)
        self.send(termios.B57600, sent, stop_bits=2)
        assert self.receive(len(sent)) == bytes(sent)

    def write(self, address, value):
        self.transfer(address | 0x80, value)

    def read(self, address):
        self.transfer(address)
        return from_bits([frame > 0xF8 for frame in self.receive(8)])[0]


class OneWire(Port):
    def reset(self):
        self.send(termios.B9600, [0xF0])
        return self.receive(1) != b"\xf0"

    def exchange(self, data):
        self.send(termios.B115200, frames(data, 0xFF, 0x00))
        return from_bits([frame == 0xFF for frame in self.receive(8 * len(data))])
