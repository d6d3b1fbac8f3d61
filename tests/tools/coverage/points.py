"""Coverage points, and those in Verilator's files. A point counts once for all its instances."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from yosys import ROOT


class Point(NamedTuple):
    kind: str
    file: str
    line: int  # 0 for a transition
    column: int
    name: str

    def __str__(self) -> str:
        if self.line == 0:
            return f"{self.file}: {self.kind} {self.name}"
        code = (ROOT / self.file).read_text().splitlines()[self.line - 1].strip()
        return f"{self.file}:{self.line}: {self.kind} {self.name}: {code}"


def read(files: Iterable[Path]) -> dict[Point, bool]:
    """Whether each point under rtl/ and fpga/ was reached."""
    records = {record for path in files for record in path.read_text().splitlines()[1:]}
    counts: dict[str, bool] = {}
    for record in records:
        key, count = record[3:].rsplit("' ", 1)
        counts[key] = counts.get(key, False) or count != "0"

    points: dict[Point, bool] = {}
    for key, reached in counts.items():
        fields = dict(field.split("\x02") for field in key.split("\x01")[1:])
        file = os.path.relpath(Path(fields["f"]).resolve(), ROOT)
        kind = fields["page"].removeprefix("v_").split("/")[0]
        point = Point(kind, file, int(fields["l"]), int(fields["n"]), fields["o"])
        if file.startswith(("rtl/", "fpga/")):
            points[point] = points.get(point, False) or reached
    return points
