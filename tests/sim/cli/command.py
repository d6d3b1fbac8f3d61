"""What the tests of the bqemu command share."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "sim/examples"
BQEMU = Path(os.environ.get("BQEMU", ROOT / "build/bqemu")).resolve()


class CommandTest(unittest.TestCase):
    """Each test has a folder of its own, in which the command runs."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="bqemu-")))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def data_file(self, name):
        path = Path(os.environ.get("BQEMU_DATA", ROOT / "../shared/data")).resolve() / name
        if not path.exists():
            self.skipTest(f"SKIPPED: {path} is absent; BQEMU_DATA names its folder")
        return path

    def program(self, *command, status=0):
        result = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, timeout=240, check=False
        )
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def bqemu(self, *arguments, status=0):
        return self.program(BQEMU, *arguments, status=status)

    def json(self, *arguments, status=0):
        return json.loads(self.bqemu(*arguments, "--json", status=status).stdout)

    def refusal(self, *arguments):
        result = self.bqemu(*arguments, status=2)
        self.assertEqual(result.stdout, "")
        return result.stderr

    def start(self, *command):
        process = self.enterContext(
            subprocess.Popen(
                command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
            )
        )
        self.addCleanup(process.kill)
        return process

    def serve(self, script, *flags):
        """Starts `bqemu serve`, with the bus on the link `bus`."""
        server = self.start(BQEMU, "serve", self.write("setup.bq", script), "--pty", "bus", *flags)
        for line in server.stderr:
            if line.startswith("The bus is on"):
                return server
        self.fail("the server did not start")

    def stop(self, server, number=signal.SIGINT):
        server.send_signal(number)
        output, errors = server.communicate(timeout=60)
        self.assertEqual(server.returncode, 0, errors)
        return output

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline, "waited a minute in vain")
            time.sleep(0.02)
