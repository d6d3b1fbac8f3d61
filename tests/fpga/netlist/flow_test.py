"""The flow's own checks: what it refuses, and what it makes of the variables."""

import io
import json
import os
import sys
import tempfile
import unittest
from contextlib import redirect_stderr
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "fpga" / "flow"))

import ice40
import tools
from pack import read_pack
from request import understand
from synth import Figures
from variables import InputError, Variables

BOARD = """
module inner #(parameter int unsigned ClkHz = 1, parameter logic [7:0] Block = 1) (
    input clk_i, output logic y);
  always_ff @(posedge clk_i) y <= !y;
endmodule
module top(input clk_i, output y);
  inner #(.ClkHz({hz}), .Block(8'd{block})) u_inner (.clk_i, .y);
endmodule
"""


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name


class Guards(InFolder):
    def build(self, body, pins="set_io clk_i 21\nset_io a 78\nset_io y 79\n"):
        source = self.write(
            "top.sv", f"module top(input clk_i, a, output logic y); {body} endmodule"
        )
        ice40.synthesize(tools.Design("top", [source]), self.folder)
        pins = self.write("top.pcf", pins)
        return ice40.place_and_route(self.folder / "netlist.json", ice40.HX1K, pins)

    def test_a_latch_is_refused(self):
        with self.assertRaisesRegex(tools.FlowError, "Latch inferred for signal"):
            self.build("always @* if (clk_i) y = a;")

    def test_a_two_way_pin_that_ends_up_driven_is_refused(self):
        source = self.write("top.sv", "module top(inout pin); assign pin = 1'b0; endmodule")
        with self.assertRaisesRegex(tools.FlowError, "tied the pin pin"):
            tools.yosys("yosys", tools.Design("top", [source]), ["hierarchy -top top"], self.folder)

    def test_an_unconstrained_pin_and_a_timing_miss_are_refused(self):
        body = "always_ff @(posedge clk_i) y <= y ^ a;"
        self.assertGreater(self.build(body).mhz, 12)
        with self.assertRaisesRegex(tools.FlowError, "'y' is unconstrained"):
            self.build(body, "set_io clk_i 21\nset_io a 78\n")
        with self.assertRaisesRegex(tools.FlowError, "FAIL at 2000"):
            self.build(
                body, "set_io clk_i 21\nset_io a 78\nset_io y 79\nset_frequency clk_i 2000\n"
            )

    def build_board(self, clock_mhz, hz, block=16):
        source = self.write("top.sv", BOARD.format(hz=hz, block=block))
        pins = self.write("top.pcf", "set_io clk_i 21\nset_io y 79\n")
        job = tools.Job(tools.Design("top", [source]), pins, clock_mhz, self.folder, self.folder)
        return ice40.HX1K.build(job)

    def test_a_board_is_timed_at_the_clock_of_its_row_which_must_be_that_of_its_top(self):
        self.assertGreater(self.build_board(14.7456, 14_745_600)[1].mhz, 15)
        with self.assertRaisesRegex(tools.FlowError, "FAIL at 2000"):
            self.build_board(2000, 2_000_000_000)
        with self.assertRaisesRegex(tools.FlowError, "ClkHz of 48000000, but .* 12 MHz"):
            self.build_board(12, 48_000_000)

    def test_a_bitstream_must_end_below_the_store_of_its_top(self):
        with self.assertRaisesRegex(tools.FlowError, "into the flash store at 0x0"):
            self.build_board(12, 12_000_000, block=0)

    def test_a_missed_target_is_named(self):
        figures = Figures(tools.Area(101, 0, 0), {ice40.UP5K: 24.0, ice40.HX1K: 59.9}, 100)
        self.assertEqual(figures.too_slow(), ["HX1K"])
        self.assertTrue(figures.row("link").endswith("off target: LUT4, HX1K"))

    def test_lowered_comparisons_equal_the_originals(self):
        constants = ["3'd5", "5'd0", "5'd31", "7'd40", "3'sd3", "-3'sd3", "-5'sd16", "7'sd20"]
        terms = [
            f"{left} {operator} {right}"
            for constant in constants
            for signal in ("a", "$signed(a)")
            for left, right in ((signal, constant), (constant, signal))
            for operator in ("<", "<=", ">", ">=")
        ]
        ports = f"input [4:0] a, output [{len(terms) - 1}:0] y"
        source = self.write(
            "top.v", f"module top({ports}); assign y = {{{', '.join(terms)}}}; endmodule"
        )
        script = [
            f"read_verilog {source}; opt_expr -keepdc; wreduce; opt_clean; copy top lowered",
            f"techmap -map {ice40.COMPARE_MAP} lowered",
            "select -assert-none lowered/t:$lt lowered/t:$le lowered/t:$gt lowered/t:$ge",
            "miter -equiv -flatten -make_assert top lowered both; sat -verify -prove-asserts both",
        ]
        tools.run(["yosys", "-p", "; ".join(script)], self.folder / "log", [], source)


