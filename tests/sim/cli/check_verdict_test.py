"""bqemu check: what passes, and what is said of a capture that does not."""

import unittest
from pathlib import Path

from command import CommandTest
from wire import ROM, Hdq, Sdq, bits_of

CAPTURES = Path(__file__).parent / "captures"


def ids(result, member="causes"):
    return [one["id"] for one in result[member]]


class Cases(CommandTest):
    def check(self, name, status=1):
        return self.json("check", CAPTURES / name, "--strict", status=status)

    def test_each_faulty_capture_fails_with_its_causes(self):
        for name, causes, words in (
            ("plain-uart.vcd", ["wrong-bus"], "plain serial data at 9600 baud"),
            ("faster-protocol.vcd", ["wrong-bus"], "10us apart"),
            ("hdq-twice-too-fast.csv", ["host-timing"], "0 is low for 60us"),
            ("sdq-at-100khz.csv", ["slow-sampling"], "10us apart"),
            ("hdq-at-25khz.csv", ["slow-sampling"], "40us apart"),
            ("weak-device-low.csv", ["bad-levels", "bus-fight"], "only 1.00V"),
            ("half-level-low.csv", ["bad-levels", "bus-fight"], "only 2.10V"),
            ("overvoltage.csv", ["bad-levels"], "to 12.00V"),
            ("swinging-line.csv", ["no-logic-levels"], "V and rests at neither, so it is no bus"),
            ("sdq-no-device.csv", ["no-device"], "3 times"),
            ("pin-left-low.vcd", ["pin-left-low"], "low for 2.005ms"),
        ):
            with self.subTest(name):
                result = self.check(name)
                self.assertEqual(ids(result), causes)
                self.assertIn(words, result["causes"][0]["text"])

    def test_each_legal_capture_passes(self):
        for name, bus, count, first in (
            ("legal-long-break.csv", "hdq", 4, "read 0x20 = 0x27"),
            ("legal-sdq.csv", "sdq", 2, "reset, search ROM 0913203A4C506620"),
            ("legal-short-zero.csv", "sdq", 1, "reset, skip ROM, write 0x00FF 61"),
            ("starts-unpowered.vcd", "sdq", 1, "reset, read ROM 0921436587A90B9F"),
        ):
            with self.subTest(name):
                result = self.check(name, status=0)
                self.assertEqual((result["bus"], result["transfer_count"]), (bus, count))
                self.assertEqual(result["transfers"][0]["text"], first)

    def test_a_host_with_a_wrong_clock_is_decoded_as_it_meant(self):
        first = self.check("hdq-twice-too-fast.csv")["transfers"][0]
        self.assertEqual(first["text"], "read 0x20 (no answer)")

    def test_an_absent_device_sends_only_ones(self):
        write, search, read = self.check("sdq-no-device.csv")["transfers"]
        self.assertIn("(wrong CRC 0xFF) (reads back 0xFF)", write["text"])
        self.assertIn("(no answer at bit 0)", search["text"])
        self.assertEqual(set(read["data"]), {0xFF})

    def test_where_no_cause_fits_it_says_so(self):
        result = self.check("sdq-lost-bit.csv")
        self.assertEqual((ids(result, "bus_warnings"), ids(result)), (["garbled", "left-over"], []))
        output = self.bqemu("check", CAPTURES / "sdq-lost-bit.csv").stdout
        self.assertIn("the evidence fits no known cause", output)


class WholeTransfers(CommandTest):
    def warnings(self, text):
        return ids(self.json("check", self.write("wire.csv", text)), "bus_warnings")

    def test_only_the_end_of_the_capture_may_cut_a_transfer_short(self):
        sdq = Sdq().read_rom().reset().slots([1, 1, 0], 62)
        hdq = Hdq().read(0x60, 0x2A).pulse(200, 250).pulse(40, 200).pulse(120, 200)
        for wire in (sdq, hdq):
            self.assertEqual(self.warnings(wire.csv()), ["left-over"])  # it rests for 2 ms
            self.assertEqual(self.warnings(wire.idle(-2000).csv()), [])

    def test_a_break_alone_is_no_transfer(self):
        self.assertEqual(self.warnings(Hdq().pulse(200, 250).csv()), ["no-whole-transfer"])

    def test_one_weak_low_among_good_ones_is_found(self):
        wire = Sdq().read_rom()
        fall, rise = wire.lows[10 + bits_of(ROM).index(0)]
        rows = [
            f"{time:.7f},{volts + 0.9 * (volts < 0.5 and fall - 1 < time * 1e6 < rise + 1):.3f}\n"
            for time, volts in wire.volts()
        ]
        result = self.json("check", self.write("a.csv", "Time (s),CH1 (V)\n" + "".join(rows)))
        self.assertEqual(ids(result)[0], "bad-levels")
        self.assertEqual(result["transfers"][0]["rom"], ROM.hex().upper())


if __name__ == "__main__":
    unittest.main()
