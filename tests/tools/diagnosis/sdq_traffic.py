"""Legal traffic between a host and one or several bq2023s."""

from dataclasses import dataclass, field
from random import Random

from scene import Habit, Host, Probe, Pulse, Role, Transfer, bits_of, log_uniform, random_byte

BAUD = 115200
RAM, LAST_ADDRESS, PAGE = 0xE0, 0x10F, 32
ROM_COMMANDS = {"read-rom": 0x33, "match": 0x55, "search": 0xF0, "skip": 0xCC}
PROGRAM = 0x5A


def crc8(data: bytes | list[int], crc: int = 0) -> int:
    for bit in bits_of(data):
        crc = crc >> 1 ^ (0x8C if (crc ^ bit) & 1 else 0)
    return crc


def random_rom(rng: Random) -> bytes:
    serial = rng.randbytes(rng.choice((3, 4, 6, 6))).ljust(6, b"\0")
    body = bytes([rng.choice((0x09, 0x09, rng.randrange(1, 256)))]) + serial
    return body + bytes([crc8(body)])


def uart_host(rng: Random, baud: int, error: float) -> Host:
    """Sends 0xFF for a 1, 0x00 or 0xC0 for a 0, and 0xF0 at 9600 baud for a reset."""
    bit = 1e6 / baud * error
    reset = 5e6 / 9600 * error
    idle = rng.choice((0, 0, bit, log_uniform(rng, 2, 150)))
    return Host(
        reset=Habit.exactly(reset),
        recovery=Habit.within(rng, reset, reset + 500),
        one=Habit.exactly(bit),
        zero=Habit.exactly(rng.choice((9, 9, 7)) * bit),
        strobe=Habit.exactly(bit),
        cycle=Habit.within(rng, 10 * bit + idle, 10 * bit + 1.2 * idle),
        baud=baud,
    )


def legal_host(rng: Random, probe: Probe, uart: bool) -> Host:
    if uart:
        return uart_host(rng, BAUD, rng.choice((1, rng.uniform(0.99, 1.02))))
    least = max(1, probe.shortest)
    one = Habit.within(rng, least, 15 - probe.lag)
    return Host(
        reset=Habit.within(rng, 480, rng.choice((520, 959 - 2 * probe.lag))),
        recovery=Habit.within(rng, 300 + probe.lag, rng.choice((500, 1000))),
        one=one,
        zero=Habit.within(rng, 60, rng.choice((70, 119 - probe.lag))),
        strobe=rng.choice((one, Habit.within(rng, least, 15 - probe.lag))),
        # Past 120 the rest is recovery, which has no maximum.
        cycle=Habit.within(rng, 61, rng.choice((80, 120, 120, 250))),
    )


@dataclass
class Device:
    rom: bytes = field(repr=False)
    wait: Habit
    presence: Habit
    hold: Habit
    memory: dict[int, int] = field(default_factory=dict, repr=False)


