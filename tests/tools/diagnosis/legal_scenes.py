"""Draws a probe, a host, devices and their transfers, all within the datasheets."""

from dataclasses import dataclass
from random import Random

import hdq_traffic
import sdq_traffic
from scene import Host, Probe, Role, Scene, Transfer, log_uniform

HDQ = ("bq2019", "bq2019", "bq2016")
SDQ = ("bq2023",)
ANY = (*HDQ, *SDQ, *SDQ, *SDQ)
# Without a break, only a pause of over 1 ms shows where an HDQ transfer begins.
FRAMING_PAUSE = 1200


@dataclass
class Needs:
    """What a fault needs of the scene. Whatever is left open is drawn."""

    chips: tuple[str, ...] = ANY
    hdq: str = ""  # a whole "read" or "write"
    sdq: str = ""  # a whole transfer with this ROM command
    analog: bool | None = None
    uart: bool | None = None
    baud: int = 0
    alone: bool = False  # one SDQ device
    rom: bytes | None = None


def draw_probe(rng: Random, hdq: bool, analog: bool) -> Probe:
    # The manual asks for 1 MHz. HDQ's pulses are long enough for less.
    slower = (0.25, 0.5) if hdq else ()
    if analog:
        return Probe(
            "analog",
            sample=1 / rng.choice((*slower, 1, 1, 1.25, 2)),
            tau=log_uniform(rng, 0.05, 1.5 if hdq else 0.5),  # 5 kOhm and 100 pF are 0.5
            low_v=rng.uniform(0, 0.4),
            high_v=rng.choice((2.5, 3.3, 3.3, 5, rng.uniform(2.4, 5.5))),
            noise_v=rng.choice((0.01, 0.03, 0.08, 0.15)),
        )
    form = rng.choice(("vcd", "vcd", "vcd", "saleae", "saleae", "saleae", "sigrok"))
    faster = () if form == "sigrok" else (4, 8, 10, 12, 16, 24, 25, 50, 100, 1000)
    return Probe(form, sample=1 / rng.choice((*slower, 1, 1, 2, *faster)))


def draw_host(rng: Random, chip: str, probe: Probe, needs: Needs) -> Host:
    uart = rng.random() < 0.2 if needs.uart is None else needs.uart
    if chip in SDQ:
        if needs.baud:
            return sdq_traffic.uart_host(rng, needs.baud, rng.uniform(0.99, 1.01))
        return sdq_traffic.legal_host(rng, probe, uart)
    if needs.baud:
        return hdq_traffic.uart_host(rng, needs.baud, rng.uniform(0.99, 1.01))
    return hdq_traffic.legal_host(rng, chip, probe, uart)


def add_pauses(rng: Random, transfers: list[Transfer], longest: float) -> None:
    """Neither bus has a time-out, so a host may be called away after any of its own slots."""
    between = rng.choice((0, 100, longest, longest))
    interrupts = rng.choice((0, 0, 0, 0.01, 0.04))
    after_bytes = rng.choice((0, 0, log_uniform(rng, 3, 300)))
    for transfer in transfers:
        pulses = transfer.pulses
        if between:
            pulses[-1].high += log_uniform(rng, 10, between)
        # With no break in sight, a pause within a transfer would look like its start.
        if transfer.cut or pulses[0].role is not Role.RESET:
            continue
        slots = 0
        for pulse, following in zip(pulses, pulses[1:], strict=False):
            if pulse.role in (Role.WRITE, Role.READ) and following.role is not Role.ANSWER:
                slots += 1
                pulse.high += after_bytes if slots % 8 == 0 else 0
                pulse.high += log_uniform(rng, 10, longest) if rng.random() < interrupts else 0


def draw_scene(rng: Random, needs: Needs) -> Scene:
    chip = rng.choice(needs.chips)
    hdq = chip in HDQ
    probe = draw_probe(rng, hdq, rng.random() < 0.12 if needs.analog is None else needs.analog)
    host = draw_host(rng, chip, probe, needs)
    # A file with a line for each sample is kept short.
    brief = probe.format in ("analog", "sigrok")
    counts = (1, 1, 2) if brief else (1, 2, 3, 4, 6, 10, 25) if hdq else (1, 1, 2, 2, 3, 4, 8)
    wanted = [""] * rng.choice(counts)
    wanted[rng.randrange(len(wanted))] = needs.hdq if hdq else needs.sdq
    cut_start, cut_end = rng.random() < 0.15, rng.random() < 0.15
    wanted = [""] * cut_start + wanted + [""] * cut_end

    if hdq:
        gauge = hdq_traffic.HdqTraffic(rng, chip, probe, host)
        breaks = rng.choice((1, 1, 1, 0.5, 0))
        first_break = rng.random() < 0.7
        transfers = [
            gauge.transfer(kind, rng.random() < breaks or (place == 0 and first_break))
            for place, kind in enumerate(wanted)
        ]
        if cut_start and not transfers[1].having(Role.RESET):
            transfers[0].pulses[-1].high += FRAMING_PAUSE
        devices = str(gauge)
    else:
        count = 1 if needs.alone else rng.choice((1, 1, 1, 1, 2, 3))
        roms = [needs.rom or sdq_traffic.random_rom(rng) for _ in range(count)]
        bus = sdq_traffic.SdqTraffic(rng, probe, host, roms)
        transfers = [bus.transfer(command) for command in wanted]
        devices = str(bus)
    transfers[0].cut |= cut_start
    transfers[-1].cut |= cut_end

    longest = 1500 if brief else 30000
    add_pauses(rng, transfers, longest)
    transfers[-1].pulses[-1].high += log_uniform(rng, 100, longest)
    flags = ["--chip", chip] if chip == "bq2016" else []
    lead = log_uniform(rng, 50, longest)
    if not any(transfer.having(Role.RESET) for transfer in transfers):
        lead += FRAMING_PAUSE
    return Scene(chip, probe, host, transfers, lead, [repr(host), devices], flags)
