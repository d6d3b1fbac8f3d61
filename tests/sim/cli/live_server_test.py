"""bqemu serve with --commands, --socket and --speed 0, and bqemu tell."""

import json
import os
import random
import re
import signal
import socket
import stat
import subprocess
import termios
import threading
import time
import unittest

from command import BQEMU, CommandTest
from serial_host import Hdq, OneWire, frames, from_bits

CLR, FCMD, DCRL, DCRH = 0x63, 0x62, 0x6D, 0x6E
HDQ = "chip bq2019 name=A rsense=20mOhm\n"
ROM = bytes.fromhex("289BCFC80000003F")


def transfer(*data):
    return b"\x00" + bytes(frames(data, 0xFE, 0xC0))


def answer(received):
    return from_bits([frame > 0xF8 for frame in received[-8:]])[0]


def receive(client, count):
    data = b""
    while len(data) < count and (more := client.recv(count - len(data))):
        data += more
    return data


def read(client, address):
    client.sendall(transfer(address))
    return answer(receive(client, 17))


class LiveTest(CommandTest):
    def live(self, script=HDQ, *flags, speed="0"):
        """With the bus on the terminal `bus` and the socket `plain`."""
        ports = ("--socket", "plain", "--commands", "commands")
        self.server = self.serve(script, *ports, "--speed", speed, *flags)

    def tell(self, *statements, status=0):
        return self.bqemu("tell", "commands", *statements, status=status)

    def peek(self, name):
        """The value, and the simulated time in seconds."""
        reading = self.json("tell", "commands", f"peek {name}")["scripts"][0]["readings"][0]
        return reading["value"], reading["time_s"]

    def connect(self, name="plain", kind=socket.SOCK_STREAM):
        client = self.enterContext(socket.socket(socket.AF_UNIX, kind))
        client.settimeout(60)
        client.connect(str(self.folder / name))
        return client

    def last_words(self):
        self.server.send_signal(signal.SIGINT)
        errors = self.server.communicate(timeout=60)[1]
        self.assertEqual(self.server.returncode, 0, errors)
        return errors


