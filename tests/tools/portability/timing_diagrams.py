"""timing_diagrams.py BQEMU FOLDER: draws each bus, with every time measured in a run."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

WIDTH, LEFT, RIGHT, ROW, SWING = 900, 80, 20, 26, 14
ROWS = {
    "host_pulls": ("host", "#1f4e9c"),
    "chip_pulls": ("chip", "#b3261e"),
    "dq": ("wire", "#222"),
}


class Low(NamedTuple):
    fall: float  # us
    rise: float


class Span(NamedTuple):
    text: str
    start: float
    end: float
    line: int = 0


class Panel(NamedTuple):
    title: str
    spans: Sequence[Span]


Run = dict[str, list[Low]]


def record(bqemu: str, statements: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        script, wave = Path(folder, "run.bq"), Path(folder, "run.vcd")
        script.write_text(statements)
        subprocess.run([bqemu, "run", script, "--strict", "--wave", wave], check=True)
        lines = wave.read_text().splitlines()

    run: Run = {name: [] for name in ROWS}
    names: dict[str, str] = {}
    falls: dict[str, float] = {}
    now = 0.0
    for line in lines:
        if line.startswith("$var") and line.split()[4] in ROWS:
            names[line.split()[3]] = line.split()[4]
        elif line.startswith("#"):
            now = int(line[1:]) / 1000
        elif name := names.get(line[1:]):
            if line[0] == ("0" if name == "dq" else "1"):
                falls.setdefault(name, now)
            elif name in falls:
                run[name].append(Low(falls.pop(name), now))
    return run


def timed(symbol: str, start: float, end: float, line: int = 0) -> Span:
    return Span(f"{symbol} {end - start:.0f}", start, end, line)


def octet(text: str, lows: Sequence[Low], zero_from_us: float) -> list[Span]:
    bits = [int(low.rise - low.fall < zero_from_us) for low in lows]
    value = sum(bit << i for i, bit in enumerate(bits))
    ends = [low.fall for low in lows[1:]] + [2 * lows[-1].fall - lows[-2].fall]
    cells = [Span(str(bit), low.fall, end) for bit, low, end in zip(bits, lows, ends, strict=True)]
    return [*cells, Span(f"{text} 0x{value:02X}", lows[0].fall, ends[-1], 1)]


def hdq_panels(run: Run) -> list[Panel]:
    (reset, *host), chip = run["host_pulls"], run["chip_pulls"]
    whole = [Span("break", *reset), *octet("command", host, 70), *octet("answer", chip, 70)]
    start = [
        timed("t(B)", *reset),
        timed("t(BR)", reset.rise, host[0].fall, 1),
        timed("t(HW1)", *host[0]),
        timed("t(CYCH)", host[0].fall, host[1].fall, 1),
        timed("t(HW0)", *host[1]),
    ]
    answer = [
        timed("t(RSPS)", host[-1].fall, chip[0].fall, 1),
        timed("t(DW1)", *chip[0]),
        timed("t(CYCD)", chip[0].fall, chip[1].fall, 1),
        timed("t(DW0)", *chip[1]),
    ]
    return [
        Panel("HDQ: a read of the bq2019's TMPH, least significant bit first", whole),
        Panel("The break, and the host's 1 and 0 (us)", start),
        Panel("The read bit, and the chip's 1 and 0 (us)", answer),
    ]


def sdq_panels(run: Run) -> list[Panel]:
    (reset, *host), (presence, zero, *_) = run["host_pulls"], run["chip_pulls"]
    slots = run["dq"][2:]
    whole = [Span("reset", *reset), Span("presence", *presence)]
    whole += [*octet("Read ROM", slots[:8], 15), *octet("family code", slots[8:], 15)]
    start = [
        timed("t(RSTL)", *reset),
        timed("t(PDH)", reset.rise, presence.fall, 1),
        timed("t(PDL)", *presence),
        timed("t(RSTH)", reset.rise, host[0].fall, 2),
    ]
    turn = [
        timed("t(LOW1)", *host[5]),
        timed("t(SLOT)", host[5].fall, host[6].fall, 1),
        timed("t(LOW0)", *host[6]),
        timed("t(REC)", host[6].rise, host[7].fall, 1),
        timed("t(LOWR)", *host[8]),
        timed("t(REL)", host[9].fall, zero.rise),
    ]
    return [
        Panel("SDQ: the start of the bq2023's ROM, least significant bit first", whole),
        Panel("Reset and presence (us)", start),
        Panel("The host writes 1, 0, 0 and reads 1, 0 (us)", turn),
    ]


def draw_panel(run: Run, panel: Panel, top: int) -> tuple[list[str], int]:
    """Returns the SVG elements, and where the next panel starts."""
    first, last = min(s.start for s in panel.spans), max(s.end for s in panel.spans)
    margin = (last - first) / 30

    def x(time: float) -> float:
        share = (time - first + margin) / (last - first + 2 * margin)
        return round(LEFT + (WIDTH - LEFT - RIGHT) * min(max(share, 0), 1), 1)

    svg = [f'<text x="12" y="{top}" font-weight="bold">{panel.title}</text>']
    y = top + 14
    for name, (label, colour) in ROWS.items():
        lows = [low for low in run[name] if x(low.fall) != x(low.rise)]
        path = "".join(f"H{x(low.fall)}v{SWING}H{x(low.rise)}v-{SWING}" for low in lows)
        svg += [
            f'<text x="24" y="{y + 11}" fill="{colour}">{label}</text>',
            f'<path d="M{LEFT} {y}{path}H{WIDTH - RIGHT}" fill="none" stroke="{colour}"'
            ' stroke-width="1.5"/>',
        ]
        y += ROW
    for span in panel.spans:
        left, right, level = x(span.start), x(span.end), y + ROW * span.line
        svg += [
            f'<path d="M{left} {level - 4}v4H{right}v-4" fill="none" stroke="#777"/>',
            f'<text x="{(left + right) / 2:.1f}" y="{level + 14}" text-anchor="middle">'
            f"{span.text}</text>",
        ]
    return svg, y + ROW * (2 + max(span.line for span in panel.spans)) - 4


def draw(run: Run, panels: Sequence[Panel]) -> str:
    elements, top = [], 22
    for panel in panels:
        svg, top = draw_panel(run, panel, top)
        elements += svg
    height = top - 20
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
        f' viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">',
        f"<title>{panels[0].title}</title>",
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
    ]
    return "\n".join([*head, *elements, "</svg>\n"])


def main(bqemu: str, folder: str) -> None:
    hdq = record(bqemu, "chip bq2019\nwait 1ms\nread 0x61\nwait 1ms\n")
    sdq = record(bqemu, "chip bq2023\nwait 1ms\nreset\nsend 33\nrecv 1\nwait 1ms\n")
    Path(folder, "hdq-timing.svg").write_text(draw(hdq, hdq_panels(hdq)))
    Path(folder, "sdq-timing.svg").write_text(draw(sdq, sdq_panels(sdq)))


if __name__ == "__main__":
    main(*sys.argv[1:])
