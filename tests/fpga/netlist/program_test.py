"""make bitstream and make program, with a stand-in for the programmer."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "fpga" / "flow"))

from boards import BOARDS
from request import History
from tools import ROOT
from variables import InputError

STICK = {"BOARD": "icestick", "CHIP": "bq2023", "ID": "09A1B2C3D4E5F6"}
BREAKER = {"BOARD": "icebreaker", "CHIP": "bq2019", "TEMP": "30C"}


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Meaning(InFolder):
    def meant(self, built, **given):
        for request in built:
            History(self.folder).add(request)
        return History(self.folder).meant_by(given)

    def test_it_is_the_last_build_with_all_its_variables(self):
        for given in ({}, {"CHIP": "bq2023"}, {"BOARD": "icestick"}, STICK):
            self.assertEqual(self.meant([BREAKER, STICK], **given), STICK)
        self.assertEqual(self.meant([], CHIP="bq2019"), BREAKER)

    def test_a_command_that_would_drop_a_variable_is_refused(self):
        for given in ({"TEMP": "40C"}, {"BOARD": "icestick", "CHIP": "bq2023", "TEMP": "40C"}):
            with self.assertRaisesRegex(InputError, "last build was .*ID=09A1B2C3D4E5F6"):
                self.meant([STICK], **given)

    def test_half_a_target_that_was_never_built_is_refused(self):
        with self.assertRaisesRegex(InputError, "nothing has been built with CHIP=bq2016"):
            self.meant([STICK], CHIP="bq2016")

    def test_a_bitstream_of_an_earlier_release_is_not_built_again_without_its_variables(self):
        (self.folder / "icebreaker-bq2019.bin").touch()
        with self.assertRaisesRegex(InputError, "not on record"):
            self.meant([])

    def test_the_newer_boards_go_through_openfpgaloader(self):
        for name in ("tangnano9k", "ulx3s"):
            self.assertEqual(
                BOARDS[name].device.programmer(name),
                ["openFPGALoader", "--board", name, "--write-flash"],
            )


class Make(InFolder):
    def make(self, *words, passes=True):
        result = subprocess.run(
            ["make", "--silent", f"BUILD={self.folder}", *words],
            cwd=ROOT,
            env={"PATH": f"{self.folder}:{os.environ['PATH']}", "TEMP": "/tmp"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(result.returncode == 0, passes, result.stderr)
        return result.stdout + result.stderr

    def test_a_misspelt_variable_is_refused(self):
        for target in ("bitstream", "program"):
            self.assertIn("did you mean CHIP?", self.make(target, "chip=bq2023", passes=False))
            self.assertIn("did you mean FLASH?", self.make(target, "FLSH=a.hex", passes=False))

    def test_program_loads_what_was_built_and_says_so_but_not_after_a_failed_build(self):
        loaded, programmer = self.folder / "loaded.bin", self.folder / "iceprog"
        programmer.write_text(f'#!/bin/sh\ncp "$1" "{loaded}"\n')
        programmer.chmod(0o755)
        self.make("bitstream", *(f"{name}={value}" for name, value in STICK.items()))
        built = (self.folder / "fpga/icestick-bq2023.bin").read_bytes()
        self.assertRegex(self.make("program", "CHIP=bq2023"), "Loading .*ID=09A1B2C3D4E5F6")
        self.assertEqual(loaded.read_bytes(), built)

        loaded.unlink()
        self.make("bitstream", "BOARD=icestick", "CHIP=bq2023", "ID=12", passes=False)
        self.make("program", passes=False)
        self.assertFalse(loaded.exists())


if __name__ == "__main__":
    unittest.main()
