"""bqemu replay."""

import csv
import itertools
import json
import os
import pty
import subprocess
import sys
import unittest
from xml.etree import ElementTree

from command import BQEMU, EXAMPLES, CommandTest

MAH_PER_COUNT = 3.0525e-3 / 0.020
WIRING = ("--rsense", "20mOhm")


def signed_integrator(samples, ampere_seconds_a_count, steps=1000):
    """Counts up and down, for straight lines between (time, current) samples."""
    held, up, down = 0.0, 0, 0
    for (t0, a0), (t1, a1) in itertools.pairwise(samples):
        for step in range(steps):
            amperes = a0 + (a1 - a0) * (step + 0.5) / steps
            held += amperes * (t1 - t0) / steps / ampere_seconds_a_count
            whole = int(held)
            held, up, down = held - whole, up + max(whole, 0), down + max(-whole, 0)
    return up, down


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

    def test_neither_more_readings_nor_a_full_disk_change_the_result(self):
        rows = (f"{row / 1000},{-4 if row % 7 else 3}" for row in range(4000))
        log = self.write("a.csv", "\n".join(["Time (s),Current (A)", *rows, "4,-4\n"]))
        command = ("replay", log, "--chip", "bq2019", *WIRING)
        result = self.json(*command)
        self.assertEqual(result["registers"]["DCR"], 21)  # 3 A for 4 s is 21.8 counts
        self.assertEqual(result, self.json(*command, "--out", "out.csv"))
        without_room = ["sh", "-c", 'ulimit -f 0; exec "$@"', "sh", BQEMU, *command, "--json"]
        output = subprocess.run(without_room, cwd=self.folder, capture_output=True, check=True)
        self.assertEqual(result, json.loads(output.stdout))

    def test_a_terminal_shows_a_progress_bar(self):
        log = self.write("a.csv", "Time / s,Current / A\n0,1\n5,1\n")
        ours, theirs = pty.openpty()
        command = [BQEMU, "replay", log, "--chip", "bq2019", *WIRING]
        subprocess.run(command, cwd=self.folder, stdout=theirs, stderr=theirs, check=True)
        self.assertIn(b"100%", os.read(ours, 10_000))

    def test_a_long_script_shows_one_too(self):
        ours, theirs = pty.openpty()
        command = [BQEMU, "run", self.write("year.bq", "chip bq2019\nwait 365d\n")]
        with subprocess.Popen(command, cwd=self.folder, stdout=theirs, stderr=theirs) as running:
            os.close(theirs)
            try:
                self.assertRegex(os.read(ours, 10_000), rb"^\ryear.bq \[[# ]+\] +\d+%")
            finally:
                running.kill()

    def test_a_bq2016_learns_the_example_pack(self):
        log = EXAMPLES / "bq2016-power-tool.csv"
        wiring = ("--rsense", "3mOhm", "--vpfc", "5", "--divider", "24")
        result = self.json("replay", log, "--chip", "bq2016", *wiring, "--plot", "out.svg")
        self.assertAlmostEqual(result["lmd_mah"], 1200, delta=17)
        self.assertIn("VDQ", self.read("out.svg"))

    def test_a_bq2016_counts_the_drill_s_pulses(self):
        text = subprocess.check_output([sys.executable, EXAMPLES / "drill_log.py"], text=True)
        wiring = ("--rsense", "3mOhm", "--vpfc", "5")
        result = self.json("replay", self.write("drill.csv", text), "--chip", "bq2016", *wiring)
        # 30 A for eight times 20 s, at duties that add up to 3.5. A step of DCR is 16.7 mAh, and
        # the poor efficiency at these rates adds up to a tenth.
        drawn = 30 * 20 * 3.5 / 3.6
        self.assertAlmostEqual(result["log_discharge_mah"], drawn, delta=0.1)
        self.assertTrue(drawn - 17 < result["dcr_mah"] < drawn * 1.1, result["dcr_mah"])


class PublicLogs(CommandTest):
    def test_the_phone_cell_gives_the_cycler_s_own_counts(self):
        log = self.data_file("logs/phone-cell-c30.bdf.csv")
        for chip in ("bq2019", "bq2023"):
            registers = self.json("replay", log, "--chip", chip, *WIRING)["registers"]
            for name, count in {"CCR": 25_152, "DCR": 25_259, "CTC": 119, "DTC": 117}.items():
                self.assertAlmostEqual(registers[name], count, delta=2, msg=f"{chip} {name}")
            self.assertEqual(registers["MODE"] & 0x30, 0x30)

    def test_the_drive_cycle_gives_what_a_signed_integrator_does(self):
        log = self.data_file("logs/us06.csv")
        with open(log) as lines:
            rows = [tuple(map(float, line.split(","))) for line in lines if line[0] != "#"]
        discharges, charges = signed_integrator(rows, 3.0525e-6 * 3600 / 0.010)
        flags = ("--chip", "bq2019", "--rsense", "10mOhm", "--discharge-positive")
        result = self.json("replay", log, *flags)
        self.assertAlmostEqual(result["registers"]["DCR"], discharges, delta=1)
        self.assertAlmostEqual(result["registers"]["CCR"], charges, delta=1)
        self.assertAlmostEqual(result["log_discharge_mah"], 194.0, delta=0.05)
        self.assertAlmostEqual(result["log_charge_mah"], 53.7, delta=0.05)

    def test_stray_time_stamps_are_refused_or_skipped(self):
        log = self.data_file("logs/rate-test-time-bug.bdf.csv")
        command = ("replay", log, "--chip", "bq2019", "--rsense", "1mOhm")
        self.assertRegex(self.refusal(*command), ":724: .*--skip-backward-time")
        self.assertEqual(self.json(*command, "--skip-backward-time")["skipped_rows"], 19)


if __name__ == "__main__":
    unittest.main()
