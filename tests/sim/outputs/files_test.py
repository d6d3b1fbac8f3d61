"""The command loses no file, and calls nothing a pass that was not one."""

import os
import signal
import termios
import unittest
from xml.etree import ElementTree

from command import BQEMU, CommandTest
from serial_host import Hdq, OneWire

GOOD = "chip bq2019\nread CLR = 0x60\n"
NO_CARRY = "chip bq2019 flash=part.hex\nread CLR = 1\nfault carry DCR\nread DCR\n"
LOG = "Time (s),Current (A)\n0,-1\n100,-1\n"
REPLAY = ("replay", "--chip", "bq2019", "--rsense", "20mOhm")
CLR, FCMD, FPD, FPA = 0x63, 0x62, 0x6F, 0x70


class OutputTest(CommandTest):
    def shell(self, line, status):
        """In `line`, $0 is the command."""
        return self.program("bash", "-c", line, BQEMU, status=status)

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def program_flash(self, address, value):
        with Hdq(self.folder / "bus") as hdq:
            for register, byte in ((FPA, address), (FPD, value), (FCMD, 0x0F)):
                hdq.write(register, byte)
            self.assertEqual(hdq.read(address), value)

    def finish(self, process, status, number=signal.SIGINT):
        process.send_signal(number)
        streams = process.communicate(timeout=60)
        self.assertEqual(process.returncode, status, streams)
        return streams

    def start_catching(self, *arguments):
        """Returns once the command handles SIGTERM itself, and has worked for a moment."""
        process = self.start(BQEMU, *arguments)

        def fields():
            with open(f"/proc/{process.pid}/stat") as stat:
                return stat.read().split()

        self.wait_until(lambda: int(fields()[33]) >> (signal.SIGTERM - 1) & 1)
        ticks = int(fields()[13])
        self.wait_until(lambda: int(fields()[13]) > ticks + 10)
        return process


class Batches(OutputTest):
    def test_an_error_is_reported_and_the_other_scripts_run(self):
        scripts = {"a.bq": "chip bq2019\nwait 5\n", "b.bq": NO_CARRY, "c.bq": GOOD}
        names = [self.write(*script) for script in scripts.items()]
        self.bqemu("run", "c.bq", "--junit", "out.xml")
        result = self.json("run", *names, "gone.bq", "--junit", "out.xml", status=2)
        verdicts = [script["verdict"] for script in result["scripts"]]
        self.assertEqual((result["passed"], verdicts), (False, ["ERROR", "ERROR", "PASS", "ERROR"]))
        self.assertEqual(len(result["scripts"][1]["failures"]), 1)

        suite = ElementTree.fromstring(self.read("out.xml")).find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], [*"403"])
        places = [error.get("message").split(": ")[0] for error in suite.iter("error")]
        self.assertEqual(places, ["a.bq:2", "b.bq:4", "gone.bq"])
        self.assertIn(
            "1 passed, 0 failed, 1 error", self.bqemu("run", *names[::2], status=2).stdout
        )

    def test_a_lone_bad_script_replaces_a_green_report_too(self):
        self.bqemu("run", self.write("a.bq", GOOD), "--junit", "out.xml")
        self.refusal("run", self.write("a.bq", "chip\n"), "--junit", "out.xml")
        self.assertIn("<error", self.read("out.xml"))

    def test_any_warning_takes_the_word_pass_away(self):
        self.bqemu("run", self.write("a.bq", GOOD), "--wave", "a.vcd")
        script = self.write("b.bq", "chip bq2019\nset sense 1V\nset sense 0V\nread CLR = 0x60\n")
        self.assertRegex(self.bqemu("run", script).stdout, "^WARN b.bq: .* with 1 warning\n$")
        self.assertEqual(self.json("check", "a.vcd", "--against", "a.bq")["verdict"], "PASS")
        self.assertEqual(self.json("check", "a.vcd", "--against", script)["verdict"], "WARN")

    def test_scripts_that_share_an_image_keep_their_order(self):
        (self.folder / "link.hex").symlink_to("part.hex")
        scripts = [self.write("0.bq", "chip bq2023 flash=part.hex\nwait 50min\nwrite 0 0\n")]
        for i in range(1, 6):
            chip = f"chip bq2023 flash={('part', 'link')[i % 2]}.hex"
            scripts.append(self.write(f"{i}.bq", f"{chip}\nread {i - 1} = 0\nwrite {i} 0\n"))
        self.assertEqual(self.bqemu("run", *scripts, "-j", "4").stderr, "")

    def test_every_corner_starts_from_the_same_flash(self):
        script = self.write("a.bq", "chip bq2023 flash=part.hex\nread 0 = 0xFF\nwrite 0 0x12\n")
        self.assertEqual(self.bqemu("run", script, "--corners").stderr, "")
        self.assertIn("@00 12 FF", self.read("part.hex"))


