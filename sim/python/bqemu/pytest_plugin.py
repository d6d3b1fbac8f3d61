"""Fixtures that run a test at every corner, and keep the waveforms of one that fails."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest

from . import CORNERS, Bench


class BenchOpener:
    """What the fixture `bqemu_bench` gives: call it as you would Bench."""

    def __init__(self, corner: str, scratch: Path | None) -> None:
        self.corner = corner
        self._scratch = scratch
        self._benches: list[Bench] = []
        self._waves: list[Path] = []

    def __call__(self, script: str | os.PathLike[str], *, record: bool = True) -> Bench:
        """Its flash image files stay as they are, so that each corner starts alike."""
        wave = None
        if record and self._scratch:
            wave = self._scratch / f"bench-{len(self._waves) + 1}.fst"
            self._waves.append(wave)
        self._benches.append(Bench(script, self.corner, record=wave, save_flash=False))
        return self._benches[-1]

    def close(self) -> None:
        with ExitStack() as all_of_them:
            for bench in self._benches:
                all_of_them.enter_context(bench)

    def findings(self) -> list[str]:
        return [
            f"{kind}: {line}"
            for bench in self._benches
            for kind, lines in (("warning", bench.warnings), ("likely cause", bench.causes))
            for line in lines
        ]

    def viewer_commands(self, folder: Path) -> list[str]:
        """For when keep_waveforms() has run."""
        return [f"waveform: gtkwave {folder / wave.stem}.gtkw" for wave in self._waves]

    def keep_waveforms(self, folder: Path) -> None:
        """Closes the benches, which other fixtures may have used until now."""
        self.close()
        for wave in filter(Path.exists, self._waves):
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copy(wave, folder)
            view = wave.with_suffix(".gtkw")
            (folder / view.name).write_text(view.read_text().replace(str(wave.parent), str(folder)))


_OPENER = pytest.StashKey[BenchOpener]()
_FAILED = pytest.StashKey[bool]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("bqemu")
    group.addoption(
        "--bqemu-corner",
        action="append",
        choices=CORNERS,
        help="run only at this corner (may be repeated)",
    )
    group.addoption(
        "--bqemu-waves",
        default="bqemu-waves",
        metavar="DIR",
        help="where a failed test's waveforms go (default: bqemu-waves); empty records none",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    marks = metafunc.definition.iter_markers("parametrize")
    has_its_own = any("bqemu_corner" in mark.args[0] for mark in marks if mark.args)
    if "bqemu_corner" in metafunc.fixturenames and not has_its_own:
        metafunc.parametrize("bqemu_corner", metafunc.config.getoption("bqemu_corner") or CORNERS)


@pytest.fixture
def bqemu_bench(request: pytest.FixtureRequest, bqemu_corner: str) -> Iterator[BenchOpener]:
    """Opens benches from scripts. The test runs once for each corner."""
    with tempfile.TemporaryDirectory(prefix="bqemu-") as scratch:
        records = request.config.getoption("bqemu_waves")
        opener = BenchOpener(bqemu_corner, Path(scratch).resolve() if records else None)
        request.node.stash[_OPENER] = opener
        yield opener
        try:
            if request.node.stash.get(_FAILED, False):
                opener.keep_waveforms(_wave_folder(request.node))
        finally:
            del request.node.stash[_OPENER]
            opener.close()


def _wave_folder(item: pytest.Item) -> Path:
    name = re.sub(r"[^\w.-]+", "-", item.name, flags=re.ASCII).strip("-")[:100]
    unique = hashlib.sha256(item.nodeid.encode()).hexdigest()[:6]
    waves: str = item.config.getoption("bqemu_waves")
    return item.config.invocation_params.dir / waves / f"{name}-{unique}"


# The older kind of wrapper, which the pytest 7 of Debian 12 knows too.
@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report: pytest.TestReport = (yield).get_result()
    opener = item.stash.get(_OPENER, None)
    if opener and report.failed:
        item.stash[_FAILED] = True
        lines = opener.findings() + opener.viewer_commands(_wave_folder(item))
        report.sections.append(("bqemu", "\n".join(lines)))
