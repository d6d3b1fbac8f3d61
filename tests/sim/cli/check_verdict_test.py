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

    def test_a_slow_uart_on_hdq_is_not_taken_for_resets_of_the_other_bus(self):
        wire, bit_time = Hdq().pulse(1875, 2500), 1e6 / 9600
        for bit in bits_of([0x18]):
            wire.pulse((2 if bit else 7) * bit_time, 11 * bit_time)
        result = self.json("check", self.write("wire.csv", wire.csv()), "--chip", "bq2016")
        self.assertEqual(ids(result), ["wrong-baud"])

    def test_a_host_whose_ones_jitter_is_no_uart(self):
        wire = Hdq().pulse(400, 500)
        for place, bit in enumerate(bits_of([0xB5, 0x6B])):
            wire.pulse(66 + 0.5 * place if bit else 243, 400)  # on average, 28800 baud
        self.assertEqual(ids(self.json("check", self.write("a.csv", wire.csv()))), ["host-timing"])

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

    def test_nor_is_a_reset_whose_answer_was_not_recorded(self):
        wire = Sdq().pulse(500, 510).idle(-2000)
        self.assertEqual(self.warnings(wire.csv()), ["no-whole-transfer"])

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


class HdqWithoutBreaks(CommandTest):
    """Only each side's own times show where a transfer starts."""

    def read(self, wire, address, data, response=300, times=(34, 100, 230)):
        one, zero, cycle = times
        wire.bits([address]).idle(response - 200)
        for bit in bits_of(data):
            wire.pulse(one if bit else zero, cycle)
        return wire

    def check(self, wire, *flags):
        result = self.json("check", self.write("wire.csv", wire.csv()), *flags)
        return ids(result), [transfer["text"] for transfer in result["transfers"]]

    def test_a_wide_answer_at_the_end_is_no_command_that_was_cut_off(self):
        wire = self.read(Hdq().pulse(200, 250), 0x08, [0x34, 0x12], times=(40, 120, 200))
        self.assertEqual(self.check(wire.idle(-1950)), (["wide-answer"], ["read 0x08 = 0x1234"]))

    def test_a_late_byte_is_an_answer_only_if_its_times_are_not_the_hosts(self):
        late = self.read(Hdq().pulse(200, 250), 0x10, [0x11], response=800)
        self.assertEqual(self.check(late)[0], ["late-answer"])
        self.assertEqual(self.check(late, "--chip", "bq2016")[0], [])
        absent = Hdq().pulse(200, 250).bits([0x10]).idle(600).bits([0x11])
        self.assertEqual(self.check(absent, "--chip", "bq2016")[0], ["no-device"])

    def test_a_bq2016_with_the_hosts_own_times_may_answer_late(self):
        wire = self.read(Hdq().pulse(200, 250), 0x10, [0x11], response=500, times=(40, 120, 200))
        self.assertEqual(self.check(wire, "--chip", "bq2016"), ([], ["read VSBL = 0x11"]))

    def test_the_data_of_a_write_that_was_cut_off_is_no_unanswered_read(self):
        wire = Hdq().idle(-990)
        for bit in bits_of([0x49]):
            wire.pulse(40 if bit else 120, 500)
        wire.idle(1200)
        for bit in bits_of([0x85, 0x81]):
            wire.pulse(40 if bit else 120, 500)
        self.assertEqual(self.check(wire), ([], ["8 bits out of step", "write 0x05 0x81"]))

    def test_a_host_may_pause_in_the_transfer_that_was_cut_off(self):
        wire = Hdq().idle(-990).pulse(120, 200).pulse(40, 1500).bits([0x49]).pulse(200, 250)
        self.bqemu("check", self.write("a.csv", self.read(wire, 0x10, [0x11]).csv()), "--strict")

    def test_bits_that_are_out_of_step_must_still_keep_the_bit_cycle(self):
        wire = Hdq().idle(-990)
        for _ in range(6):
            wire.pulse(40, 100)
        self.read(wire.idle(3000).pulse(200, 250), 0x10, [0x11])
        self.bqemu("check", self.write("wire.csv", wire.csv()), "--strict", status=1)

    def test_a_stream_without_a_pause_may_start_at_any_bit(self):
        for missed in range(1, 16):
            wire = Hdq()
            for value in range(3):
                self.read(wire, 0x10, [value], response=230)
            start = wire.lows[missed][0] - 20
            wire.lows = [(fall - start, rise - start) for fall, rise in wire.lows[missed:]]
            with self.subTest(missed=missed):
                causes, texts = self.check(wire)
                self.assertEqual((causes, texts[1:]), ([], [f"read 0x10 = 0x0{n}" for n in (1, 2)]))

    def test_a_long_stream_stays_in_step(self):
        wire = Hdq()
        for value in range(256):
            self.read(wire, 0x10, [value]).bits([0x91, value])
        pairs = [(f"read 0x10 = 0x{n:02X}", f"write 0x11 0x{n:02X}") for n in range(256)]
        self.assertEqual(self.check(wire), ([], [text for pair in pairs for text in pair]))

    def test_a_lost_bit_spoils_one_transfer(self):
        wire = Hdq()
        for value in range(3):
            self.read(wire, 0x10, [value]).idle(3000)
        del wire.lows[2]
        result = self.json("check", self.write("wire.csv", wire.csv()), "--strict", status=1)
        self.assertEqual([one["data"] for one in result["transfers"][-2:]], [[1], [2]])


class Legal(CommandTest):
    def test_a_host_at_its_limit_sampled_at_a_rate_that_rounds(self):
        wire = Hdq().pulse(200, 250)
        for bit in bits_of([0x90, 0x55]):
            wire.pulse(50 if bit else 145, 190)
        period = 1 / 0.73  # 730 kHz
        wire.lows = [tuple(-(-time // period) * period for time in low) for low in wire.lows]
        self.bqemu("check", self.write("wire.csv", wire.csv()), "--strict")

    def test_a_device_that_comes_and_goes_between_searches(self):
        chips = "chip bq2023 name=A\nchip bq2023 name=B inserted=no\n"
        steps = "search\ninsert B\nwait 1s\nsearch\nremove B\nsearch\n"
        self.bqemu("run", self.write("a.bq", chips + steps), "--strict")


if __name__ == "__main__":
    unittest.main()
