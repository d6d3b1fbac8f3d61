"""measure.py BUILD: runs the coverage preset's tests, and holds the RTL to its targets."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import ctest_cases
import points
import transitions
from points import Point

WAIVERS = Path(__file__).with_name("waivers.txt")
LEFT_OUT = Path(__file__).with_name("left_out.txt")
TARGET_PERCENT = {"line": 100, "branch": 100, "transition": 100, "toggle": 95}


def entries(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if line and not line.startswith("#")]


def run_tests(build: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    cases = ctest_cases.cases(build)
    left_out = set(entries(LEFT_OUT))
    if unknown := left_out - {case.name for case in cases}:
        sys.exit("".join(f"{LEFT_OUT}: no test is named '{name}'\n" for name in sorted(unknown)))
    cases = [case for case in cases if case.name not in left_out]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda case: case.run(folder, cpu_limit_s=900), cases)
        failures = [
            f"{case.name} ends with status {result.status}:\n{result.output}"
            for case, result in zip(cases, results, strict=True)
            if not result.passed
        ]
    if failures:
        sys.exit("".join(failures))


def read_waivers() -> set[tuple[str, str]]:
    waivers = [line.split(" | ") for line in entries(WAIVERS)]
    return {(file, text) for file, text, reason in waivers if reason}


def waives(waiver: tuple[str, str], point: Point) -> bool:
    file, text = waiver
    return point.kind != "toggle" and point.file == file and text in str(point)


def report(reached: dict[Point, bool], listing: Path) -> bool:
    missed = sorted(point for point in reached if not reached[point])
    listing.write_text("".join(f"{point}\n" for point in missed))

    waivers = read_waivers()
    waived = [point for point in missed if any(waives(waiver, point) for waiver in waivers)]
    unneeded = [waiver for waiver in waivers if not any(waives(waiver, p) for p in waived)]
    for file, text in sorted(unneeded):
        print(f"{WAIVERS}: nothing needs the waiver for {file}: {text}")
    for point in missed:
        if point.kind != "toggle" and point not in waived:
            print(f"missed: {point}")

    passed = not unneeded
    for folder, (kind, target) in product(("rtl/", "fpga/"), TARGET_PERCENT.items()):
        total, misses, excused = (
            sum(point.kind == kind and point.file.startswith(folder) for point in group)
            for group in (reached, missed, waived)
        )
        if (folder, kind) == ("fpga/", "toggle"):  # not instrumented
            continue
        percent = 100 * (total - misses) / max(total - excused, 1)
        counts = f"{total - misses} of {total}, {excused} waived"
        print(f"{folder} {kind}: {counts}: {percent:.1f} % (target {target})")
        passed = passed and percent >= target
    print(f"{listing} lists all that was not reached")
    return passed


def main(build: Path) -> int:
    folder = build / "counts"
    run_tests(build, folder)
    counts = list(folder.glob("*.dat"))
    reached = points.read(counts) | transitions.read(folder / "transitions.log")
    for path in counts:  # half a megabyte for each chip that a test made
        path.unlink()
    return 0 if report(reached, build / "missed.txt") else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
