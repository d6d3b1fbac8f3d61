"""report.py FOLDER: adds up the Verilator coverage files there, and holds rtl/ to its targets.

A point counts once, however many instances and chips have it. What is missed is listed in
FOLDER/missed.txt.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
WAIVERS = Path(__file__).with_name("waivers.txt")
TARGET_PERCENT = {"line": 100, "branch": 100, "toggle": 95}


class Point(NamedTuple):
    kind: str
    file: str
    line: int
    column: int
    name: str

    @property
    def code(self) -> str:
        return (ROOT / self.file).read_text().splitlines()[self.line - 1].strip()

    def waived_by(self, waiver: tuple[str, str]) -> bool:
        file, code = waiver
        return self.kind != "toggle" and self.file == file and code in self.code


def read_points(files: Iterable[Path]) -> dict[Point, bool]:
    """Whether each point was reached."""
    counts: dict[str, bool] = {}
    for path in files:
        for record in path.read_text().splitlines()[1:]:
            key, count = record[3:].rsplit("' ", 1)
            counts[key] = counts.get(key, False) or count != "0"

    points: dict[Point, bool] = {}
    for key, reached in counts.items():
        fields = dict(field.split("\x02") for field in key.split("\x01")[1:])
        file = str(Path(fields["f"]).resolve().relative_to(ROOT))
        kind = fields["page"].removeprefix("v_").split("/")[0]
        point = Point(kind, file, int(fields["l"]), int(fields["n"]), fields["o"])
        if file.startswith("rtl/"):
            points[point] = points.get(point, False) or reached
    return points


def read_waivers() -> set[tuple[str, str]]:
    lines = [line for line in WAIVERS.read_text().splitlines() if not line.startswith("#")]
    waivers = [line.split(" | ") for line in lines]
    return {(file, code) for file, code, reason in waivers if reason}


def main(folder: Path) -> int:
    points = read_points(folder.glob("*.dat"))
    missed = sorted(point for point, reached in points.items() if not reached)
    listing = (f"{p.file}:{p.line}: {p.kind} {p.name}: {p.code}\n" for p in missed)
    (folder / "missed.txt").write_text("".join(listing))

    waivers = read_waivers()
    waived = [point for point in missed if any(map(point.waived_by, waivers))]
    unneeded = [waiver for waiver in waivers if not any(p.waived_by(waiver) for p in waived)]
    for file, code in sorted(unneeded):
        print(f"{WAIVERS}: nothing needs the waiver for {file}: {code}")

    failed = bool(unneeded)
    for kind, target in TARGET_PERCENT.items():
        total, misses, excused = (
            sum(p.kind == kind for p in ps) for ps in (points, missed, waived)
        )
        percent = 100 * (total - misses) / max(total - excused, 1)
        counts = f"{total - misses} of {total}, {excused} waived"
        print(f"{kind}: {counts}: {percent:.1f} % (target {target})")
        failed = failed or percent < target
    print(f"{folder / 'missed.txt'} lists the rest")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
