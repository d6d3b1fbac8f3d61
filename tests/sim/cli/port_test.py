"""bqemu dump, run --port and compare, against `bqemu serve`. The slow ones are in sim/real."""

import json
import unittest

from command import CommandTest
from relay import Relay

PATIENT = ("--timeout", "1min")  # for a loaded machine


class PortTest(CommandTest):
    def relay(self, **trouble):
        """On the link `adapter`."""
        return Relay(self.folder / "adapter", self.folder / "bus", **trouble)

    def backups(self):
        return [json.loads(path.read_text()) for path in sorted(self.folder.glob("bq20*.json"))]


class OnAPort(PortTest):
    def test_a_dump_through_a_late_adapter_that_loses_bytes(self):
        self.serve("chip bq2016 vpfc=3\nwrite LMD 120\nwrite NAC 30\n")
        lost = {("out", 40), ("in", 200)}
        with self.relay(delay=0.003, fate=lambda *at: None if at[:2] in lost else at[2]):
            flags = ("--chip", "bq2016", "--rsense", "20mOhm", "--timeout", "8s", "--json")
            result = self.bqemu("dump", "--port", "adapter", "--out", "pack.json", *flags)
        self.assertIn("transfers were repeated", result.stderr)
        self.assertEqual(json.loads(result.stdout)["remaining_mah"], 75)
        self.bqemu("run", self.write("a.bq", "chip bq2016 load=pack.json\nread LMD = 120\n"))

    def test_nothing_is_sent_if_any_script_is_refused(self):
        self.serve("chip bq2023\n")
        good = self.write("good.bq", "chip bq2023\nread CLR\n")
        with self.relay() as relay:
            for statements, flags, advice in (
                ("peek DCR", ["--allow-writes"], "needs the simulator"),
                ("set sense 1mV", [], "--board"),
                ("write 0xE0 1", [], "--allow-writes"),
                ("send CC 0F 01 01 FE", ["--allow-writes"], "--allow-lock"),
            ):
                bad = self.write("bad.bq", f"chip bq2023\nreset\n{statements}\n")
                errors = self.refusal("run", good, bad, "--port", "adapter", *flags)
                self.assertRegex(errors, f"bad.bq:3: error: '{statements}' .*{advice}")
            other = self.write("other.bq", "chip bq2019\n")
            self.assertIn("for a bq2019", self.refusal("run", good, other, "--port", "adapter"))
            self.assertIn("--wave", self.refusal("run", good, "--port", "adapter", "--wave=a.fst"))
        self.assertEqual(relay.counts["out"], 0)
        self.assertEqual(self.backups(), [])

    def test_a_write_follows_a_dump_and_a_failed_check_does_not_stop_the_script(self):
        self.serve("chip bq2016\nwrite NAC 30\n")
        script = self.write("a.bq", "chip bq2016\nread NAC = 1\nwrite NAC 50\nread NAC = 50\n")
        result = self.json("run", script, "--port", "bus", "--allow-writes", *PATIENT, status=1)
        (outcome,) = result["scripts"]
        self.assertEqual((outcome["checks"], [it["line"] for it in outcome["failures"]]), (2, [2]))
        self.assertEqual([it["registers"]["NAC"] for it in self.backups()], [30])

    def test_several_chips_are_listed(self):
        self.serve("chip bq2023 id=09A1B2C3D4E5F6\nchip bq2023 id=2D010203040506\n")
        port = ("--port", "bus", "--chip", "bq2023", *PATIENT)
        self.assertRegex(self.refusal("dump", *port), "--id 09A1B2C3D4E5F6\n +--id 2D010203040506")
        port = ("compare", *port, "--only", "family-code,por-is-a-flag", "--id")
        self.assertEqual(
            [
                (it["id"], it["part"], it["rtl"], it["verdict"])
                for it in self.json(*port, "2D010203040506", status=1)["checks"]
            ],
            [("family-code", "0x2D", "0x09", "differs"), ("por-is-a-flag", None, "yes", "skipped")],
        )
        self.assertIn("PASS: 1 same", self.bqemu(*port, "09A1B2C3D4E5F6").stdout)
        unasked = [it.replace("family-code,", "") for it in port]
        self.assertIn("WARN: 0 same", self.bqemu(*unasked, "09A1B2C3D4E5F6").stdout)

    def test_no_echo_leaves_no_file(self):
        self.serve("chip bq2019\n")
        with self.relay(fate=lambda *_: None):
            flags = ("--chip", "bq2019", "--out", "pack.json", "--timeout", "50ms")
            result = self.bqemu("dump", "--port", "adapter", *flags, status=1)
        self.assertIn("the loopback is missing", result.stderr)
        self.assertFalse((self.folder / "pack.json").exists())


if __name__ == "__main__":
    unittest.main()
