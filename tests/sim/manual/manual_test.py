"""Follows each page as a reader would, in a folder of its own."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time
import unittest

import pages
from command import BQEMU, ROOT, CommandTest

BUILD = BQEMU.parent
WIDTH = 100
# CI runs the first five as steps of its own. The others need a board or change the system.
NOT_RUN = re.compile(r"make (demo|test|package|avr-bench|fuel-gauge|program)$|sudo ")
CAPTURES = {"capture.vcd": "hdq-late-answer.vcd", "rom.vcd": "sdq-long-zero.vcd"}
AROUND_SYSTEMVERILOG = """module top (input clk_i, rst_i, dq, inout hdq_io, output int count);
{}endmodule
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return str(listener.getsockname()[1])


def statuses(shown):
    """Those that fit a command's output. A crash fits none."""
    last_line = shown.rstrip().rpartition("\n")[2]
    if not shown or last_line.startswith(("PASS", "WARN")):
        return (0,)
    return (1,) if last_line.startswith("FAIL") else (0, 1, 2)


class Reader(CommandTest):
    """Has the files that the pages take the reader to have."""

    made = set()  # a bitstream that two pages show is built once

    def __init__(self, page):
        super().__init__("follow")
        self.page = page

    def __str__(self):
        return str(self.page.relative_to(ROOT))

    def setUp(self):
        super().setUp()
        (self.folder / "build").mkdir()
        for name in ("bqemu", "interop", "fpga-tools"):
            (self.folder / "build" / name).symlink_to(BUILD / name)
        (self.folder / "sim").symlink_to(ROOT / "sim")
        for name, capture in CAPTURES.items():
            shutil.copy(ROOT / "tests/sim/cli/captures" / capture, self.folder / name)
        self.write("day.csv", "Time (s),Current (A)\n0,-1\n60,-1\n")
        self.write("build/gtkwave", '#!/bin/sh\ngrep -q dumpfile "$1"\n')  # there is no display
        (self.folder / "build/gtkwave").chmod(0o755)
        self.environment = {
            "HOME": str(self.folder),
            "PATH": f"{self.folder}/build:{BUILD}/interop/usr/bin:/usr/bin:/usr/sbin",
            "PKG_CONFIG_PATH": str(next(BUILD.glob("interop/prefix/**/pkgconfig"))),
            "PORT": "control",
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", os.path.expanduser("~/.cache")),
        }
        self.own = {"/tmp/": f"{self.folder}/", "4304": free_port(), "2217": free_port()}
        self.server_is_starting = False

    def follow(self):
        blocks = pages.blocks(self.page)
        for block in blocks:
            if block.file:
                self.write(block.file, block.text)
            elif block.language in ("sh", "console"):
                self.type_in(block)
            elif block.language == "bq":
                self.bqemu("run", self.write("block.bq", block.text))
            elif block.language in ("c", "cpp"):
                self.run_in_main(block.text)
            elif block.language == "json":
                json.loads(re.sub(r"(?m)(^|\s)//.*", "", block.text))
            elif block.language == "python":  # an excerpt; a whole program is saved and then run
                compile(block.text, str(self), "exec")
            else:
                self.assertIn(block.language, ("text", "systemverilog"), block.text)
        if verilog := "".join(it.text for it in blocks if it.language == "systemverilog"):
            self.write("top.sv", AROUND_SYSTEMVERILOG.format(verilog))
            sources = "$(bqemu rtl bq2019 bq2023 parts) top.sv"
            self.shell(f"verilator --lint-only --timing {sources} --top-module top")

    def type_in(self, block):
        place = ""
        for command, shown in block.commands():
            if command.startswith("cat "):
                self.write(command.split()[1], shown)
            elif command.startswith("cd "):
                place = f"{command} && "
            elif NOT_RUN.match(command) or command in self.made:
                pass
            elif re.match(r"make [a-z]", command):  # a target of the checkout
                self.made.add(command)
                self.shell(f"{command} -C {ROOT} BUILD={self.folder}/build")
            else:
                if "$PORT" in command and not (self.folder / "board.bq").exists():
                    self.plug_in_a_board()
                for common, own in self.own.items():
                    command = re.sub(rf"(?<!\w){common}", own, command)
                self.shell(place + command, shown)

    def plug_in_a_board(self):
        """Not before it is needed, as it keeps a core busy."""
        self.write("board.bq", "chip bq2019\nread TMPL\n")
        self.shell("bqemu serve board.bq --pty bus --board icebreaker --control $PORT &")

    def run_in_main(self, statements):
        headers = ["cassert", *(f"bqemu/{it.name}" for it in ROOT.glob("sim/include/bqemu/*.h*"))]
        includes = "".join(f"#include <{header}>\n" for header in headers)
        self.write("block.cpp", f"{includes}int main() {{\n{statements}return *bqemu_error(); }}\n")
        self.shell("c++ -std=c++20 block.cpp $(pkg-config --cflags --libs bqemu) && ./a.out")

    def shell(self, command, shown=""):
        """It must print each line that is shown, with `...` for anything."""
        options = {"cwd": self.folder, "env": self.environment, "errors": "replace"}
        options |= {"stdin": subprocess.DEVNULL, "stderr": subprocess.STDOUT}
        if command.endswith("&"):
            server = subprocess.Popen(
                ["bash", "-c", f"exec {command[:-1]}"], stdout=subprocess.DEVNULL, **options
            )
            self.addCleanup(server.wait)
            self.addCleanup(server.send_signal, signal.SIGTERM)
            self.server_is_starting = True
            return
        patience = time.monotonic() + (30 if self.server_is_starting else 0)
        while True:
            result = subprocess.run(
                ["bash", "-c", command], stdout=subprocess.PIPE, timeout=900, **options
            )
            if result.returncode == 0 or time.monotonic() > patience:
                break
            time.sleep(0.3)
        self.server_is_starting = self.server_is_starting and command.startswith("make")
        self.assertIn(result.returncode, statuses(shown), f"{command}\n{result.stdout}")
        for line in shown.splitlines():
            pattern = re.escape(line).replace(re.escape("..."), ".*")
            self.assertRegex(result.stdout, f"(?m)^{pattern}$", command)


class Text(unittest.TestCase):
    def test_prose_has_one_width(self):
        for page in pages.ALL:
            for line in pages.prose(page).splitlines():
                if not line.startswith(("|", "![")):
                    self.assertLessEqual(len(line), WIDTH, f"{page}: {line}")

    def test_each_link_leads_to_a_file_and_heading(self):
        for page in pages.ALL:
            for name, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", pages.prose(page)):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page}: {name}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", pages.prose(target), re.MULTILINE)
                    slugs = [
                        re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings
                    ]
                    self.assertIn(anchor, slugs, f"{page}: {name}")


def load_tests(loader, *_):
    return unittest.TestSuite([loader.loadTestsFromTestCase(Text), *map(Reader, pages.FOR_USERS)])


if __name__ == "__main__":
    unittest.main()
