"""Faults of the device's pulses and of the data. Each function draws a scene with one of them."""

from dataclasses import replace
from random import Random

from legal_scenes import FRAMING_PAUSE, HDQ, SDQ, Needs, draw_scene
from scene import Faulty, Pulse, Role, Scene, Transfer, bits_of, log_uniform, require
from sdq_traffic import crc8, random_rom


def before(scene: Scene, role: Role) -> list[Pulse]:
    """The host's pulses that the device's pulses of this role follow."""
    pairs = zip(scene.pulses, scene.pulses[1:], strict=False)
    return [first for first, second in pairs if second.role is role and first.role is not role]


def with_part(rng: Random, scene: Scene, part: str) -> tuple[Transfer, list[Pulse]]:
    found = [(whole, [p for p in whole.pulses if p.part == part]) for whole in scene.whole]
    found = [(transfer, pulses) for transfer, pulses in found if pulses]
    require(found)
    return rng.choice(found)


def set_bits(rng: Random, scene: Scene, pulses: list[Pulse], bits: list[int]) -> None:
    """Makes SDQ slots carry other bits, in the timing that their sender has elsewhere."""
    zeros = scene.having(pulses[0].role, 0)
    require(zeros)
    lows = [zero.low for zero in zeros]
    for pulse, bit in zip(pulses, bits, strict=True):
        if pulse.bit != bit:
            one = pulse.strobe or scene.host.one.draw(rng)
            pulse.bit = bit
            pulse.move_rise(one if bit else rng.choice(lows), min(zero.high for zero in zeros))


def no_device(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(hdq="read", sdq="match"))
    gone_from = rng.randrange(len(scene.transfers)) if rng.random() < 0.25 else 0
    gives_up = not scene.hdq and rng.random() < 0.3
    # The host waits longer than the latest answer that the manual knows, 950 us.
    time_out = log_uniform(rng, 500, 1500 if scene.probe.format in ("analog", "sigrok") else 20000)
    silent = scene.transfers[gone_from:]
    shown = [t for t in silent if not t.cut and (t.kind == "read" or not scene.hdq)]
    # With neither a break nor a rest before them, a read's eight pulses are also the data of a
    # legal write that began before the recording: a host may pause between its bytes.
    first = scene.transfers[0]
    unframed = not first.having(Role.RESET) and scene.lead < FRAMING_PAUSE
    require(any(t is not first or not unframed for t in shown))
    for transfer in silent:
        transfer.silence()
        if gives_up:
            del transfer.pulses[1:]
        if gives_up or (scene.hdq and transfer.kind == "read"):
            transfer.pulses[-1].high += time_out
    return Faulty(scene, f"silent from transfer {gone_from}" + "; only resets" * gives_up)


def late_presence(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(SDQ, alone=True))
    wait = log_uniform(rng, 62 + scene.probe.doubt, 230)
    for reset in scene.having(Role.RESET):
        reset.high = wait + rng.uniform(0, 1)
    return Faulty(scene, f"presence after {wait:.1f}")


def late_answer(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(("bq2019",), hdq="read"))  # the bq2016 has no maximum
    response = log_uniform(rng, 330 + scene.probe.doubt, 940)
    for pulse in before(scene, Role.ANSWER):
        pulse.high = response + rng.uniform(0, 5) - pulse.low
    return Faulty(scene, f"answers after {response:.1f}")


def past(rng: Random, scene: Scene, limit: float, farthest: float) -> float:
    """A time that the capture proves to be beyond the limit."""
    margin = scene.probe.doubt + 0.03 * limit
    require(abs(farthest - limit) > margin)
    return rng.uniform(farthest, limit + (margin if farthest > limit else -margin))


def hdq_device_timing(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(HDQ, hdq="read"))
    form = rng.choice(("low", "low", "low", "cycle", "cycle", "response"))
    if form == "low":
        bit, limit, farthest = rng.choice(((1, 32, 12), (1, 50, 64), (0, 80, 68), (0, 145, 180)))
        require(scene.shows(Role.ANSWER, bit))
        time, form = past(rng, scene, limit, farthest), f"{bit}"
        for pulse in scene.having(Role.ANSWER, bit):
            pulse.move_rise(time, 10)
    elif form == "cycle":
        time = past(rng, scene, *rng.choice(((190, 155), (250, 400))))
        for transfer in scene.transfers:
            for pulse in transfer.having(Role.ANSWER)[:-1]:
                pulse.high = time - pulse.low
    else:
        time = past(rng, scene, 190, 155)
        for pulse in before(scene, Role.ANSWER):
            pulse.high = time - pulse.low
    require(min(pulse.high for pulse in scene.pulses) >= scene.probe.shortest)
    # An early answer has the look of a host's pulse where the answer is due.
    also = ("bus-fight",) if form == "response" else ()
    return Faulty(scene, f"the device's {form} is {time:.1f}", also)


