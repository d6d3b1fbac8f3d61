"""make bitstream and make program, with a stand-in for the programmer."""

import io
import os
import subprocess
import sys
import tempfile
import unittest
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "fpga" / "flow"))

from request import History, understand
from tools import ROOT, FlowError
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

    def test_a_bootloader_may_be_named_without_the_other_variables(self):
        self.assertEqual(self.meant([STICK], BOOTLOADER="dfu"), {**STICK, "BOOTLOADER": "dfu"})


class Programmers(InFolder):
    def load(self, prints="", **request):
        """Returns the arguments of a stand-in for openFPGALoader that exits with 0."""
        arguments, program = self.folder / "arguments", self.folder / "openFPGALoader"
        program.write_text(f'#!/bin/sh\necho "$@" >"{arguments}"\necho "{prints}" >&2\n')
        program.chmod(0o755)
        board, _, _ = understand({"CHIP": "bq2019", **request})
        with patch.dict(os.environ, PATH=str(self.folder)), redirect_stdout(io.StringIO()):
            board.programmer.write(Path("design"), board.name)
        return arguments.read_text().strip()

    def test_only_a_good_crc_is_a_success_on_the_tang_nano(self):
        loaded = self.load("CRC check: Success", BOARD="tangnano9k")
        self.assertEqual(loaded, "--board tangnano9k --write-flash design")
        for prints in ("CRC check : FAIL", "Erase FLASH: FAIL"):
            with self.assertRaisesRegex(FlowError, "did not confirm the write"):
                self.load(prints, BOARD="tangnano9k")

    def test_a_ulx3s_is_loaded_by_jtag_or_through_its_bootloader(self):
        self.assertEqual(self.load(BOARD="ulx3s"), "--board ulx3s --write-flash design")
        self.assertEqual(self.load(BOARD="ulx3s", BOOTLOADER="dfu"), "--board ulx3s_dfu design")
        with self.assertRaisesRegex(InputError, "BOOTLOADER is one of none$"):
            self.load(BOARD="icestick", BOOTLOADER="dfu")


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
