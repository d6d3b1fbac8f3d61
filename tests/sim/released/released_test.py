"""The released scripts, commands, RTL ports, stored files, make targets and CTest labels."""

import os
import re
import shutil
import unittest
from pathlib import Path

from command import BQEMU, ROOT, CommandTest
from serial_host import Port

HERE = Path(__file__).resolve().parent
BENCH_FLAGS = "--wave a.vcd --view a.gtkw --clock 4MHz"
LOG_FLAGS = """--rsense 20mOhm --discharge-positive --skip-backward-time --wrap-midnight
    --time-column t --time-unit min --current-column i --current-unit mA --temperature-column k
    --temperature-unit K --voltage-column v --voltage-unit mV --date-column none
    --state-column none --delimiter semicolon --decimal-mark comma --date-order dmy"""
LOG = "t;i;k;v\n0;1221;308;7200\n0,75;1221;308;7200\n"  # 45 s at 8000 counts an hour
BOARD = ("board", "--port", "control", "--timeout", "30s")


class Scripts(CommandTest):
    def test_every_statement(self):
        shutil.copytree(HERE, self.folder, dirs_exist_ok=True)
        result = self.json("run", "bq2019.bq", "bq2023.bq", "bq2016.bq", "-j", "1")
        self.assertEqual([script["checks"] for script in result["scripts"]], [13, 6, 2])
        keys = "file passed checks duration_s warnings bus_warnings failures readings"
        self.assertLessEqual(set(keys.split()), result["scripts"][0].keys())

    def test_every_host_profile(self):
        for chip, profiles in {
            "bq2019 response=450us": "nominal fast slow omap omap-short uart openmoko arduino",
            "bq2023": "nominal fast slow linux arduino ds2480b uart buspirate",
        }.items():
            for profile in profiles.split():
                script = f"chip {chip}\nhost {profile}\nread DCR = 0\n"
                self.bqemu("run", self.write("a.bq", script))


class Commands(CommandTest):
    def test_run_and_check(self):
        self.assertRegex(self.bqemu("--version").stdout, r"^bqemu \d+\.\d+\.\d+")
        self.write("a.bq", "chip bq2019\nread CLR = 0x60\n")
        flags = f"{BENCH_FLAGS} --no-warp --strict --trace --junit a.xml --jobs 1"
        self.assertIn("PASS a.bq", self.bqemu("run", "a.bq", *flags.split()).stdout)
        self.assertIn("<testcase", self.read("a.xml"))

        check = "check a.vcd --bus hdq --channel dq --strict"
        self.assertIn("CLR", self.bqemu(*f"{check} --chip bq2019 --trace".split()).stdout)
        self.write("chip.bq", "chip bq2019\n")
        self.assertTrue(self.json(*f"{check} --against chip.bq --no-trace".split())["passed"])
        self.write("a.csv", "dq\n" + "1\n" * 10 + "0\n" * 20 + "1\n" * 10)
        self.bqemu("check", "a.csv", "--bus", "hdq", "--sample-rate", "100kHz")

    def test_replay(self):
        replay = f"replay {self.write('a.csv', LOG)} {LOG_FLAGS} --offset 0V --interval 15s"
        result = self.json(
            *f"{replay} --chip bq2019 --out b.csv --plot b.svg {BENCH_FLAGS}".split()
        )
        self.assertAlmostEqual(result["registers"]["DCR"], 100, delta=1)
        for figure in ("discharge_mah", "log_discharge_mah"):
            self.assertAlmostEqual(result[figure], 1221 * 45 / 3600, delta=0.2)
        self.bqemu(*f"{replay} --chip bq2016 --vpfc 5 --prog 1 --divider 8".split())

    def test_serve(self):
        flags = f"--log {self.write('a.csv', LOG)} {LOG_FLAGS} {BENCH_FLAGS} --speed 2 --trace"
        self.stop(self.serve("chip bq2016\n", *flags.split(), "--strict", "--divider", "8"))
        self.assertIn("a.vcd", self.read("a.gtkw"))


