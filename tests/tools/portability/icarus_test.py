"""The chips in a four-state simulator: as they are, and as `make verilog` writes them."""

import re
import subprocess
import unittest

from user_folder import BUILD, CHIPS, HERE, ROOT, SELF_TEST, UserFolder, sources

VERSION = int(re.search(r"version (\d+)", subprocess.getoutput("iverilog -V"))[1])
ICARUS = ("iverilog", "-g2012", "-Wall", "-Wno-timescale", "-o", "test.vvp")
HDQ_HOST = ROOT / "sim/examples/testbench/hdq_host.sv"
SELF_TEST_PARAMS = dict.fromkeys(CHIPS, "ClkHz=4_000_000 GaugeSpeed=1000")
SELF_TEST_PARAMS["bq2016"] = "ClkHz=4000000 GaugeSpeed=250 Prog=4"
PARTS = {"bq2019": 1000, "bq2023": 1000, "bq2016": 250}  # with their speeds in parts_tb
LEVELS = """`timescale 1ns / 1ps
module tb;
  logic dq;
  wire [31:0] of_hdq, of_sdq;
  bq_hdq_checker u_hdq (.dq_i(dq), .chip_pull_i(1'b0), .violations_o(of_hdq));
  bq_sdq_checker u_sdq (.dq_i(dq), .chip_pull_i(1'b0), .violations_o(of_sdq));
  initial begin STEPS $display("%0d %0d", of_hdq, of_sdq); end
endmodule
"""
ONE_ANSWER = """`timescale 1ns / 1ps
module tb;
  wire host_pull, chip_pull;
  wire dq = !(host_pull || chip_pull);
  logic [7:0] data;
  hdq_host u_host (.dq_i(dq), .pull_o(host_pull));
  hdq_host u_chip (.dq_i(dq), .pull_o(chip_pull));
  wire_recorder u_recorder (.dq_i(dq));
  initial #2050us u_chip.send(8'h2A);
  initial begin #100us u_host.read(7'h60, data); #100us ENDING; end
endmodule
"""


class Icarus(UserFolder):
    def simulate(self, *arguments):
        """Returns what the testbench printed. The compiler must print nothing."""
        self.assertEqual(self.output_of(*ICARUS, *arguments), "")
        lines = self.output_of("vvp", "-n", "test.vvp").splitlines()
        return [line for line in lines if "$finish called" not in line]

    def self_test(self, chip, files):
        top = ("-s", "bq_self_test", f"-Pbq_self_test.Chip={chip[2:]}")
        self.assertEqual(self.simulate(*top, *files, SELF_TEST), [f"PASS {chip}"])


@unittest.skipIf(VERSION < 12, "Icarus 11 needs `make verilog`")
class Sources(Icarus):
    def test_each_chip_passes_its_self_test_in_silence(self):
        for chip in CHIPS:
            with self.subTest(chip):
                self.self_test(chip, sources(*CHIPS, "checkers"))

    def test_x_washes_out_of_every_input_of_a_board(self):
        top = "x_on_a_board_tb"
        files = ("-s", top, *sources(*CHIPS, "../fpga/board"), HERE / f"{top}.sv")
        for chip in CHIPS:
            with self.subTest(chip):
                printed = self.simulate(f"-P{top}.Chip={chip[2:]}", *files)
                self.assertEqual(printed, [f"replied 1, answered 1, lit {chip == 'bq2016':d}"])
        self.assertEqual(self.simulate(f"-P{top}.HasStore=1", *files), [])

    def test_an_unknown_chip_is_refused(self):
        for top in ("bq_board_logic", "bq_self_test"):
            files = (*sources(*CHIPS, "../fpga/board"), SELF_TEST)
            output = self.output_of(*ICARUS, "-s", top, f"-P{top}.Chip=1999", *files, fails=True)
            self.assertIn("Chip", output)

    def test_a_wrong_parameter_is_refused_by_name(self):
        for chip, *settings, cause in (
            ("bq2016", "ClkHz=4000000", "GaugeSpeed=391", "GaugeSpeed_is_too_high_for_ClkHz"),
            ("bq2016", "Vpfc=17", "Vpfc_or_Prog_is_out_of_range"),
            ("bq2016", "BiasMv=1199", "BiasOhms_or_BiasMv_is_out_of_range"),
            ("bq2016", "ResponseUs=451", "ResponseUs_is_out_of_range"),
            ("bq2019", "ResponseUs=189", "ResponseUs_is_out_of_range"),
            ("bq2019", "ClkHz=1000000", "ClkHz_is_out_of_range"),
            ("bq2019", "GaugeSpeed=1001", "GaugeSpeed_is_out_of_range"),
            ("bq2019", "Corner=3", "Corner_is_out_of_range"),
            ("bq2023", "Corner=3", "Corner_is_out_of_range"),
            ("bq2023", "FilterClocks=0", "FilterClocks_is_zero"),
        ):
            with self.subTest(settings):
                top = ("-s", chip, *(f"-P{chip}.{setting}" for setting in settings))
                self.assertIn(cause, self.output_of(*ICARUS, *top, *sources(chip), fails=True))


