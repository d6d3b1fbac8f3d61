"""Faults of the wire and of the probe. Each function draws a scene with one of them."""

from random import Random

from legal_scenes import ANY, Needs, draw_scene
from recording import record, sampled_levels
from scene import Faulty, Pulse, Role, Scene, Transfer, log_uniform, require


def answered_scene(rng: Random, analog: bool | None, chips: tuple[str, ...] = ANY) -> Scene:
    command = rng.choice(("skip", "read-rom"))
    return draw_scene(rng, Needs(chips, hdq="read", sdq=command, alone=True, analog=analog))


def flat_scene(rng: Random) -> Scene:
    scene = draw_scene(rng, Needs(analog=rng.random() < 0.3))
    brief = scene.probe.format in ("analog", "sigrok")
    scene.transfers, scene.notes = [], []
    scene.lead = log_uniform(rng, 5e3, 1e4 if brief else 5e6)
    return scene


def dead_line(rng: Random) -> Faulty:
    return Faulty(flat_scene(rng), "always high")


def no_pull_up(rng: Random) -> Faulty:
    """A line that falls after good transfers is avoided: a pin left low looks the same."""
    scene = flat_scene(rng)
    scene.transfers, scene.lead = [Transfer([Pulse(Role.STRAY, scene.lead, 0)])], 0
    # A probe that has slipped off, or is on the wrong pin, records the same.
    return Faulty(scene, "always low", ("dead-line",))


def inverted(rng: Random) -> Faulty:
    scene = answered_scene(rng, None)
    scene.probe.inverted = True
    scene.whole[-1].pulses[-1].high += 1500  # it must be seen at rest
    return Faulty(scene, "upside down")


def bad_levels(rng: Random) -> Faulty:
    scene = answered_scene(rng, analog=True)
    probe = scene.probe
    form = rng.choice(("high", "attenuated", "overvoltage", "low", "device's low", "host's low"))
    probe.noise_v = min(probe.noise_v, 0.08)
    if form == "high":
        volts = probe.high_v = rng.uniform(1.1, 1.55)
    elif form == "attenuated":
        probe.low_v, probe.high_v = probe.low_v / 10, probe.high_v / 10
        volts, probe.noise_v = probe.high_v, probe.noise_v / 10
    elif form == "overvoltage":
        volts = probe.high_v = rng.uniform(7.5, 14)  # the absolute maximum is 7 V
    elif form == "low":
        volts = probe.low_v = rng.uniform(0.95, 1.5)
    else:
        volts = rng.uniform(0.95, 1.4)
        for pulse in scene.pulses:
            pulse.volts = volts if pulse.by_device == (form == "device's low") else None
    # One side's low near mid-level is also what a fight with the other side's high gives.
    fight = form.endswith("'s low") and volts > 0.35 * probe.high_v
    return Faulty(scene, f"{form}: {volts:.2f} V", ("bus-fight",) if fight else ())


def bus_fight(rng: Random) -> Faulty:
    """The host drives high against the device. Only volts show who pulls, and a device too weak
    for its pull-up leaves the same ones."""
    scene = answered_scene(rng, analog=True)
    volts = max(1.1, scene.probe.high_v * rng.uniform(0.35, 0.6))
    for pulse in scene.pulses:
        pulse.volts = volts if pulse.by_device else None
    return Faulty(scene, f"the device reaches {volts:.2f} V", ("bad-levels",))


def slow_rise(rng: Random) -> Faulty:
    """Every low ends late, by enough to take both sides past their limits."""
    scene = answered_scene(rng, rng.random() < 0.4, ("bq2019", "bq2023"))
    probe = scene.probe
    device = scene.having(Role.ANSWER, 1) if scene.hdq else scene.having(Role.READ, 0)
    require(scene.shows(Role.WRITE, 1) and scene.shows(Role.ANSWER if scene.hdq else Role.READ, 1))
    require(device)
    host_limit, device_limit = (50, 50) if scene.hdq else (15, 30)
    room = max(host_limit - scene.host.one.least, device_limit - min(p.low for p in device))
    delay = room + 2 * probe.sample + rng.uniform(2, 12 if scene.hdq else 6)
    # An RC rise crosses the middle after 0.7 of its time constant, and nears the top after 2.
    probe.tau = delay / 0.7 if probe.analog else 0
    needed = 2 * probe.tau if probe.analog else delay + 2 * probe.sample + 1
    pulses = scene.pulses
    for pulse, following in zip(pulses, [*pulses[1:], pulses[0]], strict=True):
        # A host may be one that leaves more time; the device's times are as drawn.
        require(pulse.high >= needed or following.role not in (Role.ANSWER, Role.PRESENCE))
        pulse.high = max(pulse.high, needed)
        if not probe.analog:
            pulse.move_rise(pulse.low + delay, 0)
    return Faulty(scene, f"lows end {delay:.1f} late")


def noise(rng: Random) -> Faulty:
    """Spikes far shorter than either side's pulses: lows within a high, or highs within a low."""
    scene = answered_scene(rng, None)
    probe, host = scene.probe, scene.host
    narrowest = max(0.03, 1.05 * probe.shortest)
    widest = min(8, host.one.least / 4, (host.strobe.least or 32) / 4)
    require(narrowest < widest)
    width, count = log_uniform(rng, narrowest, widest), rng.choice((1, 1, 2, 3, 6))
    upwards = rng.random() < 0.25
    for _ in range(count):
        transfer = rng.choice(scene.whole)
        pulse = rng.choice([p for p in transfer.pulses if p.role is not Role.STRAY])
        # Once an SDQ slot is over, a low of 1 us is a legal slot.
        legal_later = not scene.hdq and width > 0.5
        room = pulse.low if upwards else min(pulse.high, 55 - pulse.low if legal_later else 1e9)
        require(room > 5 * width + 2)
        at = rng.uniform(2 * width + 1, room - 3 * width - 1)
        if upwards:
            stray = Pulse(Role.STRAY, pulse.low - at - width, pulse.high)
            pulse.low, pulse.high = at, width
        else:
            stray = Pulse(Role.STRAY, width, pulse.high - at - width)
            pulse.high = at
        transfer.pulses.insert(transfer.index(pulse) + 1, stray)
    return Faulty(scene, f"{count} x a {'high' if upwards else 'low'} of {width:.2f}")


def slow_sampling(rng: Random) -> Faulty:
    scene = answered_scene(rng, analog=False)
    kilohertz = (5, 10, 16, 20, 25) if scene.hdq else (20, 25, 50, 100, 125, 200, 250, 500)
    scene.probe.sample = 1e3 / rng.choice(kilohertz)
    # Pulses must really be lost. With no end cut off, recording draws nothing at random.
    scene.transfers = scene.whole
    recording = record(rng, scene)
    require(recording.length > 20 * scene.probe.sample)
    seen = sum(level == 0 for _, level in sampled_levels(recording, scene.probe)[:-1])
    lost = len(recording.lows) - seen
    require(lost >= 2 and seen >= 8)
    return Faulty(scene, f"{lost} of {len(recording.lows)} pulses are lost")