class SdqTraffic:
    def __init__(self, rng: Random, probe: Probe, host: Host, roms: list[bytes]) -> None:
        self.rng, self.host = rng, host
        self.recovery = max(1, probe.shortest) + probe.lag
        # A 0 that ends with the host's own pulse cannot be told from a 1.
        hold = min(max(15, host.strobe.most + probe.doubt), 30 - probe.lag)
        self.devices = [
            Device(
                rom,
                wait=Habit.within(rng, 15 + probe.lag, 60),
                presence=Habit.within(rng, 60, 240 - probe.lag),
                hold=Habit.within(rng, hold, 30 - probe.lag),
            )
            for rom in roms
        ]
        self.current = Transfer()
        self.device = self.devices[0]

    def __str__(self) -> str:
        return " ".join(map(repr, self.devices))

    def transfer(self, wanted: str) -> Transfer:
        """`wanted` is a ROM command, or nothing for any."""
        rng = self.rng
        self.current, self.device = Transfer(), rng.choice(self.devices)
        self.reset()
        if not wanted and rng.random() < 0.04:
            return self.current
        alone = ("skip", "skip", "skip", "skip", "read-rom", "read-rom")
        command = wanted or rng.choice(("match", "search", *(() if self.devices[1:] else alone)))
        self.select(command)
        if command in ("skip", "match") or rng.random() < 0.25:
            usual = (self.read, self.read, self.read, self.write, self.write)
            rng.choice((*usual, self.erase, self.profile))()
        return self.current

    def reset(self) -> None:
        rng = self.rng
        waits = [device.wait.draw(rng) for device in self.devices]
        ends = [w + d.presence.draw(rng) for w, d in zip(waits, self.devices, strict=True)]
        # Several devices' pulses join. Their sum is kept to what one device may send.
        start = min(waits)
        end = min(max(ends), start + max(device.presence.most for device in self.devices))
        rest = max(self.host.recovery.draw(rng) - end, self.recovery)
        self.current.pulses += [
            Pulse(Role.RESET, self.host.reset.draw(rng), start),
            Pulse(Role.PRESENCE, end - start, rest),
        ]

    def select(self, command: str) -> None:
        rom = self.device.rom
        self.send([ROM_COMMANDS[command]], "command")
        if command != "skip":
            self.current.rom = rom.hex().upper()
        if command == "read-rom":
            self.receive(rom, "rom")
        elif command == "match":
            self.send(rom, "match")
        elif command == "search":
            left = [(device, bits_of(device.rom)) for device in self.devices]
            for place, bit in enumerate(bits_of(rom)):
                for pulling in (0, 1):
                    self.read_slot([d for d, bits in left if bits[place] == pulling], "search")
                self.write_slot(bit, "search")
                left = [(device, bits) for device, bits in left if bits[place] == bit]

    def read(self) -> None:
        rng, transfer = self.rng, self.current
        by_page = rng.random() < 0.5
        near_page_end = rng.randrange(1, 9) * PAGE - rng.randint(1, 3)
        start = rng.choice((rng.randrange(0x100), near_page_end, rng.randint(0x101, LAST_ADDRESS)))
        count = rng.choice((1, 1, 2, 2, 3, 4, rng.randint(1, 12)))
        transfer.kind, transfer.address = "read", start
        self.send_and_check([0xC3 if by_page else 0xF0, start & 0xFF, start >> 8])
        block: list[int] = []
        for address in range(start, min(start + count, LAST_ADDRESS + 1)):
            byte = self.device.memory.setdefault(address, random_byte(rng))
            self.receive([byte], "data")
            transfer.data.append(byte)
            block.append(byte)
            if address == LAST_ADDRESS or (by_page and address % PAGE == PAGE - 1):
                self.receive([crc8(block)], "crc")
                block = []

    def write(self) -> None:
        rng, transfer, memory = self.rng, self.current, self.device.memory
        count = rng.choice((1, 1, 2, 3))
        start, mask = rng.choice((rng.randrange(RAM - 3), rng.randrange(RAM, 0xFE))), 0xFF
        if rng.random() < 0.2:
            count, (start, mask) = 1, rng.choice(((0x104, 0x7F), (0x105, 0x4E)))
        transfer.kind, transfer.address = "write", start
        for address in range(start, start + count):
            # Flash only loses bits.
            byte = random_byte(rng) & (memory.get(address, 0xFF) if address < RAM else mask)
            transfer.data.append(byte)
            if address == start:
                self.send_and_check([0x0F, start & 0xFF, start >> 8, byte])
            else:
                self.send([byte], "data")
                self.receive([crc8([byte], address & 0xFF)], "crc")
            if address < RAM:
                self.program(200)
            memory[address] = byte
            self.receive([byte], "data")

    def erase(self) -> None:
        start = self.rng.randrange(7) * PAGE
        self.current.kind, self.current.address = "erase", start
        self.send_and_check([0x40, start, 0])
        self.program(1500)
        self.device.memory.update(dict.fromkeys(range(start, start + PAGE), 0xFF))

    def profile(self) -> None:
        self.send([0x99], "data")
        self.receive([0x55], "data")

    def program(self, wait: float) -> None:
        self.send([PROGRAM], "data")
        self.current.pulses[-1].high += wait * self.rng.choice((1, self.rng.uniform(1, 2)))

    def send_and_check(self, data: list[int]) -> None:
        self.send(data, "data")
        self.receive([crc8(data)], "crc")

    def send(self, data: bytes | list[int], part: str) -> None:
        for bit in bits_of(data):
            self.write_slot(bit, part)

    def receive(self, data: bytes | list[int], part: str) -> None:
        for bit in bits_of(data):
            self.read_slot([] if bit else [self.device], part)

    def write_slot(self, bit: int, part: str) -> None:
        low = (self.host.one if bit else self.host.zero).draw(self.rng)
        self.current.pulses.append(Pulse(Role.WRITE, low, self.rest_of_slot(low), bit, part))

    def read_slot(self, pulling: list[Device], part: str) -> None:
        strobe = self.host.strobe.draw(self.rng)
        low = max([strobe] + [device.hold.draw(self.rng) for device in pulling])
        pulse = Pulse(Role.READ, low, self.rest_of_slot(low), int(not pulling), part, strobe)
        self.current.pulses.append(pulse)

    def rest_of_slot(self, low: float) -> float:
        return max(self.host.cycle.draw(self.rng) - low, self.recovery)
