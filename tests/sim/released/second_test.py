"""What the second release added to the scripts, the command, the RTL and the make targets."""

import re
import shutil
import unittest
from pathlib import Path

from command import ROOT, CommandTest

HERE = Path(__file__).resolve().parent
HASTY = "chip bq2019\nhost one=20us\nwrite CLR 0x21\nread CLR = 0x20\n"
BOARD = ("board", "--port", "control", "--timeout", "30s")
TRANSFER = "time_s end_s kind text address data"
CHECK = """file passed verdict format channel bus chip duration_s transfer_count bus_warnings causes
    transfers"""


class MembersTest(CommandTest):
    def assert_members(self, found, names):
        self.assertEqual(set(names.split()) - set(found), set())


class SecondScripts(MembersTest):
    def test_every_statement_and_key(self):
        shutil.copy(HERE / "second_bq2019.bq", self.folder)
        self.write("second log.csv", "t,i\n0,1221\n1.5,1221\n")
        self.write("b.bq", "chip bq2016 corner=fast\nset sb 1V over=1s\nbreak\nread TEMP = 25\n")
        self.write("c.bq", "chip bq2023 corner=typical gain=5%\nreset = present\n")
        result = self.json("run", "second_bq2019.bq", "b.bq", "c.bq")
        self.assertEqual([script["checks"] for script in result["scripts"]], [12, 1, 1])

    def test_corners_and_json(self):
        scripts = self.json("run", self.write("a.bq", HASTY), "--corners", "--trace")["scripts"]
        self.assertEqual([script["corner"] for script in scripts], ["typical", "fast", "slow"])
        self.assert_members(scripts[0], "causes transfers")
        self.assert_members(scripts[0]["transfers"][0], TRANSFER)
        warning = scripts[0]["bus_warnings"][0]
        self.assert_members(warning, "parameter time_s count text measured_s limit_s worst_s")
        self.assertEqual(warning["parameter"], "t(HW1)")

    def test_a_cause(self):
        script = self.write("a.bq", "chip bq2023\nfault absent\nreset = present\n")
        causes = self.json("run", script, status=1)["scripts"][0]["causes"]
        self.assert_members(causes[0], "id text")


class SecondCommands(MembersTest):
    def test_check(self):
        self.bqemu("run", self.write("a.bq", "chip bq2023\nsearch\n"), "--wave", "a.vcd")
        found = self.json("check", "a.vcd", "--wave", "b.fst", "--view", "b.gtkw")
        self.assert_members(found, CHECK)
        self.assertEqual((found["bus"], found["chip"]), ("sdq", "bq2023"))
        self.assertIn("rom", found["transfers"][0])
        self.assertIn("b.fst", self.read("b.gtkw"))

        other = self.write("other.bq", "chip bq2023 id=09020000000000\n")
        found = self.json("check", "a.vcd", "--against", other, status=1)
        self.assert_members(found, "matching_bits uncompared_bits uncompared setup_failures")
        self.assert_members(found["difference"], "time_s transfer position recorded simulated")

    def test_volts_behind_an_inverter(self):
        volts = [0] * 100 + [3.3] * 250 + [0] * 100
        rows = "".join(f"{at}e-6,{level}\n" for at, level in enumerate(volts))
        self.write("a.csv", "Time (s),CH1 (V)\n" + rows)
        found = self.json("check", "a.csv", "--bus", "hdq", "--invert")
        self.assert_members(found["analog"], "low_v high_v rise_time_s")

    def test_log_flags(self):
        self.write("a.csv", "Time (s),Current (A)\n0,1.221\n10,\n45,1.221\n")
        replay = "replay a.csv --chip bq2019 --rsense 20mOhm --charge-positive --skip-gaps"
        self.assertAlmostEqual(self.json(*replay.split())["registers"]["CCR"], 100, delta=1)

    def test_help_and_rtl(self):
        self.assertIn("--corners", self.bqemu("help", "run").stdout)
        self.assertIn("checkers", self.bqemu("help", "rtl").stdout)

    def test_serve_on_the_network(self):
        self.stop(self.serve("chip bq2019\n", "--rfc2217", "127.0.0.1:0"))

    def test_a_board_with_a_sensor_and_a_trace(self):
        flags = "--board icebreaker --control control --sensor ina228 --rsense 20mOhm"
        self.serve("chip bq2019\n", *flags.split())
        self.bqemu(*BOARD, "set", "power=cycle")
        self.assert_members(
            self.json(*BOARD, "status"), "sensor sensor_gives sensor_faults sensor_conversions"
        )
        traced = self.json(*BOARD, "trace", "--wave", "a.vcd", "--view", "a.gtkw")
        self.assert_members(traced, "edges lost_edges transfers bus_warnings")
        self.assertIn("--follow", self.bqemu("board", "trace", "--help").stdout)


class SecondRtl(CommandTest):
    def test_instances_by_the_command_s_list(self):
        files = self.bqemu("rtl", "bq2019", "bq2023", "bq2016", "checkers").stdout.splitlines()
        lint = "verilator --lint-only --top-module second_instances"
        self.program(*lint.split(), *files, HERE / "second_instances.sv")

    def test_fusesoc_names(self):
        cores = "".join(core.read_text() for core in ROOT.glob("rtl/*.core"))
        names = set(re.findall(r"(?m)^name: *\W?::(\w+)", cores))
        self.assertLessEqual({"bq2019", "bq2023", "bq2016", "bq_checkers"}, names)


class SecondProject(MembersTest):
    def test_make_targets(self):
        targets = """cli-test verilog family-bitstreams netlist-test-short flow-test family-test
            sensor-test avr-bench manual-test newcomer newcomer-short icarus-test examples diagrams
            lint-simavr lint-bench lint-layers lint-enums lint-shell lint-includes lint-examples
            lint-diagrams"""
        rules = self.program("make", "--directory", ROOT, "--print-data-base", "help").stdout
        self.assert_members(re.findall(r"(?m)^([\w-]+):", rules), targets)


if __name__ == "__main__":
    unittest.main()
