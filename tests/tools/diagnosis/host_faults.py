"""Faults of the host's pulses. Each function draws a scene and puts one fault into it."""

from random import Random

import hdq_traffic
import sdq_traffic
from legal_scenes import ANY, HDQ, SDQ, Needs, draw_scene
from scene import Faulty, Role, Scene, log_uniform, require

BAUDS = (9600, 14400, 19200, 28800, 38400, 57600, 76800, 115200, 230400)
NO_CAUSE = ""
# The datasheets' ranges for the host's lows. A reset's is under None.
HDQ_LOWS = {1: (32, 50), 0: (100, 145), None: (190, 1e9)}
SDQ_LOWS = {1: (1, 15), 0: (60, 120), None: (480, 960)}
NOT_BQ2016 = ("bq2019", "bq2023")  # whose 1 has no minimum to break


def fits(one: float, zero: float, hdq: bool) -> bool:
    """Whether these are, within a tenth, a bus's 1 and 0."""
    lows = HDQ_LOWS if hdq else SDQ_LOWS
    return all(0.9 * lows[bit][0] <= t <= 1.1 * lows[bit][1] for bit, t in ((1, one), (0, zero)))


def like_a_uart(one: float, zero: float) -> bool:
    return any(
        abs(one * baud / 1e6 / ones - 1) < 0.08 and abs(zero * baud / 1e6 / zeros - 1) < 0.08
        for baud in BAUDS
        for ones, zeros in ((2, 7), (1, 9), (1, 7))
    )


def let_device_react(scene: Scene, one: float, zero: float, reset: float) -> None:
    """A device that cannot tell the host's 1, 0 and reset apart sends no data."""
    understood = one < 70 < zero < 170 < reset if scene.hdq else one < 27 and 33 < zero < 400
    for transfer in scene.transfers:
        if not scene.hdq and reset < 400:
            transfer.silence()
        elif not understood:
            transfer.silence(0 if scene.hdq else 2)
    require(min(min(p.low, p.high) for p in scene.pulses) >= scene.probe.shortest)


def wrong_baud(rng: Random) -> Faulty:
    chips, right = rng.choice(((HDQ, hdq_traffic.BAUD), (SDQ, sdq_traffic.BAUD)))
    baud = rng.choice([rate for rate in BAUDS if rate != right])
    scene = draw_scene(rng, Needs(chips, sdq="skip", alone=True, baud=baud, analog=False))
    one, zero = scene.host.one.usual, scene.host.zero.usual
    # Some wrong rates still make legal pulses, of this bus or of the other.
    require(not fits(one, zero, hdq=True) and not fits(one, zero, hdq=False))
    # The bq2016 takes a 1 of any shortness and a 0 from 90, so at 76800 only the cycle can be out.
    if scene.chip == "bq2016" and one <= 50 and 90 <= zero <= 145:
        require(scene.host.cycle.most < 190 - scene.probe.doubt)
    require(scene.shows(Role.WRITE, 1))
    let_device_react(scene, one, zero, scene.host.reset.usual)
    return Faulty(scene, f"{baud} baud")


def scale_lows(scene: Scene, factors: dict[int | None, float]) -> tuple[float, float, float]:
    """Scales the host's 1s, 0s or resets, and returns how long each of the three is then."""
    for bit, factor in factors.items():
        role = Role.RESET if bit is None else Role.WRITE
        require(scene.shows(role, bit))
        for pulse in scene.having(role, bit):
            if bit is None:
                pulse.low *= factor
            else:
                pulse.move_rise(pulse.low * factor, min(pulse.high, 40))
    host = scene.host
    return (
        host.one.usual * factors.get(1, 1),
        host.zero.usual * factors.get(0, 1),
        host.reset.usual * factors.get(None, 1),
    )


def set_low(scene: Scene, bit: int | None, low: float) -> tuple[float, float, float]:
    habit = {1: scene.host.one, 0: scene.host.zero, None: scene.host.reset}[bit]
    require(habit.most - habit.least < 0.11 * habit.usual)  # scaled jitter could reach the limit
    return scale_lows(scene, {bit: low / habit.usual})


def wrong_clock(rng: Random, scene: Scene) -> tuple[str, tuple[float, float, float]]:
    factor = rng.choice((0.25, 0.5, 2, 4, rng.uniform(0.3, 0.6), rng.uniform(1.7, 3)))
    host, lows = scene.host, HDQ_LOWS if scene.hdq else SDQ_LOWS
    one, zero = host.one.usual * factor, host.zero.usual * factor
    require(not lows[0][0] / 1.5 < zero < lows[0][1] * 1.5 and scene.shows(Role.WRITE, 1))
    pulses = scene.pulses
    for pulse, following in zip(pulses, [*pulses[1:], pulses[0]], strict=True):
        period = (pulse.low + pulse.high) * factor
        if pulse.role is Role.READ:
            pulse.strobe *= factor
            pulse.low = max(pulse.strobe, 0 if pulse.bit else pulse.low)
        elif not pulse.by_device:
            pulse.low *= factor
        if pulse.role is Role.PRESENCE:
            pulse.high = max(period - pulse.low, pulse.high * factor)
        elif Role.ANSWER not in (pulse.role, following.role) and following.role != Role.PRESENCE:
            pulse.high = period - pulse.low
    return f"every time x {factor:.2f}", (one, zero, host.reset.usual * factor)