def sdq_device_timing(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(SDQ, sdq=rng.choice(("read-rom", "skip")), alone=True))
    form = rng.choice(("0", "0", "presence", "presence", "wait for presence"))
    if form == "0":
        time = past(rng, scene, *rng.choice(((30, 55), (30, 55), (15, 8))))
        require(time > scene.host.strobe.most + scene.probe.doubt + 2)
        for pulse in scene.having(Role.READ, 0):
            pulse.move_rise(time, scene.probe.shortest + 1)
    elif form == "presence":
        time = past(rng, scene, *rng.choice(((60, 25), (240, 380))))
        for pulse in scene.having(Role.PRESENCE):
            pulse.move_rise(time, 20)
    else:
        time = past(rng, scene, 15, 5)
        for reset, pulse in zip(scene.having(Role.RESET), scene.having(Role.PRESENCE), strict=True):
            reset.high, pulse.high = time, pulse.high + reset.high - time
    return Faulty(scene, f"the device's {form} is {time:.1f}")


def device_timing(rng: Random) -> Faulty:
    return rng.choice((hdq_device_timing, sdq_device_timing))(rng)


def wide_answer(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(HDQ, hdq="read"))
    for transfer in scene.transfers:
        if answer := transfer.having(Role.ANSWER):
            # The last bit's high time includes the pause after the transfer, so it stays last.
            transfer.pulses[-1:-1] = [replace(rng.choice(answer[:-1])) for _ in range(8)]
    return Faulty(scene, "16 bits in each answer")


def zero_rom(rng: Random) -> Faulty:
    command = rng.choice(("read-rom", "read-rom", "search"))
    return Faulty(draw_scene(rng, Needs(SDQ, sdq=command, alone=True, rom=bytes(8))), command)


def reversed_id(rng: Random) -> Faulty:
    scene = draw_scene(rng, Needs(SDQ, sdq="match"))
    for transfer in scene.transfers:
        if pulses := [pulse for pulse in transfer.pulses if pulse.part == "match"]:
            backwards = bytes.fromhex(transfer.rom or "")[::-1]
            require(crc8(backwards))
            set_bits(rng, scene, pulses, bits_of(backwards))
            transfer.silence(2)
    return Faulty(scene, "every Match ROM has its bytes reversed")


def wrong_crc(rng: Random) -> Faulty:
    form = rng.choice(("rom", "crc", "match", "two devices"))
    command = {"crc": "skip", "match": "match"}.get(form, "read-rom")
    scene = draw_scene(rng, Needs(SDQ, sdq=command, alone=True))
    transfer, pulses = with_part(rng, scene, "rom" if form == "two devices" else form)
    bits = [pulse.bit for pulse in pulses]
    if form == "two devices":
        both = zip(bytes.fromhex(transfer.rom or ""), random_rom(rng), strict=True)
        joined = [first & second for first, second in both]
        require(crc8(joined))
        set_bits(rng, scene, pulses, bits_of(joined))
        return Faulty(scene, "two devices answer Read ROM")
    bits[rng.randrange(len(bits))] ^= 1
    set_bits(rng, scene, pulses, bits)
    if form == "match":
        transfer.silence(2)
    return Faulty(scene, f"one wrong bit in a transfer's {form}")


def search_noise(rng: Random) -> Faulty:
    """A 1 reads as 0, which makes a fork. It shows when the host takes the empty branch."""
    scene = draw_scene(rng, Needs(SDQ, sdq="search", alone=True))
    transfer, pulses = with_part(rng, scene, "search")
    place = rng.randrange(62)
    true, complement, choice = pulses[3 * place : 3 * place + 3]
    set_bits(rng, scene, [true, complement], [0, 0])
    set_bits(rng, scene, [choice], [1 - choice.bit])
    transfer.silence(transfer.index(choice))
    gives_up = rng.random() < 0.6
    if not gives_up:
        choices = pulses[3 * place + 5 :: 3]
        set_bits(rng, scene, choices, [1] * len(choices))
    last = pulses[3 * place + 4] if gives_up else pulses[-1]
    last.high = max(last.high, transfer.pulses[-1].high) + 100
    del transfer.pulses[transfer.index(last) + 1 :]
    return Faulty(scene, f"a false fork at bit {place}" + "; the host gives up" * gives_up)
