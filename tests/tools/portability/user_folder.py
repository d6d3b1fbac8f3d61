"""What the tests of this folder share: each works in an empty folder, as a user would."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
BUILD = Path(os.environ.get("BQEMU_BUILD", ROOT / "build"))
CHIPS = tuple((ROOT / "rtl/chips.txt").read_text().split())
SELF_TEST = ROOT / "rtl/self_test/bq_self_test.sv"
OUR_MAKE = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PYTHONPATH", "BQEMU", "SIM")


def sources(*lists: str) -> list[Path]:
    names = (name for each in lists for name in (ROOT / f"rtl/{each}.f").read_text().split())
    return [ROOT / name for name in dict.fromkeys(names)]


class UserFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = {k: v for k, v in os.environ.items() if k not in OUR_MAKE}

    def copy_example(self, name: str, examples: Path = ROOT / "sim/examples") -> None:
        shutil.copytree(examples / name, self.folder, dirs_exist_ok=True)

    def put_on_path(self, folder: Path) -> None:
        self.environment["PATH"] = f"{folder}:{self.environment['PATH']}"

    def output_of(self, *command: str | Path, fails: bool = False) -> str:
        result = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        self.assertEqual(result.returncode != 0, fails, f"{command[0]}:\n{result.stdout[-4000:]}")
        return result.stdout