class Overwriting(OutputTest):
    def test_no_output_replaces_a_file_that_a_wildcard_put_in_its_place(self):
        for name in ("a", "b"):
            self.write(f"{name}.bq", GOOD)
            self.write(f"{name}.txt", "# by another name\rHOST fast\nchip bq2019")
            self.write(f"{name}.csv", LOG)
            self.bqemu("run", "a.bq", "--wave", f"{name}.vcd")
            self.write(f"{name}.vcd", self.read(f"{name}.vcd").replace("bqemu", "libsigrok"))
        self.write("empty.bq", "")
        self.write("script.xml", "# with old line ends\rchip bq2019\r")
        before = self.files()
        replay = " ".join(REPLAY)
        for line in (
            "run --junit *.bq",
            "run --junit empty.bq a.bq",
            "run --junit *.txt",
            "run a.bq --junit script.xml",
            "run a.bq --junit a.csv",
            "run --wave c.fst --view a.bq b.bq",
            f"{replay} --out *.csv",
            f"{replay} --plot *.csv",
            f"{replay} a.csv --out a.bq",
            "check --wave *.vcd",
            "check a.vcd --wave c.fst --view a.txt",
            "serve --pty bus --board icebreaker --control control --spi-flash [ab].bq",
        ):
            self.assertIn("overwrite", self.shell(f"$0 {line}", status=2).stderr, line)
            self.assertEqual(self.files(), before)

    def test_two_outputs_never_share_a_file(self):
        self.write("a.bq", GOOD)
        self.write("saves.bq", GOOD + "save a.vcd\n")
        before = self.files()
        for line in (
            "run saves.bq --wave a.vcd",
            "serve saves.bq --wave a.vcd --pty bus",
            "run a.bq --wave a.vcd --view a.gtkw --junit a.overview.gtkw",
        ):
            self.assertIn("another file in use", self.shell(f"timeout 60 $0 {line}", 2).stderr)
            self.assertEqual(self.files(), before)

    def test_outputs_replace_their_own_earlier_files_whatever_their_names(self):
        self.write("a.bq", GOOD)
        self.write("a.csv", LOG)
        for _ in range(2):
            self.bqemu("run", "a.bq", "--junit", "report", "--wave", "a.vcd", "--view", "view")
            self.bqemu(*REPLAY, "a.csv", "--out", "b.csv", "--plot", "plot")
            self.bqemu("check", "a.vcd", "--wave", "b.vcd")
        self.assertIn("<testcase", self.read("report"))


class FailedWrites(OutputTest):
    def setUp(self):
        super().setUp()
        self.write("a.bq", GOOD)
        self.write("a.csv", LOG)
        self.bqemu("run", "a.bq", "--wave", "bus.vcd")

    def test_a_file_that_cannot_be_written_is_named_and_the_old_one_stays(self):
        self.write("b.bq", "chip bq2023 flash=old.hex\nwrite 0 0\n")
        self.write("long.bq", "chip bq2019\nrepeat 50\nread CLR = 0x60\nend\n")
        replay = " ".join(REPLAY)
        for name, line in (
            ("old.fst", "run a.bq --wave old.fst"),
            ("old.vcd", "run long.bq --wave old.vcd"),
            ("old.xml", "run a.bq --junit old.xml"),
            ("old.hex", "run b.bq"),
            ("old.csv", f"{replay} a.csv --out old.csv"),
            ("old.svg", f"{replay} a.csv --out old.csv --plot old.svg"),
            ("old.fst", "check bus.vcd --wave old.fst"),
        ):
            self.write(name, "// old\n")
            before = self.files()
            result = self.shell(f"ulimit -f 0; $0 {line}", status=2)
            self.assertRegex(result.stderr, f"{name}: .*cannot write", line)
            self.assertEqual(self.files(), before)
        self.assertIn("temporary", self.shell("ulimit -f 0; $0 check bus.vcd --json", 2).stderr)

    def test_results_that_cannot_be_printed_are_status_2(self):
        replay = " ".join(REPLAY)
        lines = ("run a.bq --json", "check bus.vcd", "check bus.vcd --json", f"{replay} a.csv")
        for line in (*lines, "rtl bq2019", "help script", "--version", "run --help"):
            errors = self.shell(f"$0 {line} >/dev/full", status=2).stderr
            self.assertEqual(errors.count("standard output: error: cannot write"), 1, line)
        self.shell("$0 run a.bq --junit a.xml >&-", status=2)
        self.assertEqual(ElementTree.fromstring(self.read("a.xml")).get("tests"), "1")

    def test_a_server_whose_reader_has_gone_saves_and_stops(self):
        server = self.serve("chip bq2019\nwait 1ms\nbreak\n", "--trace", "--wave", "a.vcd")
        server.stdout.close()
        with Hdq(self.folder / "bus") as hdq:
            hdq.send(termios.B57600, [0xFE] * 16, stop_bits=2)
            self.assertEqual(server.wait(60), 2)
        self.assertIn("write 0x7F 0xFF", self.bqemu("check", "a.vcd", "--bus", "hdq").stdout)


