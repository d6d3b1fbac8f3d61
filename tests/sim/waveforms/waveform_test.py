"""What a waveform holds, and where its view opens."""

from command import ROOT, CommandTest
from recorded import View, Wave
from wire import Hdq, Sdq

SCENES = ROOT / "tests/tools/screenshots/scenes"
FILES = ("--wave", "a.vcd", "--view", "a.gtkw")
US, MS, S = 10**3, 10**6, 10**9


class RecordingTest(CommandTest):
    def record(self, *command, status):
        result = self.json(*command, *FILES, status=status)
        wave, view = Wave(self.read("a.vcd")), View(self.read("a.gtkw"))
        # Or else GTKWave opens at time 0, also in a window half as wide again.
        self.assertTrue(view.start == 0 or view.end + (view.end - view.start) / 2 <= wave.end)
        return wave, view, result

    def script(self, text, status=0):
        return self.record("run", self.write("a.bq", text), status=status)[:2]

    def scene(self, name):
        return self.script((SCENES / f"{name}.bq").read_text(), status=1)


class Tracks(RecordingTest):
    def test_every_label_of_a_long_run_starts_at_its_own_first_edge(self):
        wave, _ = self.script("chip bq2019\nrepeat 400\nread CLR = 0x60\nend\n")
        falls = wave.falls()
        self.assertEqual(len(falls), 400 * 17)
        self.assertEqual([start for start, _, _ in wave.spans("bus.bit")], falls)
        self.assertEqual(
            [(start, text) for start, _, text in wave.spans("bus.transfer")],
            [(fall, "read CLR = 0x60") for fall in falls[::17]],
        )
        self.assertEqual({wave.at("bus.byte", fall) for fall in falls[9::170]}, {"60 data"})

    def test_an_sdq_label_is_in_place_although_its_transfer_ends_an_hour_later(self):
        wave, _ = self.script("chip bq2023\nread CLR\nset sense -20mV\nwait 1h\nreset\n")
        start, end, text = wave.spans("bus.transfer")[0]
        self.assertEqual(start, 0)
        self.assertLess(end, 20 * MS)
        self.assertRegex(text, "^read CLR = 0x60")
        self.assertEqual(wave.at("script.statement", 1800 * S), "line 4: wait 1h")

    def test_the_hosts_samples_stand_beside_their_windows(self):
        wave, _ = self.script("chip bq2019\nhost sample=100us\nread CLR\n")
        answer = wave.falls()[9:]
        windows = [(start, end) for start, end, _ in wave.spans("bus.should_sample")]
        self.assertEqual(windows, [(fall + 50 * US, fall + 80 * US) for fall in answer])
        samples = [start for start, _, _ in wave.spans("bus.host_samples")]
        self.assertEqual(samples, [fall + 100 * US for fall in answer])
        self.assertIn("t(DW0): the host samples", wave.at("bus.warning", samples[0]))

    def test_each_failure_is_at_its_place_even_two_at_one_time(self):
        checks = "pin STAT = 0\npin DISREG = 1\nwait 1s\nread CLR = 1\nwait 1s\n"
        wave, _ = self.script("chip bq2019\nwait 1s\n" + checks, status=1)
        self.assertRegex(wave.at("script.failure", S), "line 3: pin STAT.*line 4: pin DISREG")
        self.assertRegex(
            wave.at("script.failure", 2 * S + MS), "^line 6: read CLR = 1: expected .*0x60"
        )
        for time in (S // 2, S * 3 // 2, S * 5 // 2):
            self.assertEqual(wave.at("script.failure", time), "-")

    def test_a_capture_gets_the_same_rows_and_its_volts(self):
        rows = "".join(
            f"{time:.7f},{volts:.3f}\n" for time, volts in Hdq().read(0x63, 0x60).volts()
        )
        wave, view, _ = self.record(
            "check", self.write("a.csv", "Time (s),CH1 (V)\n" + rows), status=0
        )
        self.assertEqual([text for _, _, text in wave.spans("bus.byte")], ["63 command", "60 data"])
        self.assertIn("bus.volts", view.analog)
        self.assertAlmostEqual(wave.at("bus.volts", wave.falls()[0] - 50 * US), 3.3, delta=0.2)
        self.assertAlmostEqual(wave.at("bus.volts", wave.falls()[0] + 50 * US), 0, delta=0.3)


class Opening(RecordingTest):
    def test_it_opens_on_the_whole_transfer_that_failed_and_says_why(self):
        for scene, transfer, line, why in (
            ("hdq", 1, 5, "t(DW0)"),
            ("sdq", 1, 5, "t(LOW"),
            ("late-listener", 1, 5, "t(RSPS)"),
        ):
            with self.subTest(scene):
                wave, view = self.scene(scene)
                start, end, _ = wave.spans("bus.transfer")[transfer]
                self.assertTrue(view.shows(start, end))
                self.assertRegex(wave.at("script.failure", view.start), f"^line {line}: .*, got ")
                self.assertIn(why, wave.note("bus.advice", view.start))
                self.assertRegex(wave.note("bus.cause", view.start), r"^[a-z-]+: .*\.$")
                rows = {"script.failure", "bus.bit", "bus.byte", "bus.transfer", "bus.advice"}
                self.assertLessEqual(rows, set(view.unfolded))
                sides = ("bus.host_pulls", "bus.chip_pulls", "script.failure", "bus.dq")
                self.assertEqual(len({view.colours[row] for row in sides}), 4)

    def test_a_failure_in_the_last_statement_is_shown_with_all_its_reads(self):
        wave, view = self.scene("last-statement")
        reads = wave.spans("bus.transfer")[1:]
        self.assertEqual(len(reads), 3)
        self.assertTrue(view.shows(reads[0][0], reads[-1][1]))
        self.assertIn("bq2019.DCR", view.unfolded)
        self.assertNotIn("bq2019.soc_percent", wave.tracks)  # there is no cell

    def test_match_rom_unfolds_the_addressed_chip_with_the_cursor_on_the_byte(self):
        wave, view = self.scene("match-rom")
        self.assertTrue(view.shows(*wave.spans("bus.transfer")[1][:2]))
        self.assertEqual(
            {row.split(".")[0] for row in view.unfolded}, {"script", "bus", "bq2023_3"}
        )
        self.assertEqual(wave.at("bus.byte", view.cursor), "00 data")
        self.assertEqual(wave.at("bus.field", view.cursor), "0x00FE")

    def test_a_failed_pin_is_shown_with_the_pin(self):
        wave, view = self.scene("pin")
        self.assertEqual(wave.at("script.statement", view.start), "line 5: write CLR 0x00")
        self.assertTrue(view.shows(600 * S + 4 * MS, view.cursor))
        self.assertIn("bq2019.pin_STAT", view.unfolded)
        self.assertEqual([wave.at("bq2019.pin_STAT", t) for t in (view.start, view.cursor)], [1, 0])

    def test_of_two_hdq_packs_the_one_on_the_wire_is_unfolded(self):
        packs = "chip bq2019 name=A\nchip bq2019 name=B inserted=no\nremove A\ninsert B\n"
        for check in ("read CLR = 0", "pin STAT = 0"):
            _, view = self.script(f"{packs}wait 1ms\n{check}\n", status=1)
            self.assertEqual({row[:8] for row in view.unfolded if row[:2] == "bq"}, {"bq2019_2"})

    def test_a_failure_at_time_0_has_room_for_its_text(self):
        wave, view = self.script("chip bq2019\npin STAT = 0\n", status=1)
        self.assertTrue(view.shows(*wave.spans("script.failure")[0][:2]))

    def test_without_a_failure_it_opens_on_a_warning_or_else_the_first_transfer(self):
        for setting, transfer in (("one=20us", 1), ("one=40us", 0)):
            text = f"chip bq2019\nwait 1s\nread CLR\nwait 1s\nhost {setting}\nread CLR\nwait 1s\n"
            wave, view = self.script(text)
            self.assertTrue(view.shows(*wave.spans("bus.transfer")[transfer][:2]))
            self.assertNotIn("bq2019.DCR", view.unfolded)

    def test_a_capture_opens_on_its_cause(self):
        capture = Sdq().read_rom().idle(50_000).reset(presence_after=120).idle(5000).csv()
        wave, view, result = self.record("check", self.write("a.csv", capture), status=0)
        self.assertTrue(view.shows(*wave.spans("bus.transfer")[1][:2]))
        self.assertIn(result["causes"][0]["text"], wave.note("bus.cause", view.cursor))

    def test_a_packs_warning_is_shown_at_its_place_and_in_the_overview(self):
        script = "chip bq2019 rsense=20mOhm\ncell liion 10mAh\nset current -1A\nwait 1min\n"
        wave, view = self.script(script)
        self.assertAlmostEqual(view.cursor / S, 36, delta=1.5)
        self.assertIn("past-empty", wave.at("bus.pack_warning", view.cursor))
        self.assertIn("past-empty", wave.at("bus.all_warnings", 0))
        self.assertIn("bus.all_warnings", View(self.read("a.overview.gtkw")).unfolded)

    def test_a_long_run_has_an_overview_with_analog_traces(self):
        self.script("chip bq2019\nread CLR\n")
        self.assertFalse((self.folder / "a.overview.gtkw").exists())
        script = "chip bq2019 rsense=20mOhm\ncell liion 100mAh\ndischarge at 2C until 3V\n"
        wave, _ = self.script(script + "charge at 2C for 1min\n")
        overview = View(self.read("a.overview.gtkw"))
        self.assertTrue(overview.shows(0, wave.end))
        for name in ("current_a", "voltage_v", "soc_percent", "DCR", "CCR"):
            self.assertIn(f"bq2019.{name}", overview.analog)
        self.assertAlmostEqual(wave.at("bq2019.current_a", 60 * S), -0.2, places=3)
