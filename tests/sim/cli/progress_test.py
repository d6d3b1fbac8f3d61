"""Whatever takes more than a second shows its progress on a terminal."""

import os
import pty
import re
import select
import signal
import subprocess
import unittest

from command import BQEMU, CommandTest
from relay import Relay

BAR, SECONDS = r" \[[# ]+\] +\d+%", r" \([1-9]\d* s\)"


class Progress(CommandTest):
    def assert_shows(self, pattern, *arguments):
        """Stops the command as soon as it has."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        with subprocess.Popen([BQEMU, *arguments], cwd=self.folder, stderr=theirs) as command:
            os.close(theirs)
            try:
                shown = ""
                while not re.search(f"\r{pattern}{SECONDS}", shown):
                    self.assertTrue(select.select([ours], [], [], 60)[0], shown)
                    shown += os.read(ours, 10_000).decode()
            finally:
                command.kill()

    def test_scripts_whose_length_is_not_known(self):
        step = "chip bq2019 rsense=20mOhm\ncell liion 50Ah\ndischarge at 10mA until 3V\n"
        self.assert_shows(r"a.bq at \d.*", "serve", self.write("a.bq", step), "--pty", "bus")
        loop = "chip bq2019\nrepeat 10000000\npeek CLR = 0x60\nend\n"
        self.assert_shows("b.bq", "run", self.write("b.bq", loop))

    def test_commands_that_wait_for_a_port(self):
        server = self.serve("chip bq2019\n", "--commands", "commands", "--speed", "0")
        port = ("--port", "adapter", "--timeout", "1min")
        with Relay(self.folder / "adapter", self.folder / "bus", delay=0.02):
            self.assert_shows("Reading the part", "dump", *port, "--chip", "bq2019")
            self.assert_shows("Asking" + BAR, "compare", *port, "--chip", "bq2019")
            script = self.write("a.bq", "chip bq2019\nwait 10min\n")
            self.assert_shows("a.bq" + BAR, "run", script, *port)
            self.assert_shows("Talking to the board", "board", *port, "status")
        server.send_signal(signal.SIGSTOP)
        self.assert_shows("Waiting for the server", "tell", "commands", "wait 1s")


if __name__ == "__main__":
    unittest.main()