class StoredFiles(CommandTest):
    """The released command wrote each image, and its virtual board each record."""

    def image(self, name):
        return re.findall(r"@\w+|\w+", re.sub(r"//.*", "", self.read(name)))

    def power_up(self, chip):
        record = bytes.fromhex((HERE / f"{chip}-record.txt").read_text())
        (self.folder / "spi.bin").write_bytes(b"\xff" * 0x100000 + record)
        flags = ("--board", "icebreaker", "--control", "control", "--spi-flash", "spi.bin")
        return self.serve(f"chip {chip}\n", *flags)

    def test_an_image_opens_whole(self):
        for chip, addresses in (("bq2019", range(0x60)), ("bq2023", range(0xE0))):
            shutil.copy(HERE / f"{chip}.hex", self.folder)
            reads = "".join(f"read {at} = {(at * 7 + 0x62) % 256}\n" for at in addresses)
            self.bqemu("run", self.write("a.bq", f"chip {chip} flash={chip}.hex\n{reads}"))

    def test_a_record_is_restored_whole(self):
        for chip in ("bq2019", "bq2023"):
            server = self.power_up(chip)
            self.assertTrue(self.json(*BOARD, "status")["restored"])
            self.bqemu(*BOARD, "flash", "read", "out.hex")
            self.assertEqual(self.image("out.hex"), self.image(HERE / f"{chip}.hex"))
            self.stop(server)


class BoardControl(CommandTest):
    def test_the_protocol_and_the_command(self):
        self.serve("chip bq2019\n", "--board", "icebreaker", "--control", "control")
        with Port(self.folder / "control") as port:
            os.write(port.descriptor, b"\xff\xff198164<?=00000<;401000<;20276084514?:0")
            self.assertEqual(port.receive(38), b"AIHAFDLOM@@@@@LKD@A@@@LKB@BGF@HDEADOJ@")
        status = self.json(*BOARD, "status")
        self.assertEqual((status["sense_v"], status["temp_c"]), (-0.02442, 30))

        self.bqemu(*BOARD, "set", "sense=0V", "offset=0V", "temp", "25C", "speed=1", "power=on")
        played = self.json(
            *BOARD, *f"replay {self.write('a.csv', LOG)} {LOG_FLAGS} --speed 1000".split()
        )
        self.assertAlmostEqual(played["log_discharge_mah"], 1221 * 45 / 3600, delta=0.01)
        self.bqemu(*BOARD, "flash", "load", HERE / "bq2019.hex")
        self.bqemu(*BOARD, "flash", "erase")


class Rtl(CommandTest):
    def test_instances_by_the_released_file_lists(self):
        lists = [(ROOT / f"rtl/{chip}.f").read_text() for chip in ("bq2019", "bq2023", "bq2016")]
        files = [ROOT / name for name in dict.fromkeys("".join(lists).split())]
        lint = ("verilator", "--lint-only", "-Wall", "--top-module", "instances")
        self.program(*lint, *files, HERE / "instances.sv")


class Project(CommandTest):
    def test_make_targets(self):
        targets = """build demo test wave clean help bitstream program synth netlist-test lint-fpga
            bench coverage formal lint-formal fuzz interop lint lint-rtl lint-cpp lint-python format
            soak mutation package package-test portability sweep"""
        listed = self.program("make", "--directory", ROOT, "help").stdout
        self.assertLessEqual(set(targets.split()), set(re.findall(r"(?m)^\S+", listed)))

    def test_ctest_labels(self):
        labels = """board bq2016 bq2019 bq2023 cli counters drivers log model monitor ports
            simulator timing units"""
        self.write("CTestTestfile.cmake", f'subdirs("{BQEMU.parent}")\n')
        listed = self.program("ctest", "--print-labels").stdout.split()
        unbuilt = re.findall(r"test_(\w+)_NOT_BUILT", self.program("ctest", "-N").stdout)
        self.assertLessEqual(set(labels.split()), {*listed, *unbuilt})


if __name__ == "__main__":
    unittest.main()