class Tell(LiveTest):
    def test_it_prints_and_exits_as_run_does(self):
        self.live()
        lines = [
            "set current -1A",
            "wait 1h",
            "read DCR = 6552 +- 1",
            "peek current_a",
            "read CLR = 0",
        ]
        told = self.tell(*lines, status=1)
        script = self.write("a.bq", HDQ + "\n".join(lines))
        ran = self.bqemu("run", script, status=1).stdout
        ran = re.sub(r"a\.bq:(\d)", lambda found: f"<tell>:{int(found[1]) - 1}", ran)
        self.assertEqual((told.stdout, told.stderr), (ran.replace("a.bq", "<tell>"), ""))
        self.assertRegex(self.tell("peek CLR = 0x60").stdout, "^PASS <tell>: 1 check in 0")
        self.last_words()

    def test_a_host_sees_a_new_load_a_fault_and_a_pulled_pack(self):
        self.live()
        with Hdq(self.folder / "bus") as hdq:
            self.tell("set current -1A", "wait 30min", "set current 0A")
            self.assertEqual(hdq.read(DCRH) << 8 | hdq.read(DCRL), 3276)  # 10 mVh / 3.0525 uVh
        client = self.connect()
        self.tell("fault flip 8")
        self.assertEqual([read(client, CLR), read(client, CLR)], [0x61, 0x60])
        client.sendall(transfer(CLR)[:5])
        self.tell("remove A")
        client.sendall(transfer(CLR)[5:])
        self.tell("insert A")
        self.assertEqual(client.recv(99), transfer(CLR))
        self.assertEqual(read(client, CLR), 0x60)

    def test_no_error_stops_the_server_or_changes_its_status(self):
        self.live(HDQ + "chip bq2019 name=B inserted=no\n")
        refused = self.refusal("tell", "commands", "remove A", "wiat 1h")
        self.assertRegex(refused, "^<tell>:2: error: unknown statement 'wiat'")
        self.assertIn("'wait 1h'?", self.refusal("tell", "commands", "wait", "1h"))
        self.assertIn("'chip' must", self.refusal("tell", "commands", "chip bq2019"))
        self.assertIn("at most", self.refusal("tell", "commands", "wait 300d", "wait 300d"))
        stopped = self.tell("peek CLR = 0", "insert B", status=2)
        self.assertRegex(stopped.stdout, "(?s)expected.*ERROR <tell>: 1 of 1 check failed")
        self.tell("insert B after 1ms")  # it strikes within the next transfer
        self.assertEqual(read(self.connect(), CLR), 0x60)
        self.assertRegex(self.last_words(), "<tell>:1: error: .*HDQ")

    def test_files_are_relative_to_tell_s_folder(self):
        self.live()
        (self.folder / "sub").mkdir()
        self.write("sub/day.csv", "Time (s),Current (A)\n0,-1\n1800,-1\n")
        subprocess.run(
            [BQEMU, "tell", "../commands", "-"],
            input=b"play day.csv\nwait 1h\npeek DCR = 3276 +- 1\nsave pack.json\n",
            cwd=self.folder / "sub",
            stdout=subprocess.DEVNULL,
            check=True,
        )
        self.assertIn("bq2019", json.loads(self.read("sub/pack.json")).values())
        self.assertIn("day.csv", self.refusal("tell", "commands", "play day.csv"))

    def test_a_pack_s_warning_is_printed_when_it_happens(self):
        self.live(HDQ + "cell liion 10mAh soc=1%\n")
        told = self.tell("set current -1A", "wait 10s")
        self.assertRegex(told.stderr, "^<tell>: warning: .*past-empty")
        self.assertRegex(told.stdout, "^WARN")
        self.assertIn("past-empty", self.server.stderr.readline())
        self.assertRegex(self.tell("peek DCR").stdout, "\nPASS")
        self.assertNotIn("past-empty", self.last_words())

    def test_limits_and_other_clients(self):
        self.live()
        silent = self.connect("commands", socket.SOCK_SEQPACKET)
        stranger = self.connect("commands", socket.SOCK_SEQPACKET)
        stranger.send(b"remove A\n")
        self.assertIn(b"only the 'bqemu tell'", stranger.recv(999))
        silent.send(b"x" * 100_000)
        self.assertEqual(silent.recv(999), b"")
        self.connect("commands", socket.SOCK_SEQPACKET)
        self.assertIn("64 KiB", self.refusal("tell", "commands", "#" * 65_537))
        flood = self.tell("repeat 1000000", "peek CLR", "end", status=2)
        self.assertIn("at most 10000 readings", flood.stderr)
        self.assertEqual(flood.stdout.count("CLR = "), 10_000)
        self.assertIn("another socket", self.refusal("tell", "plain", "peek CLR"))
        self.assertIn("no server", self.refusal("tell", "nothing", "peek CLR"))
        self.assertIn("0, or from 1", self.refusal("serve", "setup.bq", "--pty=b", "--speed=0.5"))


class LongStatements(LiveTest):
    def start_a_long_wait(self):
        waiter = self.start(BQEMU, "tell", "commands", "save begun.json", "wait 390d")
        self.wait_until((self.folder / "begun.json").exists)
        return waiter

    def test_the_bus_is_served_meanwhile_and_a_client_that_leaves_ends_the_wait(self):
        self.live(speed="1")
        waiter = self.start_a_long_wait()
        self.assertEqual(read(self.connect(), CLR), 0x60)
        waiter.kill()
        first = self.peek("CLR")[1]
        self.assertLess(first, 300 * 86400)
        self.tell("wait 1h")
        second = self.peek("CLR")[1]
        self.assertAlmostEqual(second - first, 3600, delta=100)
        self.wait_until(lambda: self.peek("CLR")[1] > second)  # the hour is not sat out

    def test_ctrl_c_stops_the_server_within_a_wait(self):
        self.live()
        waiter = self.start_a_long_wait()
        self.last_words()
        self.assertEqual(waiter.wait(60), 2)
        self.assertIn("the server", waiter.stderr.read())

    def test_a_statement_s_transfer_fits_between_those_of_a_busy_host(self):
        for speed in "01":
            self.live(HDQ + "preset DCR 0x1234\n", "--strict", speed=speed)
            client, values, done = self.connect(), [], threading.Event()

            def poll(client=client, values=values, done=done):
                while not done.is_set():
                    values.append(read(client, CLR))

            host = threading.Thread(target=poll)
            host.start()
            try:
                for _ in range(5):
                    self.tell("read DCR = 0x1234")
            finally:
                done.set()
                host.join()
            self.assertEqual(set(values), {0x60})
            self.last_words()

    def test_a_statement_does_not_start_within_a_host_s_pulse(self):
        self.live(HDQ, "--strict", speed="1")
        client, breaks = self.connect(), bytes(1000)  # low for nine tenths of a second
        client.sendall(breaks)
        for _ in range(4):
            self.tell("read CLR = 0x60")
        self.assertEqual(receive(client, len(breaks)), breaks)
        self.last_words()


