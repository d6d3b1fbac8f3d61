"""bqemu serve, and bqemu board against the virtual board."""

import os
import signal
import termios
import time
import unittest

from command import BQEMU, CommandTest
from serial_host import Hdq, OneWire

CLR, FCMD, FPD, FPA, TMPL, DTCL, DCRL, DCRH = 0x63, 0x62, 0x6F, 0x70, 0x60, 0x67, 0x6D, 0x6E
ROM = bytes.fromhex("289BCFC80000003F")


def program(hdq, address, value):
    for register, byte in ((FPA, address), (FPD, value), (FCMD, 0x0F)):
        hdq.write(register, byte)
    assert hdq.read(address) == value


class Serve(CommandTest):
    def read_rom(self):
        with OneWire(self.folder / "bus") as wire:
            return wire.exchange(b"\x33" + b"\xff" * 8)[1:] if wire.reset() else None

    def test_hdq_through_a_uart_and_ctrl_c_saves_and_tidies(self):
        server = self.serve("chip bq2019 flash=part.hex\n", "--wave", "bus.vcd", "--trace")
        with Hdq(self.folder / "bus") as hdq:
            self.assertEqual(hdq.read(CLR), 0x60)
            program(hdq, 0x21, 0xA5)
        self.assertIn("read CLR = 0x60", self.stop(server))
        self.assertFalse(os.path.lexists(self.folder / "bus"))
        self.assertIn("@20 FF A5", self.read("part.hex"))
        checked = self.json("check", "bus.vcd", "--bus", "hdq", "--strict")
        self.assertEqual(checked["transfer_count"], 5)

    def test_clients_come_and_go_and_stop_reading(self):
        server = self.serve(f"chip bq2023 id={ROM.hex()}\n", "--speed", "50")
        self.assertEqual(self.read_rom(), ROM)
        with OneWire(self.folder / "bus") as deaf:
            deaf.send(termios.B115200, b"\xff" * 100_000)
        time.sleep(3)  # as on a real port, what it left is still sent
        self.assertEqual(self.read_rom(), ROM)
        self.stop(server, signal.SIGTERM)

    def test_gauge_time_follows_the_wall_clock(self):
        self.serve("chip bq2019\nset sense -1mV\n", "--speed", "10")
        with Hdq(self.folder / "bus") as hdq:
            started = time.monotonic()
            first = hdq.read(DTCL)
            time.sleep(1)
            seconds = (hdq.read(DTCL) - first) * 3600 / 4096
            self.assertLessEqual(seconds, 10 * (time.monotonic() - started) + 2)
            self.assertGreaterEqual(seconds, 8)

    def test_a_log_plays_meanwhile(self):
        log = self.write("a.csv", "Time / s,Current / A\n0,-1.221\n450.1,-1.221\n")
        self.serve("chip bq2019\n", "--speed", "1000", "--log", log, "--rsense", "20mOhm")
        with Hdq(self.folder / "bus") as hdq:
            self.wait_until(lambda: (hdq.read(DCRH), hdq.read(DCRL)) == divmod(1000, 256))

    def test_only_a_dead_server_s_link_is_replaced(self):
        first = self.serve(f"chip bq2023 id={ROM.hex()}\n")
        self.assertIn("exists already", self.refusal("serve", "setup.bq", "--pty", "bus"))
        self.assertIn("exists already", self.refusal("serve", "setup.bq", "--pty", "setup.bq"))
        self.assertEqual(self.read_rom(), ROM)
        self.stop(first)
        (self.folder / "bus").symlink_to("/dev/pts/999999")
        self.serve("chip bq2023\nfault absent\n")
        self.assertIsNone(self.read_rom())

    def test_a_failed_set_up_serves_nothing(self):
        script = self.write("a.bq", "chip bq2019\nread CLR = 0\n")
        self.assertIn("a.bq:2", self.bqemu("serve", script, "--pty", "bus", status=1).stdout)
        self.assertFalse(os.path.lexists(self.folder / "bus"))

    def test_no_output_may_overwrite_a_log_that_the_script_plays(self):
        log = "Time (s),Current (A)\n0,1\n10,1\n"
        self.write("day.csv", log)
        script = self.write("a.bq", "chip bq2019 rsense=20mOhm\nplay day.csv\nread CLR = 0\n")
        flags = ("--pty", "bus", "--wave", "a.fst", "--view", "day.csv")
        self.assertIn("overwrite", self.refusal("serve", script, *flags))
        self.assertEqual(self.read("day.csv"), log)


