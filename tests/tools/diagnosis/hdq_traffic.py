"""Legal traffic between a host and a bq2019 or a bq2016."""

from random import Random

from scene import Habit, Host, Probe, Pulse, Role, Transfer, bits_of, log_uniform, random_byte

BAUD = 57600
FCMD = 0x62
READABLE = {
    "bq2019": [*range(0x71), *range(0x75, 0x80)] + 4 * [*range(0x60, 0x6F)],
    "bq2016": [1, 2, 3, *range(5, 0x0D), *range(0x0F, 0x16), 0x18, 0x4C],
}
# Each address with its bits that are not reserved.
WRITABLE = {
    "bq2019": [(0x63, 0x7F), (0x64, 0xFE), (0x6F, 0xFF), (0x70, 0x3F), (FCMD, 0xFF)]
    + [(address, 0xFF) for address in range(0, 0x20, 5)],
    "bq2016": [(0x03, 0xFF), (0x05, 0xFF), (0x0A, 0x3F), (0x0B, 0xFF), (0x0F, 0xFF)],
}


def uart_host(rng: Random, baud: int, error: float) -> Host:
    """Sends 0xFE for a 1 and 0xC0 for a 0, as 8N2, and 0x00 at a lower rate for a break."""
    bit = 1e6 / baud * error
    break_bit = 1e6 / rng.choice([rate for rate in (4800, 9600, 19200, 38400) if rate < baud])
    idle = rng.choice((0, 0, bit, log_uniform(rng, 2, 150)))
    return Host(
        reset=Habit.exactly(9 * break_bit * error),
        recovery=Habit.within(rng, 2 * break_bit, 2 * break_bit + 500),
        one=Habit.exactly(2 * bit),
        zero=Habit.exactly(7 * bit),
        strobe=Habit.exactly(0),
        cycle=Habit.within(rng, 11 * bit + idle, 11 * bit + 1.2 * idle),
        baud=baud,
    )


def legal_host(rng: Random, chip: str, probe: Probe, uart: bool) -> Host:
    if uart:
        return uart_host(rng, BAUD, rng.choice((1, rng.uniform(0.996, 1.02))))
    # The bq2016 takes any start of a bit, and a shorter 0.
    one, zero = (32.0, 100) if chip == "bq2019" else (rng.choice((max(1, probe.shortest), 32)), 90)
    return Host(
        reset=Habit.within(rng, 190, rng.choice((250, 250, 1000, 3000))),
        recovery=Habit.within(rng, 40 + probe.lag, rng.choice((70, 70, 600))),
        one=Habit.within(rng, one, 50 - probe.lag),
        zero=Habit.within(rng, zero, 145 - probe.lag),
        strobe=Habit.exactly(0),
        cycle=Habit.within(rng, 190, rng.choice((260, 260, 600))),
    )


class HdqTraffic:
    def __init__(self, rng: Random, chip: str, probe: Probe, host: Host) -> None:
        self.rng, self.chip, self.host = rng, chip, host
        self.one = Habit.within(rng, 32, 50 - probe.lag)
        self.zero = Habit.within(rng, 80, 145 - probe.lag)
        self.cycle = Habit.within(rng, 190, 250)
        # The bq2016's table has 320 as its minimum and its siblings' as their maximum.
        self.response = Habit.within(rng, 190 if chip == "bq2019" else 320, 320)
        self.memory: dict[int, int] = {}

    def __str__(self) -> str:
        return f"device one={self.one} zero={self.zero} cycle={self.cycle} response={self.response}"

    def transfer(self, wanted: str, with_break: bool) -> Transfer:
        rng = self.rng
        transfer = Transfer(kind=wanted or rng.choice(("read", "read", "write")))
        if with_break:
            reset = self.host.reset.draw(rng)
            transfer.pulses.append(Pulse(Role.RESET, reset, self.host.recovery.draw(rng)))
        if transfer.kind == "read":
            self.read(transfer)
        else:
            self.write(transfer)
        return transfer

    def read(self, transfer: Transfer) -> None:
        rng = self.rng
        address = rng.choice(READABLE[self.chip])
        transfer.address = address
        transfer.data = [self.memory.setdefault(address, random_byte(rng))]
        self.send(transfer, address, "command")
        last = transfer.pulses[-1]
        last.high = self.response.draw(rng) - last.low
        for bit in bits_of(transfer.data):
            low = (self.one if bit else self.zero).draw(rng)
            transfer.pulses.append(Pulse(Role.ANSWER, low, self.cycle.draw(rng) - low, bit))

    def write(self, transfer: Transfer) -> None:
        address, mask = self.rng.choice(WRITABLE[self.chip])
        value = random_byte(self.rng) & mask
        if address == FCMD:
            value = self.rng.choice((0x0F, 0x40, 0x41, 0x42, 0x45, 0x48))
        transfer.address, transfer.data = address, [value]
        self.send(transfer, 0x80 | address, "command")
        self.send(transfer, value, "data")
        if address == FCMD:
            transfer.pulses[-1].high += 1520  # the longest flash operation
        else:
            self.memory[address] = value

    def send(self, transfer: Transfer, byte: int, part: str) -> None:
        for bit in bits_of([byte]):
            low = (self.host.one if bit else self.host.zero).draw(self.rng)
            high = self.host.cycle.draw(self.rng) - low
            transfer.pulses.append(Pulse(Role.WRITE, low, high, bit, part))