def host_timing(rng: Random) -> Faulty:
    """Far out: half as much again as a limit, or two thirds of it."""
    scene = draw_scene(rng, Needs(NOT_BQ2016, sdq="skip", alone=True, uart=False))
    if rng.random() < 0.5:
        what, (one, zero, reset) = wrong_clock(rng, scene)
    else:
        hdq = ((1, 76, 85), (0, 58, 66), (0, 220, 300))
        sdq = ((1, 23, 45), (0, 24, 40), (0, 180, 350), (None, 180, 320))
        bit, least, most = rng.choice(hdq if scene.hdq else sdq)
        low = rng.uniform(least, most)
        one, zero, reset = set_low(scene, bit, low)
        what = f"the host's {'reset' if bit is None else bit} is {low:.1f}"
        require(zero > 1.3 * one)
    require(not fits(one, zero, not scene.hdq))  # or it is a good host of the other bus
    let_device_react(scene, one, zero, reset)
    # A delay loop can happen to make the very pulses of a UART.
    return Faulty(scene, what, ("wrong-baud",) if like_a_uart(one, zero) else ())


def slight_host_timing(rng: Random) -> Faulty:
    """The device still understands. The manual promises a warning for this, and no cause."""
    scene = draw_scene(rng, Needs(NOT_BQ2016, sdq="skip", alone=True, uart=False))
    hdq = ((1, 18, 32), (1, 66, 50), (0, 78, 100), (0, 168, 145), (None, 172, 190))
    sdq = ((1, 24, 15), (0, 42, 60), (0, 170, 120), (None, 410, 480), (None, 1400, 960))
    bit, farthest, limit = rng.choice(hdq if scene.hdq else sdq)
    margin = scene.probe.doubt + 0.06 * limit
    require(abs(farthest - limit) > margin)
    low = rng.uniform(farthest, limit + (margin if farthest > limit else -margin))
    one, zero, _ = set_low(scene, bit, low)
    what = f"the host's {'reset' if bit is None else bit} is {low:.1f}"
    return Faulty(scene, what, (NO_CAUSE, *(["wrong-baud"] if like_a_uart(one, zero) else [])))


def stretched_slot(rng: Random) -> Faulty:
    """An interrupt keeps the pin low. A 1 that becomes a legal 0 shows nothing, and is avoided."""
    scene = draw_scene(rng, Needs(ANY, hdq="write", sdq="match", uart=False))
    transfer = rng.choice([t for t in scene.whole if t.pulses[2:] and not t.having(Role.ANSWER)])
    pulse = rng.choice([p for p in transfer.pulses if p.role in (Role.WRITE, Role.READ)])
    place, doubt = transfer.index(pulse), scene.probe.doubt
    if scene.hdq and pulse.part == "data" and pulse is not transfer.pulses[-1]:
        # It can pass for a break, if a real one follows to put the device in step again.
        later = scene.transfers[[t is transfer for t in scene.transfers].index(True) + 1 :]
        in_step = not later or later[0].having(Role.RESET)
        low = log_uniform(rng, 160, 900 if in_step else 168)
    elif scene.hdq:
        low = rng.uniform(60, 68) if pulse.bit else rng.uniform(158, 168)
    elif pulse.role is Role.READ:
        require(pulse.bit == 0 and pulse.part != "search")
        low = log_uniform(rng, 70, 380)
    elif pulse.bit and pulse.part in ("command", "match") and rng.random() < 0.7:
        low = rng.choice((rng.uniform(33, 52), log_uniform(rng, 135, 380)))
        transfer.silence(place)  # the device took a 0, and is not selected
    else:
        low = rng.uniform(20, 27) if pulse.bit else log_uniform(rng, 135, 380)
    require(low > 1.3 * pulse.low + doubt)
    require(not scene.hdq or low > (145 if low > 100 else 50) + doubt)
    what = f"pulse {place} of a transfer, a {pulse.bit} of {pulse.low:.1f}, lasts {low:.1f}"
    pulse.low = low
    return Faulty(scene, what)


def merged_slots(rng: Random) -> Faulty:
    """SDQ only: an HDQ 0 leaves at least 45 us of its cycle."""
    scene = draw_scene(rng, Needs(SDQ, sdq=rng.choice(("skip", "match")), alone=True, uart=False))
    host, probe = scene.host, scene.probe
    recovery = max(1, probe.shortest) + probe.lag + rng.uniform(0, 2)
    for pulse in scene.having(Role.WRITE, 0):
        if pulse.high < 200:  # not a wait for the flash
            pulse.high = recovery
    # A 0 that swallows a 1 shows only if it stands out from the other 0s.
    clear_one = host.one.least > 2 * (host.zero.most - host.zero.least) + 2 * probe.doubt
    bit = int(clear_one and rng.random() < 0.3)
    count = rng.choice((1, 1, 1, 2, 3))
    for _ in range(count):
        transfer = rng.choice(scene.whole)
        places = [
            place
            for place, (a, b) in enumerate(zip(transfer.pulses, transfer.pulses[1:], strict=False))
            if a.role is b.role is Role.WRITE and (a.bit, b.bit) == (0, bit)
            if a.high == recovery and max(a.low, b.low) <= host.zero.most
        ]
        require(places)
        place = rng.choice(places)
        first, second = transfer.pulses[place], transfer.pulses.pop(place + 1)
        first.low, first.high = first.low + recovery + second.low, second.high
        # The device loses the bit too, unless its threshold is below the probe's.
        if bit == 0 and first.part in ("command", "match") and rng.random() < 0.5:
            transfer.silence(place)
    return Faulty(scene, f"{count} x a 0 runs into a {bit}; the recovery is {recovery:.1f}")


def wrong_bus(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(NOT_BQ2016, hdq="read", sdq="skip", alone=True))
    scene.flags = ["--bus", "sdq" if scene.hdq else "hdq"]
    return Faulty(scene, "the flag names the other bus")