class VirtualBoard(CommandTest):
    BOARD = ("board", "--port", "control")

    def power_up(self, *more, script="chip bq2019\n"):
        flags = ("--board", "icebreaker", "--control", "control", "--spi-flash", "spi.bin")
        return self.serve(script, *flags, *more)

    def test_the_board_command_sets_and_replays(self):
        self.power_up()
        self.assertEqual(self.json(*self.BOARD, "status")["chip"], "bq2019")
        self.bqemu(*self.BOARD, "set", "temp=40C")
        log = self.write("a.csv", "Time / s,Current / A\n0,-1.221\n90,-1.221\n")
        self.bqemu(*self.BOARD, "replay", log, "--rsense", "20mOhm", "--speed", "500")
        with Hdq(self.folder / "bus") as hdq:
            self.assertEqual(hdq.read(TMPL), 313 - 256)
            self.assertAlmostEqual(hdq.read(DCRL), 200, delta=30)  # the steps are some seconds long

    def test_flash_is_loaded_and_programmed_and_outlives_the_board_s_power(self):
        server = self.power_up()
        self.bqemu(*self.BOARD, "flash", "load", self.write("in.hex", "@20 12\n"))
        with Hdq(self.folder / "bus") as hdq:
            program(hdq, 0x21, 0xA5)
        self.wait_until(lambda: self.json(*self.BOARD, "status")["store"] == "saved")
        self.stop(server)
        self.power_up()
        self.bqemu(*self.BOARD, "flash", "read", "out.hex")
        self.assertIn("@20 12 A5 FF", self.read("out.hex"))

    def test_the_trace_decodes_what_the_host_did_and_follows_it(self):
        self.power_up()
        with Hdq(self.folder / "bus") as hdq:
            hdq.read(CLR)
            result = self.json(*self.BOARD, "trace", "--wave", "bus.vcd", "--view", "bus.gtkw")
            self.assertEqual([t["text"] for t in result["transfers"]], ["read CLR = 0x60"])
            self.assertEqual((result["causes"], result["lost_edges"]), ([], 0))
            self.assertIn("bus.chip_pulls", self.read("bus.gtkw"))

            follower = self.start(BQEMU, *self.BOARD, "trace", "--follow")
            self.assertIn("read CLR", follower.stdout.readline())
            hdq.read(TMPL)
            self.assertIn("read TMPL = 0x2A", follower.stdout.readline())
            self.assertRegex(self.stop(follower), "PASS control: 2 transfers")

    def test_the_status_shows_the_sensor_and_the_pc_overrides_it(self):
        self.power_up("--sensor", "ina228", script="chip bq2019\nset sense -20mV\nset temp 40C\n")
        self.wait_until(lambda: self.json(*self.BOARD, "status")["sense_v"] == -0.02)
        self.bqemu(*self.BOARD, "set", "sense=5mV")
        status = self.json(*self.BOARD, "status")
        self.assertEqual((status["sensor"], status["sensor_gives"]), ("measuring", "temp"))
        self.assertEqual((status["sense_v"], status["temp_c"]), (0.005, 40))

    def test_a_missing_sensor_fails_the_status(self):
        self.power_up()
        self.bqemu(*self.BOARD, "set", "sense=sensor")
        self.assertEqual(self.json(*self.BOARD, "status", status=1)["sensor"], "missing")

    def test_a_missing_or_silent_board_is_named(self):
        self.assertIn("control", self.refusal(*self.BOARD, "status"))
        self.serve("chip bq2023\n")
        errors = self.bqemu("board", "--port", "bus", "status", status=1).stderr
        self.assertIn("the port only echoes", errors)


if __name__ == "__main__":
    unittest.main()
