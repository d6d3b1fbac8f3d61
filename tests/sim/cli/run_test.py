"""bqemu run and bqemu check."""

import subprocess
import unittest
from xml.etree import ElementTree

from command import BQEMU, EXAMPLES, CommandTest

GOOD = "chip bq2019\nread CLR = 0x60\n"
FAILING = "chip bq2019\nread CLR = 1\n"


class Run(CommandTest):
    def test_status_tells_a_pass_from_a_failure(self):
        self.assertIn("PASS", self.bqemu("run", self.write("a.bq", GOOD)).stdout)
        output = self.bqemu("run", self.write("b.bq", FAILING), status=1).stdout
        self.assertRegex(output, r"b.bq:2: at .*expected 1 .*got 96")

    def test_a_bad_script_is_refused_before_any_of_it_runs(self):
        bad = self.write("b.bq", "chip bq2023 flash=part.hex\nwrite 0 0\nwait 5\n")
        self.assertIn("b.bq:3: error:", self.refusal("run", bad))
        self.assertFalse((self.folder / "part.hex").exists())

    def test_bad_usage_is_status_2(self):
        script = self.write("a.bq", GOOD)
        self.assertIn("SCRIPT", self.refusal("run"))
        self.assertIn("missing.bq", self.refusal("run", "missing.bq"))
        self.assertIn("4MHz to 100MHz", self.refusal("run", script, "--clock", "1MHz"))
        self.assertIn(".fst or .vcd", self.refusal("run", script, "--wave", "a.txt"))
        self.assertIn("overwrite", self.refusal("run", script, "--junit", script))
        self.assertEqual(self.read(script), GOOD)

    def test_many_scripts_make_one_junit_file_in_which_names_stay_text(self):
        odd = self.write('<b>&"x".bq', FAILING)
        scripts = [self.write(f"{i}.bq", GOOD) for i in range(5)]
        result = self.json("run", *scripts, odd, "--junit", "out.xml", status=1)
        self.assertEqual([s["passed"] for s in result["scripts"]], [True] * 5 + [False])
        suite = ElementTree.fromstring(self.read("out.xml")).find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("6", "1"))
        self.assertEqual(suite.find("testcase[failure]").get("name"), odd)

    def test_warnings_fail_only_when_strict(self):
        script = self.write("a.bq", "chip bq2019\nhost one=20us\nread CLR\n")
        result = self.bqemu("run", script, "--trace")
        self.assertIn("read CLR = 0x60", result.stdout)
        self.assertRegex(result.stderr, r"t\(HW1\).*20us.*32us")
        self.bqemu("run", script, "--strict", status=1)

    def test_a_script_on_standard_input_is_named_in_its_messages(self):
        def run(text):
            return subprocess.run(
                [BQEMU, "run", "-"], input=text, capture_output=True, text=True, check=False
            )

        self.assertEqual(run(GOOD).returncode, 0)
        self.assertIn("<stdin>:2: ", run(FAILING).stdout)
        self.assertIn("<stdin>:3: error", run(GOOD + "wait 5\n").stderr)

    def test_corners_show_a_host_that_works_only_with_some_parts(self):
        # A fast part's 0 is over after 80 us, a typical one's after 115.
        script = self.write("a.bq", "chip bq2019\nhost sample=100us\nread CLR = 0x60\n")
        self.bqemu("run", script)
        result = self.json("run", script, "--corners", status=1)
        passed = {run["corner"]: run["passed"] for run in result["scripts"]}
        self.assertEqual(passed, {"typical": True, "fast": False, "slow": True})


class Waveforms(CommandTest):
    def test_a_vcd_has_dq_in_true_time_and_is_the_same_without_warp(self):
        script = self.write("a.bq", "chip bq2019\nwait 30ms\nread CLR\n")
        self.bqemu("run", script, "--wave", "warp.vcd")
        self.bqemu("run", script, "--wave", "every.vcd", "--no-warp")
        text = self.read("warp.vcd")
        self.assertEqual(text, self.read("every.vcd"))
        self.assertIn("$timescale 1 ns $end", text)
        self.assertRegex(text, r"\$var wire 1 (\w+) dq \$end(.|\n)*#30000000\n0\1\n")
        self.assertRegex(text, r"\$var wire 1 (\w+) dq \$end(.|\n)*#30200000\n1\1\n")

    def test_an_hour_stays_small_and_the_view_names_signals_that_exist(self):
        for chip in ("bq2019", "bq2023", "bq2016"):
            tour = EXAMPLES / f"{chip}-tour.bq"
            self.bqemu("run", tour, "--wave", "a.fst", "--view", "a.gtkw")
            self.assertLess((self.folder / "a.fst").stat().st_size, 200_000)
            self.bqemu("run", tour, "--wave", "a.vcd")
            scope, declared = "", set()
            for words in map(str.split, self.read("a.vcd").splitlines()):
                scope = words[2] if words[0] == "$scope" else scope
                if words[0] == "$var":
                    declared.add(f"{scope}.{words[4]}")
            shown = {line.split("[")[0] for line in self.read("a.gtkw").splitlines()}
            self.assertIn("bus.transfer", declared)
            self.assertEqual({name for name in shown if name[:1].isalpha()}, declared)


class Check(CommandTest):
    def test_a_recording_matches_its_own_chip_and_no_other(self):
        self.bqemu("run", self.write("a.bq", "chip bq2023\nsearch\n"), "--wave", "a.vcd")
        check = ("check", "a.vcd", "--bus", "sdq", "--against")
        result = self.json(*check, self.write("same.bq", "chip bq2023\n"))
        self.assertEqual(result["matching_bits"], 1 + 2 * 64)
        other = self.write("other.bq", "chip bq2023 id=09030000000000\n")
        self.assertIn("ROM bit 9", self.bqemu(*check, other, status=1).stdout)
        self.assertIn("a.bq", self.refusal("check", "a.bq", "--bus", "sdq"))


if __name__ == "__main__":
    unittest.main()
