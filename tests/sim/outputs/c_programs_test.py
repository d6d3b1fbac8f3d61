"""A C program hears of all that the command would, and its failures and files outlast it."""

import unittest

from command import BQEMU, CommandTest

PROGRAMS = BQEMU.parent / "tests/sim/outputs"
CHIP = "chip bq2023 flash=part.hex"
FAILING = "chip bq2019\nread CLR = 1"


class CPrograms(CommandTest):
    def calls(self, *calls, status=0):
        return self.program(PROGRAMS / "c_calls", *calls, status=status)

    def test_a_loop_over_the_corners_fails_if_any_corner_does(self):
        self.assertEqual(self.program(PROGRAMS / "c_corner_loop", status=1).stderr, "")

    def test_close_returns_an_earlier_bench_s_failure_once(self):
        good = ("open", "chip bq2019", "close")
        output = self.calls("open", FAILING, *good, "error", *good).stdout
        self.assertRegex(output, r"^open 1\nopen 0\nclose 1\n.*expected 1 .*\nopen 0\nclose 0\n$")
        self.assertEqual(self.calls("open", "chip", *good).stdout, "open 2\nopen 0\nclose 2\n")

    def test_a_driver_may_touch_its_pin_before_a_bench_is_open(self):
        self.assertIn("close 0", self.calls("release", "open", "chip bq2019", "close").stdout)
        self.calls("release")

    def test_an_uncollected_failure_becomes_the_exit_status(self):
        for calls in (("open", FAILING), ("atexit", "open", FAILING), ("thread", FAILING)):
            self.assertIn("expected 1", self.calls(*calls, status=1).stderr)
        self.assertEqual(self.calls("open", "chip", status=2).stdout, "open 2\n")
        self.calls("open", FAILING, "exit-77", status=77)
        self.calls("open", FAILING, "close")

    def test_closing_from_atexit_leaves_a_whole_waveform(self):
        self.program(PROGRAMS / "c_close_at_exit")
        self.bqemu("run", self.write("a.bq", "chip bq2019\nread CLR = 0x60\n"), "--wave", "a.fst")
        # Bytes 9 to 24 of an FST are its first and last time.
        times = [(self.folder / name).read_bytes()[9:25] for name in ("at-exit.fst", "a.fst")]
        self.assertEqual(times[0], times[1])
        self.assertIn("at-exit.fst", self.read("at-exit.gtkw"))

    def test_a_program_that_never_closes_gets_its_files(self):
        self.calls("open", CHIP, "record", "a.vcd", "run", "write 0 0x12")
        self.assertIn("@00 12 FF", self.read("part.hex"))
        self.assertEqual(self.json("check", "a.vcd")["transfer_count"], 1)

    def test_a_forked_child_or_a_sudden_end_writes_nothing(self):
        calls = ("open", f"{CHIP}\nwrite 0 0\nread 0 = 1", "record", "a.vcd", "fork", "die")
        self.assertEqual(self.calls(*calls, status=9).stderr, "")
        self.assertEqual([path.name for path in self.folder.glob("[!.]*")], [])

    def test_discarding_the_flash_lets_each_bench_start_alike(self):
        bench = ("open", f"{CHIP}\nread 0 = 0xFF\nwrite 0 0x12")
        self.assertIn("close 0", self.calls(*bench, "discard", *bench, "close").stdout)
        self.assertIn("@00 12 FF", self.read("part.hex"))

    def test_an_image_that_changed_meanwhile_is_kept_and_named(self):
        edit = ("rename", self.write("edit.hex", "@01 34\n"), "part.hex")
        result = self.calls("open", f"{CHIP}\nwrite 0 0x12", *edit, "close", "warnings")
        self.assertEqual(self.read("part.hex"), "@01 34\n")
        self.assertIn("@00 12 FF", self.read("part.conflict-1.hex"))
        for stream in (result.stdout, result.stderr):
            self.assertIn("part.conflict-1.hex", stream)

    def test_a_recording_replaces_no_script(self):
        script = self.write("a.gtkw", "chip bq2019\n")
        self.assertIn("record 2", self.calls("open", CHIP, "record", "a.vcd", "close").stdout)
        self.assertEqual(self.read(script), "chip bq2019\n")

    def test_one_warning_hides_no_other(self):
        told = self.program(PROGRAMS / "c_two_faults").stdout
        for text in ("read -1", "t(RSPS)", "t(CYCD)"):
            self.assertIn(text, told)

    def test_c_is_told_what_the_command_is(self):
        script = "chip bq2019\nset sense 1V\nread CLR\nfault absent\nread CLR = 0x60\n"
        [run] = self.json("run", self.write("a.bq", script), status=1)["scripts"]
        told = self.calls("open", script, "causes", "warnings", "readings", "close").stdout
        self.assertEqual(run["causes"][0]["id"], "no-device")
        self.assertIn(f"open 1\nno-device: {run['causes'][0]['text']}\n", told)
        self.assertRegex(told, r"bqemu_open:2: warning: .* saturates")
        self.assertIn("CLR = 96", told)
        later = self.calls("open", "chip bq2019", *["run", "set sense 1V"] * 2, "warnings").stdout
        self.assertEqual(later.count("saturates"), 1)


if __name__ == "__main__":
    unittest.main()