class Verilog(Icarus):
    def make_verilog(self, chip, params, fails=False):
        settings = (f"BUILD={self.folder}", f"CHIP={chip}", f"PARAMS={params}")
        return self.output_of("make", "-C", ROOT, "verilog", *settings, fails=fails)

    def test_each_chip_is_verilog_2005_and_passes_its_self_test_in_silence(self):
        for chip, params in SELF_TEST_PARAMS.items():
            with self.subTest(chip):
                self.make_verilog(chip, params)
                file = f"verilog/{chip}.v"
                self.assertEqual(self.output_of("iverilog", "-g2005", "-Wall", file), "")
                self.self_test(chip, [file])

    def test_the_id_and_a_partial_flash_image_are_in_the_file(self):
        image = self.folder / "flash.hex"
        image.write_text("// page 1\n@20 5A\n")
        self.make_verilog("bq2019", f"ClkHz=4000000 Id=64'hC3000000000000A5 FlashInit={image}")
        image.unlink()
        printed = self.simulate("verilog/bq2019.v", HDQ_HOST, HERE / "read_back_tb.sv")
        self.assertEqual(printed, ["20: 5a", "21: ff", "78: a5", "7f: c3"])

    def test_a_read_after_x_on_the_wire_is_right(self):
        self.make_verilog("bq2019", "ClkHz=4000000")
        printed = self.simulate("verilog/bq2019.v", HDQ_HOST, HERE / "x_on_the_wire_tb.sv")
        self.assertEqual(printed, ["read 2a"])  # 298 K

    def test_an_instance_cannot_change_a_parameter(self):
        self.make_verilog("bq2019", "ClkHz=4000000")
        output = self.output_of(*ICARUS, "verilog/bq2019.v", SELF_TEST, fails=True)
        self.assertIn("GaugeSpeed_was_fixed_when_this_file_was_written", output)

    def test_a_wrong_chip_or_parameter_is_named_and_nothing_is_written(self):
        (self.folder / "word.hex").write_text("00 /* two\nlines */ 01\n123\n")
        (self.folder / "long.hex").write_text("@FF 00 01\n")
        for chip, params, cause in (
            ("bq2020", "", "invalid choice: 'bq2020'"),
            ("bq2023", "ResponseUs=300", "the bq2023 has ClkHz, Id,"),
            ("bq2019", "ClkHz", "expected NAME=VALUE"),
            ("bq2019", "ClkHz=4MHz", "ClkHz=4MHz: this is not a whole number"),
            ("bq2019", "ClkHz=1000", "ClkHz must be from 4 MHz to 100 MHz"),
            ("bq2019", "FilterClocks=0", "FilterClocks must be at least 1"),
            ("bq2019", "GaugeSpeed=1001", "GaugeSpeed must be from 1 to 1000"),
            ("bq2016", "ClkHz=4000000 GaugeSpeed=1000", "GaugeSpeed is too high for ClkHz"),
            ("bq2023", "Id=0x100000000000000", "does not fit in 56 unsigned bits"),
            ("bq2019", "FlashInit=none.hex", "none.hex: No such file"),
            ("bq2019", f"FlashInit={self.folder}/word.hex", "word.hex:3: '123' is not a hex byte"),
            ("bq2019", f"FlashInit={self.folder}/long.hex", "long.hex:1: past the end"),
        ):
            with self.subTest(params):
                self.assertIn(cause, self.make_verilog(chip, params, fails=True))
                self.assertFalse((self.folder / "verilog").exists())


