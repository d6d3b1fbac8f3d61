"""Draws a bus pulse by pulse, from the protocols alone. Times are in microseconds."""

import math
import random

ROM = bytes.fromhex("09A1B2C3D4E5F67E")


def bits_of(data):
    return [byte >> bit & 1 for byte in data for bit in range(8)]


class Wire:
    def __init__(self):
        self.lows, self.now = [], 1000.0

    def pulse(self, low, period):
        self.lows.append((self.now, self.now + low))
        self.now += period
        return self

    def idle(self, time):
        self.now += time
        return self

    def levels(self):
        """(time, level) at each change. Lows that overlap are one."""
        merged = []
        for fall, rise in sorted(self.lows):
            if merged and fall <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], rise)
            else:
                merged.append([fall, rise])
        return [(0, 1), *((time, level) for low in merged for level, time in enumerate(low))]

    def csv(self):
        rows = [*self.levels(), (self.now + 2000, self.levels()[-1][1])]
        return "Time [us],dq\n" + "".join(f"{time:.3f},{level}\n" for time, level in rows)

    def volts(self, high=3.3, tau=0.5, noise=0.03, step=1.0, seed=1):
        """(seconds, volts) behind a pull-up with this time constant."""
        rng, changes, index, volts = random.Random(seed), self.levels(), 0, high
        for sample in range(int((self.now + 1000) / step)):
            while index + 1 < len(changes) and changes[index + 1][0] <= sample * step:
                index += 1
            volts = high + (volts - high) * math.exp(-step / tau) if changes[index][1] else 0.1
            yield sample * step * 1e-6, volts + rng.gauss(0, noise)


class Sdq(Wire):
    def reset(self, presence_after=30):
        self.pulse(500, 500)
        if presence_after is not None:
            self.lows.append((self.now + presence_after, self.now + presence_after + 120))
        return self.idle(500)

    def slots(self, bits, zero):
        for bit in bits:
            self.pulse(6 if bit else zero, max(70, zero + 5))
        return self

    def send(self, data):
        return self.slots(bits_of(data), 62)

    def answer(self, data, zero=28):
        return self.slots(bits_of(data), zero)

    def read_rom(self, rom=ROM, zero=28):
        return self.reset().send(b"\x33").answer(rom, zero)

    def search(self, rom=ROM, fork_at=None):
        """At a false fork the host takes the 0, which the only device does not have."""
        self.reset().send(b"\xf0")
        for index, bit in enumerate(bits_of(rom)):
            if index == fork_at:
                return self.slots([0, 0], 28).slots([0], 62).slots([1, 1], 28)
            self.slots([bit, 1 - bit], 28).slots([bit], 62)
        return self


class Hdq(Wire):
    def bits(self, data, cycle=200):
        for bit in bits_of(data):
            self.pulse(40 if bit else 120, cycle)
        return self

    def read(self, address, value):
        self.pulse(200, 250).bits([address]).idle(100)
        return self.bits([] if value is None else [value], 205).idle(3000)

    def write(self, address, value):
        return self.pulse(200, 250).bits([address | 0x80, value]).idle(3000)