class MakeVariables(InFolder):
    def parameters(self, chip, **given):
        return Variables(chip, given).parameters(self.folder, has_store=True)

    def test_settings_are_the_block_of_the_protocol_example(self):
        block = bytes.fromhex("18 46 FC 0D 00 00 BC 04 01 00 BC 02 72 06 48 15")
        found = self.parameters("bq2016", CURRENT="-1221mA", RSENSE="20mOhm", TEMP="30C", VPFC="5")
        self.assertEqual(found["Settings"], f"128'h{block[::-1].hex()}")

    def test_the_first_byte_of_an_id_is_its_lowest(self):
        self.assertEqual(self.parameters("bq2023", ID="09A1A2A3A4A5A6")["Id"], "64'ha6a5a4a3a2a109")

    def test_a_corner_brings_its_response_time_unless_one_is_given(self):
        def timing(chip, **given):
            found = self.parameters(chip, **given)
            return found.get("Corner", "0"), found["ResponseUs"]

        self.assertEqual(timing("bq2019"), ("0", "300"))
        self.assertEqual(timing("bq2019", CORNER="fast"), ("1", "190"))
        self.assertEqual(timing("bq2019", CORNER="slow"), ("2", "318"))
        self.assertEqual(timing("bq2019", CORNER="fast", RESPONSE="300us"), ("1", "300"))
        self.assertEqual(timing("bq2016", CORNER="fast"), ("1", "320"))

    def test_an_image_is_padded_and_its_tag_follows_its_bytes_alone(self):
        def tag(text):
            return self.parameters("bq2019", FLASH=str(self.write("in.hex", text)))["ImageTag"]

        self.assertNotEqual(tag("@02 12 35"), tag("@02 12 34"))
        self.assertEqual(tag("\ufeffFF FF /* two\r\n */ 12 // one\r\n34"), tag("@02 12 34"))
        written = bytes.fromhex((self.folder / "flash.hex").read_text())
        self.assertEqual(written, b"\xff\xff\x12\x34" + b"\xff" * 252)

    def test_bad_values_are_refused_by_name(self):
        for given, cause in [
            ({"SENSE": "-24.42"}, "SENSE=-24.42 is not a number with one of the units"),
            ({"SENSE": "101mV"}, "outside -100mV to 100mV"),
            ({"CURRENT": "1A"}, "CURRENT with RSENSE"),
            ({"CURRENT": "", "RSENSE": "20mOhm"}, "CURRENT= is not a number"),
            ({"CURRENT": "6A", "RSENSE": "20mOhm"}, "within 100mV"),
            ({"TEMP": "-300C"}, "outside 0K to 511K"),
            ({"ID": "0102"}, "16 hex digits"),
            ({"CORNER": "quick"}, "not one of typical, fast, slow"),
            ({"SENSOR": "ina219"}, "not one of none, ina228"),
            ({"SENSOR": "ina228", "SENSE": "1mV"}, "SENSE has no effect"),
            ({"SENSOR": "ina228", "ADDRESS": "0x50"}, "not from 0x40 to 0x4F"),
            ({"DIVIDER": "4"}, "DIVIDER has no effect"),
            ({"VPFC": "3"}, "the bq2019 takes no VPFC"),
            ({"FLASH": str(self.folder / "none.hex")}, "No such file"),
            ({"FLASH": str(self.write("a.hex", "00\n0x12"))}, "a.hex:2: '0x12' is not a hex byte"),
            ({"FLASH": str(self.write("b.hex", "@7F 00 00"))}, "b.hex:1: past the end"),
            ({"FLASH": str(self.write("open.hex", "00\n" + "/* " * 300_000))}, "open.hex:2: a /"),
        ]:
            with self.subTest(given), self.assertRaisesRegex(InputError, cause):
                self.parameters("bq2019", **given)


class PackFile(InFolder):
    def parameters(self, text, **given):
        bqemu = Path(os.environ.get("BQEMU", tools.ROOT / "build/bqemu"))
        with redirect_stderr(io.StringIO()) as self.said:
            pack = read_pack(str(self.write("pack.json", text)), bqemu)
        request = {"BOARD": "icebreaker", "CHIP": pack.chip, "PACK": pack.path, **given}
        _, self.chip, variables = understand(request, pack)
        return variables.parameters(self.folder, has_store=True)

    def of(self, chip="bq2019", given=None, **members):
        return self.parameters(json.dumps({"format": 1, "chip": chip, **members}), **given or {})

    def test_a_pack_gives_the_chip_and_what_its_variables_would(self):
        found = self.of(
            id="A1B2C3D4E5F60718",
            flash={"0x02": "12 34"},
            temperature_c=30,
            registers={"DCR": 9},
            settings={"corner": "fast", "response": "300us", "offset": "12uV", "timer": "0%"},
        )
        image = bytes.fromhex((self.folder / "flash.hex").read_text())
        self.assertEqual(image, b"\xff\xff\x12\x34" + b"\xff" * 252)
        same = {"ID": "A1B2C3D4E5F60718", "TEMP": "30C", "CORNER": "fast", "OFFSET": "12uV"}
        self.assertLess(
            Variables("bq2019", same).parameters(self.folder, True).items(), found.items()
        )
        self.assertRegex(self.said.getvalue(), "by any board: registers\n")

    def test_a_bq2016_has_a_script_s_default_level_and_the_command_line_wins(self):
        self.assertIn("128'h1508", self.of("bq2016")["Settings"])  # PROG 1, VPFC 1
        found = self.of("bq2016", {"VPFC": "2"}, settings={"vpfc": 3, "prog": 2})
        self.assertIn("128'h4018", found["Settings"])
        self.assertEqual(self.chip, "bq2016")

    def test_two_packs_with_the_same_flash_do_not_share_their_records(self):
        tags = {self.of(id=f"00000000000000{last}")["ImageTag"] for last in ("01", "02")}
        self.assertEqual(len(tags), 2)

    def test_a_bad_pack_is_refused_with_its_name(self):
        for members, cause in [
            ({"format": 2}, "format 2"),
            ({"chip": "bq1"}, "bq1"),
            ({"given": {"CHIP": "bq2023"}}, "has a bq2019, not a bq2023"),
            ({"flash": {"0x7F": "00 00"}}, "beyond"),
        ]:
            with self.subTest(members), self.assertRaisesRegex(InputError, f"pack.json:.*{cause}"):
                self.of(**members)


if __name__ == "__main__":
    unittest.main()
