"""Compiled AVR firmware under simavr, on each bus."""

import os
import unittest

from command import EXAMPLES, CommandTest

CORNERS = ("typical", "fast", "slow")
ROM = "289BCFC80000003F"


class Firmware(CommandTest):
    def compile(self, name, *defines):
        flags = ("-mmcu=atmega328p", "-Os", "-std=gnu11", "-Wall", "-Wextra", "-Werror", *defines)
        self.program("avr-gcc", *flags, EXAMPLES / "simavr/firmware" / name, "-o", "a.elf")

    def bench(self, script, *flags, status=0, firmware="a.elf"):
        command = (os.environ["AVR_BENCH"], firmware, self.write("a.bq", script), "--strict")
        return self.program(*command, *flags, status=status)

    def test_hdq_firmware_that_polls_or_sleeps_reads_a_counter_at_every_corner(self):
        for defines in ((), ("-DSLEEPS",)):
            self.compile("hdq.c", *defines)
            for corner in CORNERS:
                with self.subTest(defines=defines, corner=corner):
                    result = self.bench(f"chip bq2019 corner={corner}\npreset DCR 0x1F40\n")
                    self.assertEqual((result.stdout, result.stderr), ("60 1F40\n", ""))

    def test_sdq_firmware_reads_the_rom_at_every_corner(self):
        self.compile("sdq.c")
        for corner in CORNERS:
            with self.subTest(corner):
                result = self.bench(f"chip bq2023 id={ROM} corner={corner}\n")
                self.assertEqual((result.stdout, result.stderr), (ROM + "\n", ""))

    def test_a_late_listener_gets_its_warning_and_a_waveform(self):
        self.compile("hdq.c", "-DLISTEN_FROM_US=390")
        result = self.bench("chip bq2019\n", "--wave", "a.vcd", "--trace", status=1)
        self.assertRegex(result.stderr, r"t\(RSPS\): the host starts to listen 39\d")
        self.assertIn("read CLR = 0x60", result.stderr)
        self.assertFalse(result.stdout.startswith("60"))
        self.assertIn("read CLR = 0x60", self.bqemu("check", "a.vcd", "--bus", "hdq").stdout)
        self.assertIn("bus.dq", self.read("a.gtkw"))

    def test_a_late_sample_is_reported_though_a_typical_part_forgives_it(self):
        self.compile("sdq.c", "-DSAMPLE_US=22")
        result = self.bench(f"chip bq2023 id={ROM}\n", status=1)
        self.assertEqual(result.stdout, ROM + "\n")
        self.assertIn("t(RDV): the host samples 22", result.stderr)

    def test_the_end_of_the_time_does_not_cut_a_transfer_short(self):
        self.compile("hdq.c")
        self.assertEqual(self.bench("chip bq2019\n", "--for", "1900us").stderr, "")

    def test_bad_input_is_named(self):
        self.compile("sdq.c")
        for flags, cause in ((("--pin", "PZ1"), "no pin PZ1"), (("--mcu", "z80"), "no z80")):
            self.assertIn(cause, self.bench("chip bq2023\n", *flags, status=2).stderr)
        self.assertIn("no AVR", self.bench("chip bq2023\n", firmware="a.bq", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
