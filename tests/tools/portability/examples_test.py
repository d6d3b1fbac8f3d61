"""Each example, copied to an empty folder and run with the command that the docs give."""

import tempfile
import unittest
from pathlib import Path

from user_folder import BUILD, CHIPS, HERE, ROOT, UserFolder, sources

# 24.42 mV for an hour is 8000 counts of 3.0525 uVh, and for 18 s it is 40.
AN_HOUR = r"DCR = (7999|8000) after 3600 s"
A_MOMENT = r"DCR = (39|40) after 18 s"
TWO_CHIPS = """CAPI=2:
name: ::pack:1
filesets:
  rtl:
    depend: ["::bq2019", "::bq2023", "::bq_checkers"]
    files: [pack.sv: {file_type: systemVerilogSource}]
targets:
  default:
    filesets: [rtl]
    toplevel: pack
    flow: lint
    flow_options: {tool: verilator, verilator_options: [-Wno-PINMISSING]}
"""
CACHE = tempfile.TemporaryDirectory()


def tearDownModule():
    CACHE.cleanup()


class Example(UserFolder):
    def setUp(self):
        super().setUp()
        # Every build would compile Verilator's runtime anew.
        self.environment |= {"OBJCACHE": "ccache", "CCACHE_NOHASHDIR": "1"}
        self.environment.setdefault("CCACHE_DIR", CACHE.name)


class FromCheckout(Example):
    def make(self, *arguments, fails=False):
        return self.output_of("make", f"BQEMU={BUILD}/bqemu", *arguments, fails=fails)

    def test_the_hdq_testbench_counts_for_an_hour_and_bqemu_reads_its_wire(self):
        self.copy_example("testbench")
        self.assertRegex(self.make(), AN_HOUR + ".*\nPASS\n")
        self.assertRegex(self.make("check"), r"(?s)read DCRH = 0x1F.*PASS.* 0 bus warnings")

    def test_the_sdq_testbench_does_too(self):
        self.copy_example("testbench")
        self.assertRegex(self.make("CHIP=bq2023"), AN_HOUR + ".*\nPASS\n")
        self.assertRegex(self.make("CHIP=bq2023", "check"), r"(?s)DCR.*PASS.* 0 bus warnings")

    def test_the_bq2016_testbench_drains_a_pack(self):
        self.copy_example("testbench")
        # 8 A for a minute is 8 steps of 16.7 mAh.
        output = self.make("CHIP=bq2016", "GAUGE_SECONDS=61")
        self.assertRegex(output, r"NAC = 99 after 61 s.*\nPASS\n")

    def test_cocotb_counts_for_an_hour_and_runs_under_icarus(self):
        self.copy_example("cocotb")
        self.assertRegex(self.make(), AN_HOUR)
        self.assertRegex(self.make("SIM=icarus"), A_MOMENT)
        test = self.folder / "test_gauge.py"
        test.write_text(test.read_text().replace("-1221", "-1000"))
        self.assertIn("FAIL=1", self.make("SIM=icarus", fails=True))

    def test_the_checkers_take_the_unit_of_a_verilator_testbench(self):
        for timescale in ("", "`timescale 1us / 1ns\n"):
            (self.folder / "tb.sv").write_text(timescale + (HERE / "short_one_tb.sv").read_text())
            files = (*sources("checkers"), "tb.sv")
            self.output_of("verilator", "--binary", "--top-module", "short_one_tb", *files)
            printed = self.output_of("obj_dir/Vshort_one_tb")
            self.assertIn("at 100us: t(HW1): the host's 1 is 20.5us; the minimum is 32us", printed)


class FromInstallation(Example):
    def setUp(self):
        super().setUp()
        prefix = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.output_of("cmake", "--install", BUILD, "--prefix", prefix)
        self.put_on_path(prefix / "bin")
        self.examples = prefix / "share/bqemu/examples"

    def test_the_testbench(self):
        self.copy_example("testbench", self.examples)
        self.assertRegex(self.output_of("make", "GAUGE_SECONDS=18"), A_MOMENT + ".*\nPASS\n")

    def test_yosys(self):
        files = " ".join(self.output_of("bqemu", "rtl", "bq2019").split())
        log = self.output_of("yosys", "-p", f"read_verilog -sv {files}; synth_ice40 -top bq2019")
        self.assertIn("SB_RAM40_4K", log.rpartition("Printing statistics")[2])

    def test_cocotb(self):
        self.copy_example("cocotb", self.examples)
        self.assertRegex(self.output_of("make", "SIM=icarus"), A_MOMENT)


class FuseSoc(Example):
    def fusesoc(self, *arguments):
        self.put_on_path(BUILD / "fusesoc/bin")
        self.environment["XDG_CACHE_HOME"] = str(self.folder / "cache")
        roots = ("--cores-root", ROOT / "rtl", "--cores-root", ".")
        return self.output_of("fusesoc", *roots, "run", *arguments)

    def test_each_chip_has_a_lint_and_a_sim_target(self):
        for chip in CHIPS:
            self.fusesoc("--target", "lint", chip)
            self.assertIn(f"PASS {chip}", self.fusesoc("--target", "sim", chip))

    def test_a_core_may_depend_on_two_chips(self):
        (self.folder / "pack.core").write_text(TWO_CHIPS)
        (self.folder / "pack.sv").write_text(
            "module pack; bq2019 u_a (); bq2023 u_b (); bq_sdq_checker u_c (); endmodule\n"
        )
        self.fusesoc("pack")


if __name__ == "__main__":
    unittest.main(verbosity=2)
