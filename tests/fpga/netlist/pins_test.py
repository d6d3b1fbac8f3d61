"""The structure at the pins, which no simulation shows: synchronisers in, flip-flops out."""

import json
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "fpga" / "flow"))

import tools
from chips import CHIPS

# MISO is timed by the board's own SCK, and the image port by the user's clock.
ASYNCHRONOUS = {"dq_i", "pdet_i", "disp_i", "uart_rx_i", "scl_i", "sda_i"}
NO_PINS = {"image_o"}
INVERTERS = {"$not", "$logic_not"}


def is_flip_flop(cell):
    return "dff" in cell["type"]


class Netlist:
    def __init__(self, design):
        with tempfile.TemporaryDirectory() as folder:
            script = [f"hierarchy -check -top {design.top}", f"rename -top {design.top}"]
            script += ["proc", "flatten", "opt -fast", "setattr -unset init", "splitnets"]
            tools.yosys("yosys", design, script, Path(folder))
            text = (Path(folder) / "netlist.json").read_text()
        module = json.loads(text)["modules"][design.top]
        self.ports, self.cells = module["ports"], module["cells"].values()

    def ends(self, bit, direction):
        """Each cell that has `bit` on a port of that direction, with the port and the place."""
        return [
            (cell, port, bits.index(bit))
            for cell in self.cells
            for port, bits in cell["connections"].items()
            if cell["port_directions"][port] == direction and bit in bits
        ]

    def is_synchronised(self, bit, stages=2):
        ends = self.ends(bit, "input")
        if stages == 0 or not ends:
            return True
        cell, port, place = ends[0]
        alone = len(ends) == 1 and is_flip_flop(cell) and port == "D"
        return alone and self.is_synchronised(cell["connections"]["Q"][place], stages - 1)

    def is_registered(self, bit):
        """A constant has no driver."""
        return all(
            self.is_registered(cell["connections"]["A"][place])
            if cell["type"] in INVERTERS and len(cell["connections"]["A"]) == 1
            else is_flip_flop(cell)
            for cell, _, place in self.ends(bit, "output")
        )

    def faults(self):
        checks = dict.fromkeys(ASYNCHRONOUS & self.ports.keys(), self.is_synchronised)
        for name in self.ports.keys() - NO_PINS:
            if self.ports[name]["direction"] == "output":
                checks[name] = self.is_registered
        return sorted(
            name for name in checks if not all(map(checks[name], self.ports[name]["bits"]))
        )


class Pins(unittest.TestCase):
    def test_each_chip(self):
        for chip in CHIPS:
            with self.subTest(chip):
                design = tools.Design(chip, tools.file_list(f"rtl/{chip}.f"))
                self.assertEqual(Netlist(design).faults(), [])

    def test_the_board_logic_with_each_chip(self):
        for chip in CHIPS:
            with self.subTest(chip):
                sources = [*tools.file_list(f"rtl/{chip}.f"), *tools.file_list("fpga/board.f")]
                parameters = {"Chip": chip.removeprefix("bq"), "HasSensor": "1'b1"}
                design = tools.Design("bq_board_logic", sources, parameters)
                self.assertEqual(Netlist(design).faults(), [])

    def test_an_unknown_chip_is_refused(self):
        sources = [*tools.file_list("rtl/bq2019.f"), *tools.file_list("fpga/board.f")]
        with self.assertRaisesRegex(tools.FlowError, "no such Chip"):
            Netlist(tools.Design("bq_board_logic", sources, {"Chip": "1999"}))

    def test_a_gate_at_either_end_and_a_single_flip_flop_are_found(self):
        with tempfile.NamedTemporaryFile("w", suffix=".sv") as source:
            source.write("""module top(input clk_i, dq_i, pdet_i, disp_i, output y, z);
                logic [1:0] a, b, c;
                always_ff @(posedge clk_i) a <= {a[0], dq_i};
                always_ff @(posedge clk_i) b <= {b[0], pdet_i && a[1]};
                always_ff @(posedge clk_i) c <= {c[0] ^ b[1], disp_i};
                assign {y, z} = {c[1] && b[1], !c[1]};
            endmodule""")
            source.flush()
            faults = Netlist(tools.Design("top", [Path(source.name)])).faults()
        self.assertEqual(faults, ["disp_i", "pdet_i", "y"])


if __name__ == "__main__":
    unittest.main()
