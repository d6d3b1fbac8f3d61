"""bqemu check: what it decodes, whom it blames, and what it takes for the cause."""

import unittest
from pathlib import Path

from command import CommandTest
from wire import ROM, Hdq, Sdq, bits_of

CAPTURES = Path(__file__).parent / "captures"
READ_ROM = "reset, read ROM 09A1B2C3D4E5F67E"
READ_TMPL = "read TMPL = 0x2A"
HOSTS = {
    "bq2019": "nominal fast slow omap omap-short uart openmoko",
    "bq2023": "nominal fast slow linux arduino ds2480b uart buspirate",
}


def texts(result):
    return [transfer["text"] for transfer in result["transfers"]]


def causes(result):
    return [cause["id"] for cause in result["causes"]]


class CheckTest(CommandTest):
    def check(self, wire, *flags, status=0):
        return self.json("check", self.write("wire.csv", wire.csv()), *flags, status=status)

    def against(self, rom):
        return "--against", self.write("chip.bq", f"chip bq2023 id={rom[:7].hex()}\n")

    def scope(self, wire, heading="Time (s),CH1 (V)", **shape):
        rows = "".join(f"{time:.7f},{volts:.3f}\n" for time, volts in wire.volts(**shape))
        return self.write("scope.csv", f"{heading}\n{rows}")


class SampleCaptures(CheckTest):
    def test_each_has_its_cause_and_its_transfers(self):
        for name, cause, transfers in (
            ("sdq-long-zero.vcd", "device-timing", ["reset, read ROM 0910203040506004"]),
            ("sdq-short-zero.vcd", "device-timing", [READ_ROM]),
            ("sdq-late-presence.vcd", "late-presence", [READ_ROM]),
            ("sdq-zero-rom.vcd", "zero-rom", ["reset, read ROM 0000000000000000 (all zeros)"]),
            ("sdq-inverted.vcd", "inverted", [READ_ROM]),
            ("hdq-good.vcd", None, [READ_TMPL] * 2),
            ("hdq-late-answer.vcd", "late-answer", [READ_TMPL] * 2),
            ("hdq16.vcd", "wide-answer", ["read 0x08 = 0x1234"] * 2),
            ("dead-line.vcd", "dead-line", []),
            ("alarm-search.csv", None, ["reset, conditional search ROM 280102030405069E"]),
            ("hdq-scope.csv", None, [READ_TMPL]),
        ):
            with self.subTest(name):
                result = self.json("check", CAPTURES / name)
                self.assertEqual(causes(result), [cause] if cause else [])
                self.assertEqual(texts(result), transfers)
                self.assertNotIn("host's", str(result["bus_warnings"]))
                last_line = self.bqemu("check", CAPTURES / name).stdout.splitlines()[-1]
                self.assertEqual(last_line.startswith("PASS"), cause is None)

    def test_a_wrong_id_fails_against_a_device_with_long_zeros(self):
        capture, script = CAPTURES / "sdq-long-zero.vcd", CAPTURES / "wrong-id.bq"
        result = self.json("check", capture, "--against", script, status=1)
        self.assertEqual(result["difference"]["position"], "ROM bit 8")

    def test_the_wrong_bus_and_the_wrong_baud_rate_are_named(self):
        good = CAPTURES / "hdq-good.vcd"
        self.assertEqual(causes(self.json("check", good, "--bus", "sdq")), ["wrong-bus"])
        self.assertEqual(causes(self.json("check", good, "--bus", "hdq")), [])
        first = self.json("check", CAPTURES / "hdq-double-baud.vcd")["causes"][0]
        self.assertEqual(first["id"], "wrong-baud")
        self.assertIn("115200", first["text"])


