"""Samples a scene's pulses, and writes them as a logic analyser or an oscilloscope would."""

import math
from dataclasses import dataclass
from random import Random

from scene import Probe, Scene, Transfer


@dataclass
class Recording:
    """Times count from the first sample."""

    lows: list[tuple[float, float, float | None]]  # fall, release, and volts if unusual
    length: float
    whole: list[tuple[float, float, Transfer]]  # from first fall to last release


def record(rng: Random, scene: Scene) -> Recording:
    now = scene.lead
    lows: list[tuple[float, float, float | None]] = []
    spans = []
    for transfer in scene.transfers:
        first = now
        for pulse in transfer.pulses:
            # The host pulls a read slot all the way down, however weak the device is.
            if pulse.volts is not None and pulse.strobe and pulse.by_device:
                lows.append((now, now + pulse.strobe, None))
                lows.append((now + pulse.strobe, now + pulse.low, pulse.volts))
            else:
                lows.append((now, now + pulse.low, pulse.volts))
            now += pulse.low + pulse.high
        spans.append((first, lows[-1][1], transfer))
    start = rng.uniform(*spans[0][:2]) if spans and spans[0][2].cut else 0
    end = rng.uniform(*spans[-1][:2]) if spans and spans[-1][2].cut else now
    return Recording(
        [(a - start, b - start, volts) for a, b, volts in lows if b > start and a < end],
        end - start,
        [(a - start, b - start, transfer) for a, b, transfer in spans if not transfer.cut],
    )


def sampled_levels(recording: Recording, probe: Probe) -> list[tuple[int, int]]:
    """The first sample, each one that differs from the one before, and the last, with levels."""
    last = int(recording.length / probe.sample)
    changes = {0: 1}
    for fall, release, _ in recording.lows:
        changes[max(0, math.ceil(fall / probe.sample))] = 0
        changes[math.ceil(release / probe.sample)] = 1
    levels: list[tuple[int, int]] = []
    for sample, level in changes.items():
        if sample < last and (not levels or levels[-1][1] != level ^ probe.inverted):
            levels.append((sample, level ^ probe.inverted))
    return [*levels, (last, levels[-1][1])]


def vcd(rng: Random, recording: Recording, probe: Probe) -> str:
    units = [(1e-6, "1 ps"), (1e-3, "1 ns"), (0.01, "10 ns"), (0.1, "100 ns"), (1.0, "1 us")]
    exact = [u for u in units if abs(probe.sample / u[0] - round(probe.sample / u[0])) < 1e-6]
    tick, timescale = rng.choice(exact or units[:2])
    name = rng.choice(("dq", "D0", "data"))
    lines = [f"$timescale {timescale} $end", "$scope module top $end"]
    lines += [f"$var wire 1 ! {name} $end", "$upscope $end", "$enddefinitions $end"]
    *changes, (last, _) = sampled_levels(recording, probe)
    lines += [f"#{round(sample * probe.sample / tick)}\n{level}!" for sample, level in changes]
    return "\n".join([*lines, f"#{round(last * probe.sample / tick)}\n"])


def saleae(rng: Random, recording: Recording, probe: Probe) -> str:
    levels = sampled_levels(recording, probe)
    rows = [f"{sample * probe.sample / 1e6:.9f},{level}\n" for sample, level in levels]
    return f"Time [s],Channel {rng.randrange(8)}\n" + "".join(rows)


def sigrok(rng: Random, recording: Recording, probe: Probe) -> str:
    levels = sampled_levels(recording, probe)
    runs = zip(levels, levels[1:], strict=False)
    rows = [f"{level}\n" * (end - start) for (start, level), (end, _) in runs]
    heading = f"; Samplerate: {round(1e3 / probe.sample)} kHz\nD{rng.randrange(8)}\n"
    return heading + "".join(rows)


def voltages(recording: Recording, probe: Probe) -> list[float]:
    """The wire falls within some tens of nanoseconds, and rises through its pull-up."""
    count = int(recording.length / probe.sample)
    volts: list[float] = []
    released, level = -math.inf, probe.low_v
    for fall, release, unusual in [*recording.lows, (recording.length, recording.length, None)]:
        pulled = min(count, math.ceil(fall / probe.sample))
        while len(volts) < pulled and (age := len(volts) * probe.sample - released) < 8 * probe.tau:
            volts.append(probe.high_v - (probe.high_v - level) * math.exp(-age / probe.tau))
        volts += [probe.high_v] * (pulled - len(volts))
        released, level = release, probe.low_v if unusual is None else unusual
        volts += [level] * (min(count, math.ceil(release / probe.sample)) - len(volts))
    return [probe.high_v + probe.low_v - v for v in volts] if probe.inverted else volts


def analog(rng: Random, recording: Recording, probe: Probe) -> str:
    volts = voltages(recording, probe)
    spread = [rng.triangular(-probe.noise_v, probe.noise_v) for _ in range(64)]
    noise = rng.choices(spread, k=len(volts))
    heading, step, digits = rng.choice(
        (
            ("Time (us),CH1 (V)", probe.sample, 2),
            ("Time (s),Channel A (V)", probe.sample / 1e6, 8),
            ("x-axis,1\nsecond,Volt", probe.sample / 1e6, 8),
        )
    )
    row = f"%.{digits}f,%.3f\n"
    rows = [row % (at * step, volts[at] + noise[at]) for at in range(len(volts))]
    return heading + "\n" + "".join(rows)


WRITERS = {"vcd": vcd, "saleae": saleae, "sigrok": sigrok, "analog": analog}