class Checkers(Icarus):
    def test_they_measure_the_same_under_any_timescale(self):
        for timescale in ("1ns / 1ps", "1us / 1ns", "10ps / 1ps"):
            with self.subTest(timescale):
                text = (HERE / "short_one_tb.sv").read_text()
                (self.folder / "tb.sv").write_text(f"`timescale {timescale}\n{text}")
                printed = "\n".join(
                    self.simulate("-s", "short_one_tb", "tb.sv", *sources("checkers"))
                )
                self.assertIn(
                    "at 100us: t(HW1): the host's 1 is 20.5us; the minimum is 32us", printed
                )
                self.assertIn(
                    "at 100us: t(LOW1): the host's 1 is 20.5us; the maximum is 15us", printed
                )

    def test_x_is_reported_even_if_it_lasts_but_not_z_or_x_before_the_first_level(self):
        for levels, count in (("x1z1", 0), ("x1x1x1", 2), ("1x", 1)):
            with self.subTest(levels):
                steps = "".join(f"dq = 1'b{level}; #10us " for level in levels)
                (self.folder / "tb.sv").write_text(LEVELS.replace("STEPS", steps))
                printed = self.simulate("-s", "tb", "tb.sv", *sources("checkers"))
                self.assertIn(f"{count} {count}", printed)
                self.assertEqual(sum("X on the line" in it for it in printed), 2 * (count > 0))


class Parts(Icarus):
    def test_their_tasks_act_and_their_checkers_speak(self):
        chips = sources(*PARTS)
        if VERSION < 12:
            chips = [f"{chip}.v" for chip in PARTS]
            for chip, speed in PARTS.items():
                settings = ("ClkHz=4000000", f"GaugeSpeed={speed}", "Corner=any")
                self.output_of("python3", "-B", ROOT / "rtl/to_verilog.py", chip, *settings)
        files = (*chips, *sources("parts"), HDQ_HOST, HDQ_HOST.with_name("sdq_host.sv"))
        printed = "\n".join(self.simulate("-s", "parts_tb", *files, HERE / "parts_tb.sv"))
        self.assertEqual(re.findall(r"hdq: a 0 of (\d+)", printed), ["115", "80", "145"])
        for line in (
            "hdq: 0 violations",
            "sdq: DCRL 10 after backup",
            "sdq: DCRL 0 after no supply, 0 violations",
            "gas: VSBH 4, LEDs 11111, 0 violations",  # 1100 mV
            "X on the line",
            "the host drives the line high while the chip pulls it low",
            "the host drives the line high until 450us after its last bit fell",
            "the host misses the pulse at 30",
        ):
            self.assertIn(line, printed)


class Recorder(Icarus):
    def test_an_unanswered_last_read_fails_the_check(self):
        recorder = HDQ_HOST.with_name("wire_recorder.sv")
        for ending in ("u_host.send(8'h60); #750us $finish", "u_host.read(7'h60, data)"):
            with self.subTest(ending):
                (self.folder / "tb.sv").write_text(ONE_ANSWER.replace("ENDING", ending))
                self.output_of(*ICARUS, "tb.sv", HDQ_HOST, recorder)
                self.output_of("vvp", "-n", "test.vvp", fails="$finish" not in ending)
                check = (BUILD / "bqemu", "check", "bus.vcd", "--bus", "hdq", "--strict")
                self.assertIn("no answer", self.output_of(*check, fails=True))


class Example(UserFolder):
    def make(self, *arguments, fails=False):
        self.put_on_path(BUILD)
        self.copy_example("testbench")
        return self.output_of("make", "SIM=icarus", *arguments, fails=fails)

    def test_each_bus_reads_the_count(self):
        for chip in ("bq2019", "bq2023"):
            with self.subTest(chip):
                # 24.42 mV for 18 s is 40 counts of 3.0525 uVh.
                self.assertRegex(self.make(f"CHIP={chip}"), r"DCR = (39|40) after 18 s.*\nPASS\n")

    def test_the_bq2016_is_drained(self):
        # 8 A for 10 s is 1.33 steps of 16.7 mAh.
        output = self.make("CHIP=bq2016", "GAUGE_SECONDS=10")
        self.assertRegex(output, r"corner 0: 30 C\nNAC = 106 after 10 s.*\nPASS\n")

    def test_the_checker_fails_a_host_that_leaves_the_datasheet(self):
        output = self.make("ONE_US=20", "SAMPLE_US=45", "GAUGE_SECONDS=1", fails=True)
        self.assertIn("t(DW1): the host samples the chip's bit 45", output)
        self.assertIn("t(HW1): the host's 1 is 20us; the minimum is 32us", output)


if __name__ == "__main__":
    unittest.main(verbosity=2)