class Comparison(CheckTest):
    def test_any_wrong_bit_fails_however_long_the_device_holds_its_zero(self):
        for zero in (9, 12, 16, 28, 40, 50, 58, 62, 70, 90):
            with self.subTest(zero=zero):
                wire = Sdq().read_rom(zero=zero)
                right = self.check(wire, *self.against(ROM))
                self.assertEqual((right["matching_bits"], right["uncompared_bits"]), (65, 0))
                for flipped in (0x01, 0x02):  # a 1 for a 0, and a 0 for a 1
                    wrong = bytes([ROM[0], ROM[1] ^ flipped, *ROM[2:]])
                    self.check(wire, *self.against(wrong), status=1)

    def test_a_pass_says_what_it_did_not_compare(self):
        wire = Sdq().answer(b"\x55").idle(1000).read_rom()
        capture = self.write("wire.csv", wire.csv())
        self.assertRegex(
            self.bqemu("check", capture, *self.against(ROM)).stdout,
            r"matches in 65 bits of the device, 8 uncompared \(8 before the first reset\)",
        )

    def test_the_view_opens_at_the_difference_with_the_rtl_beside_it(self):
        wrong = bytes([ROM[0], ROM[1] ^ 1, *ROM[2:]])
        files = ("--wave", "out.vcd", "--view", "out.gtkw")
        result = self.check(Sdq().read_rom(), *self.against(wrong), *files, status=1)
        view, time_ns = self.read("out.gtkw"), round(result["difference"]["time_s"] * 1e9)
        self.assertEqual(time_ns, (1000 + 1000 + 16 * 70) * 1000)
        self.assertRegex(view, rf"\n\*-[\d.]+ {time_ns} {time_ns}\b")
        for line in ("[markername] Adifference", "bus.dq", "bus.transfer", "bus.rtl_dq", "bq2023."):
            self.assertIn(line, view)

    def test_the_view_of_a_run_has_a_marker_at_each_warning(self):
        script = self.write("a.bq", "chip bq2019\nhost one=20us\nread CLR\n")
        self.bqemu("run", script, "--wave", "a.fst", "--view", "a.gtkw")
        self.assertIn("[markername] At(HW1)", self.read("a.gtkw"))


class Causes(CheckTest):
    def test_decoding_goes_on_through_a_stray_pulse_at_any_place(self):
        for wire, transfers, places in (
            (lambda: Sdq().read_rom(), [READ_ROM], (3, 9, 30, 70)),
            (lambda: Hdq().read(0x60, 0x2A).read(0x60, 0x2A), [READ_TMPL] * 2, (2, 7, 12, 20)),
        ):
            for place in places:
                noisy = wire()
                middle = (noisy.lows[place][1] + noisy.lows[place + 1][0]) / 2
                noisy.lows.append((middle, middle + 1))
                with self.subTest(transfers[0], place=place):
                    result = self.check(noisy)
                    self.assertEqual((texts(result), causes(result)), (transfers, ["noise"]))

    def test_two_merged_slots_are_decoded_as_two(self):
        wire = Sdq().read_rom()
        wire.lows[4] = (wire.lows[4][0], wire.lows[5][0])  # the two 0s after 0x33's 1s
        result = self.check(wire)
        self.assertEqual((texts(result), causes(result)), ([READ_ROM], ["merged-slots"]))

    def test_a_stretched_slot(self):
        hdq = Hdq().write(0x10, 0x55).pulse(200, 250).bits([0x90]).pulse(400, 450)
        for _ in range(7):
            hdq.pulse(40, 200)
        sdq = Sdq().read_rom().reset().slots([1, 1], 62).pulse(200, 210).slots([0, 1, 1, 0, 0], 62)
        for wire in (hdq, sdq):
            self.assertEqual(causes(self.check(wire))[0], "stretched-slot")

    def test_a_search_that_forks_on_noise(self):
        self.assertEqual(causes(self.check(Sdq().search())), [])
        self.assertEqual(causes(self.check(Sdq().search(fork_at=8)))[0], "search-noise")
        gone = Sdq().reset().send(b"\xf0")  # the host takes the right 0, and comes back for the 1
        for index, bit in enumerate(bits_of(ROM)):
            gone.slots([bit, 0 if index == 1 else 1 - bit], 28).slots([bit], 62)
        self.assertEqual(causes(self.check(gone.search())), ["search-noise"])

    def test_an_id_in_reverse_order(self):
        matched = Sdq().reset().send(b"\x55" + ROM[::-1]).send(b"\xf0\0\0").answer(b"\xff")
        self.assertEqual(causes(self.check(matched))[0], "reversed-id")
        typed = self.check(Sdq().read_rom(), *self.against(ROM[::-1]), status=1)
        self.assertEqual(causes(typed)[0], "reversed-id")

    def test_no_pull_up_and_no_device(self):
        stays_low = self.write("low.csv", "Time [us],dq\n0,1\n1000,0\n90000,0\n")
        self.assertEqual(causes(self.json("check", stays_low)), ["no-pull-up"])
        for wire in (Sdq().reset(None).reset(None), Hdq().read(0x60, None).read(0x60, None)):
            self.assertEqual(causes(self.check(wire)), ["no-device"])

    def test_overdrive_is_announced_and_not_decoded(self):
        wire = Sdq().reset().send(b"\x3c")
        for _ in range(16):
            wire.pulse(1, 10).pulse(8, 10)
        result = self.check(wire.idle(500).read_rom())
        self.assertRegex(texts(result)[0], "32 pulses in overdrive$")
        self.assertEqual(texts(result)[1:], [READ_ROM])

    def test_bytes_after_a_write_to_a_read_only_address_are_no_write(self):
        text = "chip bq2023\nreset\nsend CC 0F 03 01 00\nrecv 2\nsend 61\nrecv 2\n"
        result = self.json("run", self.write("a.bq", text), "--trace")["scripts"][0]
        self.assertRegex(texts(result)[0], r"write TEMPH 0x00 .*, then 61 FF FF$")
        self.assertEqual(causes(result), [])

    def test_a_run_names_the_fault_that_was_injected(self):
        for chip, fault, cause in (
            ("bq2023", "rise 20us", "slow-rise"),
            ("bq2019", "rise 40us", "slow-rise"),
            ("bq2019", "stuck low", "no-pull-up"),
            ("bq2023", "absent", "no-device"),
            ("bq2023", "stretch 150us bit 2", "stretched-slot"),
        ):
            script = self.write("a.bq", f"chip {chip}\nfault {fault}\nread CLR = 0x60\n")
            with self.subTest(chip=chip, fault=fault):
                result = self.json("run", script, status=1)["scripts"][0]
                self.assertEqual(causes(result)[0], cause)


