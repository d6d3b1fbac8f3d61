"""Static checks of what a user's flow takes from us."""

import itertools
import re
import unittest

from user_folder import CHIPS, HERE, ROOT, SELF_TEST, UserFolder, sources

LINT = ("verilator", "--lint-only", "--timing", "-Wall")
EXAMPLES = ROOT / "sim/examples"
BIND = """
module tb;
  bq2019 u_hdq ();
  bq2023 u_sdq ();
  bq2016 u_other ();
  bind bq2019 bq_hdq_checker u_checker (.dq_i, .chip_pull_i(dq_pull_o), .violations_o());
  bind bq2023 bq_sdq_checker u_checker (.dq_i, .chip_pull_i(dq_pull_o), .violations_o());
endmodule
"""


class Lint(UserFolder):
    def lint(self, top, *arguments):
        with self.subTest(top):
            self.output_of(*LINT, "--top-module", top, *arguments)

    def test_the_examples_pass_wall(self):
        for top in EXAMPLES.glob("testbench/*_tb.sv"):
            chip = top.stem.removesuffix("_tb")
            self.lint(top.stem, *sources(chip, "parts"), *EXAMPLES.glob("testbench/*.sv"))
        # Only Python drives and reads its variables.
        files = (*sources("bq2019", "parts"), EXAMPLES / "cocotb/gauge_tb.sv")
        self.lint("gauge_tb", "-Wno-UNDRIVEN", "-Wno-UNUSEDSIGNAL", *files)

    def test_our_own_testbenches_pass_wall(self):
        for chip in CHIPS:
            self.lint("bq_self_test", f"-GChip={chip[2:]}", *sources(chip), SELF_TEST)
        host = EXAMPLES / "testbench/hdq_host.sv"
        self.lint("read_back_tb", *sources("bq2019"), host, HERE / "read_back_tb.sv")
        self.lint("short_one_tb", *sources("checkers"), HERE / "short_one_tb.sv")

    def test_a_testbench_may_have_a_timescale_or_none_and_come_first_or_last(self):
        rtl = sources(*CHIPS, "checkers")
        for head, first in itertools.product(("", "`timescale 1ns / 1ps"), (True, False)):
            (self.folder / "tb.sv").write_text(head + BIND)
            files = ["tb.sv", *rtl] if first else [*rtl, "tb.sv"]
            self.output_of("verilator", "--lint-only", "-Wno-PINMISSING", "--top", "tb", *files)

    def test_an_unknown_chip_is_refused_even_where_warnings_are_not_fatal(self):
        files = (*sources(*CHIPS, "../fpga/board"), SELF_TEST)
        for top in ("bq_board_logic", "bq_self_test"):
            command = (*LINT, "-Wno-fatal", "--top-module", top, "-GChip=1999", *files)
            self.assertIn("Chip_is_unknown", self.output_of(*command, fails=True))

    def test_a_file_list_serves_another_folder_with_the_root_as_a_library(self):
        self.lint("bq2019", "-y", ROOT, "-f", ROOT / "rtl/bq2019.f")

    def test_the_fusesoc_cores_have_the_files_of_the_lists(self):
        def core(name):
            text = (ROOT / f"rtl/{name}.core").read_text()
            return [ROOT / "rtl" / file for file in re.findall(r"^ +- (\S+\.sv)$", text, re.M)]

        shared = core("bq_shared")
        for chip in CHIPS:
            self.assertEqual(core(chip), [file for file in sources(chip) if file not in shared])
        self.assertCountEqual(shared + [f for chip in CHIPS for f in core(chip)], sources(*CHIPS))
        self.assertEqual(core("bq_checkers"), sources("checkers"))
        self.assertEqual(core("bq_checkers") + core("bq_parts"), sources("parts"))


if __name__ == "__main__":
    unittest.main()
