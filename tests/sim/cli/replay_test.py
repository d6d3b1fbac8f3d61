"""bqemu replay."""

import csv
import os
import pty
import subprocess
import unittest
from xml.etree import ElementTree

from command import BQEMU, EXAMPLES, CommandTest

MAH_PER_COUNT = 3.0525e-3 / 0.020
WIRING = ("--rsense", "20mOhm")


class Replay(CommandTest):
    def test_the_example_log_is_counted_to_its_own_integral(self):
        log = EXAMPLES / "phone-day.csv"
        rows = [list(map(float, row)) for row in csv.reader(log.read_text().splitlines()[2:])]
        mah = [(b[0] - a[0]) * (a[1] + b[1]) / 7.2 for a, b in zip(rows, rows[1:], strict=False)]
        for chip in ("bq2019", "bq2023"):
            result = self.json("replay", log, "--chip", chip, *WIRING)
            self.assertEqual(result["duration_s"], 12 * 3600)
            for name, sign in (("charge_mah", 1), ("discharge_mah", -1)):
                total = sum(max(sign * step, 0) for step in mah)
                self.assertAlmostEqual(result[name], total, delta=2 * MAH_PER_COUNT)

    def test_wraps_are_included_and_the_csv_and_plot_are_whole(self):
        log = self.write("<a>&.csv", "Time / s,Current / A\n0,-4.884\n9000,-4.884\n")
        outputs = ("--out", "out.csv", "--plot", "out.svg")
        result = self.json("replay", log, "--chip", "bq2019", *WIRING, *outputs)
        self.assertAlmostEqual(result["registers"]["DCR"], 80_000 - 65_536, delta=1)
        self.assertAlmostEqual(result["discharge_mah"], 12_210, delta=MAH_PER_COUNT)
        rows = list(csv.DictReader(self.read("out.csv").splitlines()))
        self.assertEqual((rows[60]["time_s"], rows[60]["DTC"]), ("3600.000", "4096"))
        plot = ElementTree.fromstring(self.read("out.svg"))
        self.assertIn(log, [element.text for element in plot])

    def test_a_current_beyond_the_range_saturates_with_a_warning(self):
        log = self.write("a.csv", "Time / s,Current / A\n0,50\n110,50\n")
        result = self.json("replay", log, "--chip", "bq2019", *WIRING)
        self.assertEqual(result["registers"]["CCR"], 1001)
        self.assertIn("a.csv:2: warning", result["warnings"][0])

    def test_a_bad_log_is_refused_and_leaves_the_outputs_alone(self):
        log = self.write("a.csv", "Time / s,Current / A\n0,1\n10,1\n20,oops\n")
        command = ("replay", log, "--chip", "bq2019", "--out", self.write("out.csv", "old"))
        self.assertIn("a.csv:4: error", self.refusal(*command, *WIRING))
        self.assertIn("--rsense", self.refusal(*command, "--rsense", "20"))
        self.assertEqual(self.read("out.csv"), "old")

    def test_a_terminal_shows_a_progress_bar(self):
        log = self.write("a.csv", "Time / s,Current / A\n0,1\n5,1\n")
        ours, theirs = pty.openpty()
        command = [BQEMU, "replay", log, "--chip", "bq2019", *WIRING]
        subprocess.run(command, cwd=self.folder, stdout=theirs, stderr=theirs, check=True)
        self.assertIn(b"100%", os.read(ours, 10_000))

    def test_a_bq2016_learns_the_example_pack(self):
        log = EXAMPLES / "bq2016-power-tool.csv"
        wiring = ("--rsense", "3mOhm", "--vpfc", "5", "--divider", "24")
        result = self.json("replay", log, "--chip", "bq2016", *wiring, "--plot", "out.svg")
        self.assertAlmostEqual(result["lmd_mah"], 1200, delta=17)
        self.assertIn("VDQ", self.read("out.svg"))


class PublicLogs(CommandTest):
    def test_the_phone_cell_gives_the_cycler_s_own_counts(self):
        log = self.data_file("logs/phone-cell-c30.bdf.csv")
        for chip in ("bq2019", "bq2023"):
            registers = self.json("replay", log, "--chip", chip, *WIRING)["registers"]
            for name, count in {"CCR": 25_152, "DCR": 25_259, "CTC": 119, "DTC": 117}.items():
                self.assertAlmostEqual(registers[name], count, delta=2, msg=f"{chip} {name}")
            self.assertEqual(registers["MODE"] & 0x30, 0x30)

    def test_the_drive_cycle_gives_its_integral(self):
        flags = ("--chip", "bq2019", "--rsense", "10mOhm", "--discharge-positive")
        result = self.json("replay", self.data_file("logs/us06.csv"), *flags)
        self.assertAlmostEqual(result["discharge_mah"], 194.0, delta=0.4)
        self.assertAlmostEqual(result["charge_mah"], 53.7, delta=0.4)

    def test_stray_time_stamps_are_refused_or_skipped(self):
        log = self.data_file("logs/rate-test-time-bug.bdf.csv")
        command = ("replay", log, "--chip", "bq2019", "--rsense", "1mOhm")
        self.assertRegex(self.refusal(*command), ":724: .*--skip-backward-time")
        self.assertEqual(self.json(*command, "--skip-backward-time")["skipped_rows"], 19)


if __name__ == "__main__":
    unittest.main()