class CutShort(OutputTest):
    def test_an_error_keeps_the_flash_and_the_waveform(self):
        script = NO_CARRY.replace("read CLR = 1", "write FPA 0x20\nwrite FPD 0x12\nwrite FCMD 0x0F")
        self.write("a.bq", script)
        for command in (("run",), ("serve", "--pty", "bus")):
            self.bqemu(*command, "a.bq", "--wave", "a.vcd", status=2)
            self.assertIn("@20 12 FF", self.read("part.hex"))
            self.assertIn("FCMD", self.bqemu("check", "a.vcd").stdout)
            for name in ("part.hex", "a.vcd"):
                (self.folder / name).unlink()

    def test_a_signal_ends_a_run_with_its_files_and_a_red_report(self):
        self.write("a.bq", "chip bq2023 flash=part.hex\nwrite 0 0x12\nwait 300d\n")
        run = self.start_catching("run", "a.bq", "--no-warp", "--wave", "a.vcd", "--junit", "a.xml")
        self.finish(run, -signal.SIGTERM, signal.SIGTERM)
        self.assertEqual(self.files().keys(), {"a.bq", "a.vcd", "a.xml", "part.hex"})
        self.assertIn("<error", self.read("a.xml"))
        self.assertIn("$enddefinitions", self.read("a.vcd"))

    def test_a_signal_ends_a_loop_that_takes_no_simulated_time(self):
        self.write("a.bq", "chip bq2019\nrepeat 10000000\npeek CLR = 0x60\nend\n")
        output = self.finish(self.start_catching("run", "a.bq"), -signal.SIGINT)[0]
        self.assertRegex(output, r"^ERROR a.bq: \d{1,7} check")

    def test_a_signal_ends_a_replay_with_the_rows_so_far(self):
        self.write("a.csv", LOG.replace("100,", "30000000,"))
        replay = self.start_catching(*REPLAY, "a.csv", "--out", "b.csv", "--plot", "b.svg")
        self.assertEqual(self.finish(replay, -signal.SIGINT)[0], "")
        self.assertIn("\n0.000,", self.read("b.csv"))
        self.assertTrue(ElementTree.fromstring(self.read("b.svg")).tag.endswith("svg"))

    def test_a_trace_outlives_its_board(self):
        server = self.serve("chip bq2019\n", "--board", "icebreaker", "--control", "control")
        with Hdq(self.folder / "bus") as hdq:
            hdq.read(CLR)
        trace = ("board", "--port", "control", "--timeout", "30s", "trace", "--follow")
        follower = self.start(BQEMU, *trace, "--wave", "a.vcd")
        self.assertIn("read CLR", follower.stdout.readline())
        self.stop(server)
        self.assertIn("ERROR control: 1 transfer", follower.stdout.read())
        self.assertNotEqual(follower.wait(60), 0)
        self.assertIn("read CLR = 0x60", self.bqemu("check", "a.vcd").stdout)


class Serving(OutputTest):
    def test_an_idle_chip_leaves_an_edit_alone_even_a_half_typed_one(self):
        self.write("part.hex", "@20 12\n")
        server = self.serve("chip bq2019 flash=part.hex\n")
        self.write("part.hex", "@20 34 /* not fini")
        self.assertNotIn("part.hex", self.finish(server, 0)[1])
        self.assertEqual(self.read("part.hex"), "@20 34 /* not fini")

    def test_a_chip_and_an_edit_both_keep_their_changes(self):
        server = self.serve("chip bq2019 flash=part.hex\n")
        self.write("part.hex", "@20 zz")
        self.program_flash(0x21, 0xA5)
        self.assertIn("part.conflict-1.hex", server.stderr.readline())
        self.program_flash(0x22, 0x5A)
        self.stop(server)
        self.assertEqual(self.read("part.hex"), "@20 zz")
        self.assertIn("@20 FF A5 5A", self.read("part.conflict-1.hex"))

    def test_a_save_that_fails_is_tried_again(self):
        os.mkdir(self.folder / "images")
        server = self.serve("chip bq2019 flash=images/part.hex\n")
        os.rmdir(self.folder / "images")
        self.program_flash(0x21, 0xA5)
        self.assertIn("part.hex: error: cannot write", server.stderr.readline())
        os.mkdir(self.folder / "images")
        self.finish(server, 2)
        self.assertIn("@20 FF A5", self.read("images/part.hex"))

    def test_a_client_gets_no_echo_of_the_one_before(self):
        self.serve("chip bq2023\n")
        for _ in range(3):
            with OneWire(self.folder / "bus") as leaver:
                leaver.send(termios.B9600, b"\xff" * 300)  # 0.3 s on the wire
                self.assertEqual(leaver.receive(1), b"\xff")
            with OneWire(self.folder / "bus") as wire:
                termios.tcflush(wire.descriptor, termios.TCIFLUSH)
                wire.send(termios.B9600, [0xF0])
                echoes = []
                while not echoes or echoes[-1] == b"\xff":
                    echoes.append(wire.receive(1))
                # Only what was on its way as the two changed places can slip through.
                self.assertLess(len(echoes), 100)

    def test_clients_that_follow_each_other_at_once_lose_no_echo(self):
        self.serve("chip bq2023\n")
        for _ in range(100):
            with OneWire(self.folder / "bus") as wire:
                self.assertTrue(wire.reset())


if __name__ == "__main__":
    unittest.main()
