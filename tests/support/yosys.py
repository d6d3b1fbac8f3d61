"""Runs Yosys, for the tools that measure the tests."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CHIPS = tuple((ROOT / "rtl/chips.txt").read_text().split())


def files_of(file_list: str) -> list[str]:
    """Those that a `.f` file names. All paths are relative to the checkout."""
    return (ROOT / file_list).read_text().split()


def run(*commands: str) -> str:
    """Runs in the checkout, so that cells have the same names everywhere. Returns the log."""
    script = "\n".join(commands)
    result = subprocess.run(
        ["yosys", "-s", "-"], input=script, cwd=ROOT, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise RuntimeError(f"Yosys failed:\n{result.stdout[-2000:]}{result.stderr}")
    return result.stdout
