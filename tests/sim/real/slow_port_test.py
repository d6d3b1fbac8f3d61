"""Whole dumps, comparisons and regressions over pseudo-terminals, which take real time."""

import json
import os
import random
import signal
import unittest

from command import BQEMU
from port_test import PATIENT, PortTest

SEED = int(os.environ.get("BQEMU_SEED", "1"))
BOARD = ("--board", "icebreaker", "--control", "control", "--spi-flash", "spi.bin")
ON_BOARD = ("--port", "bus", "--board", "control", *PATIENT)
IDS = {"bq2019": "A1B2C3D4E5F60718", "bq2023": "09A1B2C3D4E5F6"}


class BadAdapter(PortTest):
    def serve_used_pack(self, chip):
        """Returns the server, and its own pack file."""
        rng = random.Random(SEED)
        image = self.write("a.hex", " ".join(f"{rng.randrange(256):02X}" for _ in range(0x60)))
        load = "set sense -20mV\nwait 10min\nset sense 0V\nsave true.json\n"
        server = self.serve(f"chip {chip} id={IDS[chip]} flash={image} rsense=20mOhm\n{load}")
        return server, json.loads(self.read("true.json"))

    def dump(self, chip, port, *flags):
        self.bqemu("dump", "--port", port, "--chip", chip, "--out", "pack.json", *flags)
        return json.loads(self.read("pack.json"))

    def assert_alike(self, pack, true, members=("id", "flash", "ram", "registers")):
        self.assertEqual([pack[it] for it in members], [true[it] for it in members], f"seed {SEED}")

    def test_a_dump_is_true_though_bytes_are_late_lost_and_wrong(self):
        for chip in IDS:
            server, true = self.serve_used_pack(chip)
            rng = random.Random(SEED)
            mishaps = {
                (way, start + rng.randrange(500)): fate
                for way, start, fate in (
                    ("out", 0, None),
                    ("in", 1000, None),
                    ("out", 2000, 0xC0),
                    ("in", 3000, 0xFE),
                )
            }
            with self.relay(
                delay=0.002, seed=SEED, fate=lambda *at, m=mishaps: m.get(at[:2], at[2])
            ):
                self.assert_alike(self.dump(chip, "adapter", "--timeout", "8s"), true)
            self.stop(server)

    def test_compare_agrees_and_puts_everything_back_after_ctrl_c_too(self):
        for chip in IDS:
            server, true = self.serve_used_pack(chip)
            command = ("compare", "--port", "bus", "--chip", chip, "--allow-writes", "--timeout=8s")
            self.assertEqual({it["verdict"] for it in self.json(*command)["checks"]}, {"same"})
            interrupted = self.start(BQEMU, *command, "--only", "counters-read-only,por-is-a-flag")
            self.assertIn("counters-read-only", [next(interrupted.stdout) for _ in range(2)][1])
            interrupted.send_signal(signal.SIGINT)
            self.assertIn(interrupted.wait(240), (0, -signal.SIGINT))
            self.assert_alike(self.dump(chip, "bus", *PATIENT), true)
            self.stop(server)

    def test_a_page_is_locked_only_when_asked(self):
        self.serve("chip bq2023\n")
        script = self.write("a.bq", "chip bq2023\nread FED = 0xFF\nwrite FED 0xFE\nread FED = 0xFE")
        command = ("run", script, "--port", "bus", "--allow-writes", *PATIENT)
        self.refusal(*command)
        self.bqemu(*command, "--allow-lock")


class OnABoard(PortTest):
    def test_one_regression_serves_the_simulator_and_the_board(self):
        self.serve("chip bq2023\n", *BOARD)
        self.bqemu("board", "--port", "control", "set", "temp=40C", "speed=0")
        # A stalled client lets the load flow for longer, but DCR must still agree with DTC.
        script = self.write(
            "a.bq",
            "chip bq2023 rsense=20mOhm\npower off\npower on\nread TEMP = 1192\npin STAT = 1\n"
            "set temp 30C\nset current -1.221A\nwait 2min\nset current 0A\n"
            "read TEMP = 1212\nread DCR >= 265\nread DTC >= 135\nread DCR\nread DTC\n",
        )
        for flags in ((), ON_BOARD):
            (outcome,) = self.json("run", script, *flags)["scripts"]
            dcr, dtc = (it["value"] for it in outcome["readings"])
            self.assertAlmostEqual(dcr, dtc * 8000 / 4096, delta=4)
            self.assertAlmostEqual(dtc, outcome["duration_s"] * 4096 / 3600, delta=30)
        status = self.json("board", "--port", "control", "status")
        self.assertEqual((status["sense_v"], status["temp_c"], status["speed"]), (0, 40, 0))

        other = self.write("b.bq", "chip bq2019\nread CLR\n")
        self.assertIn("the board has a bq2023", self.refusal("run", other, *ON_BOARD))


if __name__ == "__main__":
    unittest.main()