class SpeedZero(LiveTest):
    def test_results_do_not_depend_on_how_the_bytes_come(self):
        seed = 5
        print("seed", seed)
        draw = random.Random(seed)
        erase = transfer(FCMD | 0x80, 0x41)
        traffic = (transfer(DCRL) + erase + transfer(FCMD)) * 10
        results = []
        for most in (len(traffic), 1, 12):
            self.live(HDQ + "set sense -90mV\n", "--trace", "--strict")
            client, sent = self.connect(), 0
            while sent < len(traffic):
                size = most if most == len(traffic) else draw.randint(1, most)
                client.sendall(traffic[sent : sent + size])
                sent += size
                time.sleep(draw.choice((0, 0, 0.002)))
            self.tell("wait 1s")
            received = receive(client, len(traffic) + 20 * 8)
            self.assertEqual(answer(received), 0)  # FCMD: the erase is over
            results.append((received, self.peek("DCR"), self.stop(self.server)))
        self.assertEqual(results[1:], [results[0]] * 2)
        count, seconds = results[0][1]
        self.assertAlmostEqual(count, 0.090 * seconds / 3600 / 3.0525e-6, delta=1)
        self.assertLess(seconds, 1.2)

    def test_clients_that_come_and_go_take_no_time(self):
        times = []
        for stays in (True, False):
            self.live()
            client = self.connect()
            for _ in range(5):
                client.sendall(transfer(CLR))
                if not stays:
                    client.close()
                    client = self.connect()
            times.append(self.peek("CLR")[1])
            time.sleep(0.05)
            self.assertEqual(self.peek("CLR")[1], times[-1])
            self.last_words()
        self.assertEqual(times[0], times[1])

    def test_a_flash_operation_ends_while_the_client_sleeps(self):
        self.write("part.hex", "@20" + " 00" * 32)
        self.live("chip bq2019 flash=part.hex corner=slow timer=-3%\n")
        with Hdq(self.folder / "bus") as hdq:
            hdq.write(FCMD, 0x41)
        self.tell("peek FCMD = 0", "peek 0x3F = 0xFF")
        self.last_words()

        self.write("part.hex", "@20" + " 00" * 32)
        self.live("chip bq2023 flash=part.hex\n")
        with OneWire(self.folder / "bus") as wire:
            self.assertTrue(wire.reset())
            wire.send(termios.B115200, frames(b"\xcc\x40\x20\x00\xff\x5a", 0xFF, 0x00))
            self.tell("peek 0x3F = 0xFF")


class Sockets(LiveTest):
    def test_sdq_needs_no_baud_rate_and_a_half_closed_client_gets_its_answer(self):
        self.live(f"chip bq2023 id={ROM.hex()}\n", "--strict", speed="1")
        client = self.connect()
        client.sendall(b"\xf0")
        self.assertNotEqual(client.recv(1), b"\xf0")
        self.assertEqual(self.connect().recv(1), b"")  # a second client is turned away
        client.sendall(bytes(frames(b"\x33" + b"\xff" * 8, 0xFF, 0x00)))
        client.shutdown(socket.SHUT_WR)
        self.assertEqual(from_bits([slot == 0xFF for slot in receive(client, 999)]), b"\x33" + ROM)
        self.last_words()

    def test_they_are_the_owner_s_alone_and_go_at_the_end(self):
        self.addCleanup(os.umask, os.umask(0))
        self.live()
        for name in ("plain", "commands"):
            self.assertEqual((self.folder / name).stat().st_mode, stat.S_IFSOCK | 0o600)
        (self.folder / "plain").unlink()
        self.write("plain", "mine")
        self.last_words()
        self.assertEqual(sorted(os.listdir(self.folder)), ["plain", "setup.bq"])

    def test_only_a_dead_server_s_socket_is_replaced(self):
        self.live()
        client = self.connect()
        (self.folder / "link").symlink_to("nowhere")
        for flag in ("--socket", "--commands"):
            for path in ("plain", "commands", "setup.bq", "link", "."):
                self.assertIn("exists already", self.refusal("serve", "setup.bq", flag, path))
            self.assertIn("107 bytes", self.refusal("serve", "setup.bq", flag, "x" * 108))
        self.assertEqual((self.read("setup.bq"), read(client, CLR)), (HDQ, 0x60))
        self.server.kill()
        self.server.wait()
        (self.folder / "bus").unlink()
        self.live()
        self.tell("read CLR = 0x60")


if __name__ == "__main__":
    unittest.main()