class GoodCaptures(CheckTest):
    def test_no_host_profile_has_a_cause_and_its_bus_is_found(self):
        for chip, hosts in HOSTS.items():
            for host in hosts.split():
                text = f"chip {chip}\nhost {host}\nwrite 0x1F 0x12\nread 0x1F = 0x12\nread DCR\n"
                with self.subTest(chip=chip, host=host):
                    run = self.json("run", self.write("a.bq", text), "--wave", "a.vcd", "--trace")
                    result = self.json("check", "a.vcd")
                    self.assertEqual((causes(run["scripts"][0]), causes(result)), ([], []))
                    self.assertEqual(texts(result), texts(run["scripts"][0]))

    def test_no_corner_is_blamed(self):
        for chip in ("bq2019", "bq2023", "bq2016"):
            self.bqemu(
                "run",
                self.write("a.bq", f"chip {chip}\nread 0x10\n"),
                "--corners",
                "--wave",
                "a.vcd",
            )
            for corner in ("fast", "typical", "slow"):
                with self.subTest(chip=chip, corner=corner):
                    self.bqemu("check", f"a-{corner}.vcd", "--chip", chip, "--strict")


class PublicCaptures(CheckTest):
    def test_none_has_a_cause(self):
        for name in ("search-two-devices.vcd", "edge-bounce.sr", "bus-pirate.sr"):
            result = self.json("check", self.data_file(f"captures/{name}"))
            self.assertEqual((result["bus"], causes(result)), ("sdq", []), name)


class Analog(CheckTest):
    def test_levels_and_rise_time_are_reported(self):
        for high in (1.8, 3.3, 5.0):
            result = self.json("check", self.scope(Hdq().read(0x60, 0x2A), high=high, tau=3))
            self.assertEqual((texts(result), causes(result)), ([READ_TMPL], []))
            self.assertAlmostEqual(result["analog"]["high_v"], high, delta=0.05)
            self.assertAlmostEqual(result["analog"]["low_v"], 0.1, delta=0.05)
            self.assertAlmostEqual(result["analog"]["rise_time_s"], 2.197 * 3e-6, delta=1e-6)

    def test_noise_on_a_slow_edge_makes_no_pulse(self):
        result = self.json("check", self.scope(Hdq().read(0x60, 0x2A), tau=6, noise=0.15))
        self.assertEqual((texts(result), result["bus_warnings"]), ([READ_TMPL], []))

    def test_a_slow_rise_and_poor_levels_are_causes(self):
        slow = self.scope(Hdq().read(0x60, 0x2A), tau=25)
        self.assertEqual(causes(self.json("check", slow))[0], "slow-rise")
        weak = self.scope(Sdq().read_rom(), high=1.2, noise=0.01)
        self.assertEqual(causes(self.json("check", weak))[0], "bad-levels")

    def test_the_headings_of_common_oscilloscopes(self):
        for heading in (
            "x-axis,1\nsecond,Volt",
            "Model,MSO\nTIME,CH1",
            "Time,Channel A\n(s),(V)\n",
        ):
            result = self.json("check", self.scope(Sdq().read_rom(), heading))
            self.assertEqual(texts(result), [READ_ROM], heading)


if __name__ == "__main__":
    unittest.main()
