"""What is drawn for one capture: the pulses on the wire and how they are recorded.

This folder is written from the datasheets and the manual, without sight of the decoder, and is
only a fair measure while it stays so. All times are in microseconds.
"""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random


class Unsuitable(Exception):
    """What was drawn could not show the fault, or could show another. Draw again."""


def require(condition: object) -> None:
    if not condition:
        raise Unsuitable


def log_uniform(rng: Random, least: float, most: float) -> float:
    return math.exp(rng.uniform(math.log(least), math.log(most)))


@dataclass
class Habit:
    """One of a host's or a device's times. Its jitter never leaves `least` to `most`."""

    usual: float
    least: float
    most: float

    @staticmethod
    def within(rng: Random, least: float, most: float) -> "Habit":
        """Anywhere in the range, and at one of its ends three times in ten."""
        most = max(least, most)
        usual = rng.choice((least, most)) if rng.random() < 0.3 else rng.uniform(least, most)
        jitter = rng.choice((0, 0.002 * usual, 0.02 * usual, 0.05 * usual, 0.5, 1.5))
        return Habit(usual, max(least, usual - jitter), min(most, usual + jitter))

    @staticmethod
    def exactly(time: float) -> "Habit":
        return Habit(time, time, time)

    def draw(self, rng: Random) -> float:
        return rng.uniform(self.least, self.most)

    def __repr__(self) -> str:
        return f"{self.least:.1f}-{self.most:.1f}"


class Role(Enum):
    RESET = auto()  # or an HDQ break
    PRESENCE = auto()
    WRITE = auto()
    READ = auto()  # an SDQ read slot: the host starts it, and the device holds a 0
    ANSWER = auto()  # a bit from an HDQ device
    STRAY = auto()


@dataclass
class Pulse:
    role: Role
    low: float
    high: float  # until the next pulse
    bit: int = 0
    part: str = ""  # of the transfer, such as "command" or "crc"
    strobe: float = 0  # the host's share of a read slot
    volts: float | None = None  # if it does not reach the usual low level

    @property
    def by_device(self) -> bool:
        held = self.role is Role.READ and self.bit == 0
        return held or self.role in (Role.PRESENCE, Role.ANSWER)

    def move_rise(self, low: float, least_high: float) -> None:
        """Changes the low time. The next pulse moves only if it has to."""
        self.low, self.high = low, max(least_high, self.low + self.high - low)


@dataclass
class Transfer:
    pulses: list[Pulse] = field(default_factory=list)
    kind: str = "other"
    address: int | None = None
    data: list[int] = field(default_factory=list)
    rom: str | None = None
    cut: bool = False  # the capture starts or ends within it

    def having(self, role: Role) -> list[Pulse]:
        return [pulse for pulse in self.pulses if pulse.role is role]

    def index(self, pulse: Pulse) -> int:
        return next(at for at, other in enumerate(self.pulses) if other is pulse)

    def silence(self, start: int = 0) -> None:
        """Takes the device off the wire from this pulse on."""
        kept = self.pulses[:start]
        for pulse in self.pulses[start:]:
            if pulse.role in (Role.PRESENCE, Role.ANSWER):
                kept[-1].high += pulse.low + pulse.high
                continue
            if pulse.role is Role.READ:
                pulse.bit = 1
                pulse.move_rise(pulse.strobe, 0)
            kept.append(pulse)
        self.pulses = kept


@dataclass
class Probe:
    format: str
    sample: float  # the time between samples
    tau: float = 0  # of the RC rise, in an analog capture
    low_v: float = 0
    high_v: float = 0
    noise_v: float = 0  # peak
    inverted: bool = False

    @property
    def analog(self) -> bool:
        return self.format == "analog"

    @property
    def shortest(self) -> float:
        """The shortest low or high that is sure to be seen."""
        return 2 * self.sample + 3 * self.tau if self.analog else self.sample

    @property
    def lag(self) -> float:
        """How much later than its release a pulse can be seen to end, at any sane threshold."""
        return 2 * self.tau

    @property
    def doubt(self) -> float:
        """How far past a limit a time must be, for the capture to prove it."""
        return 2 * self.sample + self.lag + 1


@dataclass
class Host:
    reset: Habit
    recovery: Habit  # after a reset or break
    one: Habit
    zero: Habit
    strobe: Habit
    cycle: Habit
    baud: int = 0  # of the UART that makes the pulses


@dataclass
class Scene:
    chip: str
    probe: Probe
    host: Host
    transfers: list[Transfer]
    lead: float  # the rest before the first pulse
    notes: list[str]
    flags: list[str] = field(default_factory=list)

    @property
    def hdq(self) -> bool:
        return self.chip != "bq2023"

    @property
    def whole(self) -> list[Transfer]:
        return [transfer for transfer in self.transfers if not transfer.cut]

    @property
    def pulses(self) -> list[Pulse]:
        return [pulse for transfer in self.transfers for pulse in transfer.pulses]

    def having(self, role: Role, bit: int | None = None) -> list[Pulse]:
        return [p for p in self.pulses if p.role is role and bit in (None, p.bit)]

    def shows(self, role: Role, bit: int | None = None) -> bool:
        return any(bit in (None, p.bit) for whole in self.whole for p in whole.having(role))


def bits_of(data: bytes | list[int]) -> list[int]:
    return [byte >> place & 1 for byte in data for place in range(8)]


def random_byte(rng: Random) -> int:
    """Registers hold 0x00 and 0xFF more often than chance."""
    return rng.choice((0x00, 0xFF)) if rng.random() < 0.2 else rng.randrange(256)


@dataclass
class Faulty:
    scene: Scene
    what: str
    also_right: tuple[str, ...] = ()  # causes that would leave the same capture
