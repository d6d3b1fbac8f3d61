"""Pack files of format 1, as `save` wrote them. They never change, and must always open whole."""

import json
import unittest
from pathlib import Path

from command import CommandTest

HERE = Path(__file__).resolve().parent

# Each monitor has given 500 mAh through 20 mOhm, at 3.0525 uVh a count. The bq2016 has taken
# 600 mAh through 3 mOhm, at 95 % efficiency and 50 uVh a step of NAC.
CHECKS = {
    "bq2019": ("read DCR = 3276 +- 1", "read 0x05 = 0x5A", "read 0x20 = 0x42", "peek erases = 1"),
    "bq2023": ("search = 09A1B2C3D4E5F6", "read DCR = 3276 +- 1", "peek soc_percent = 55 +- 0.01"),
    "bq2016": ("read NAC = 34", "read CPI = 1", "peek soc_percent = 50 +- 0.01"),
}


class PackFormat1(CommandTest):
    def test_the_host_finds_what_was_saved(self):
        for chip, checks in CHECKS.items():
            with self.subTest(chip):
                script = "\n".join([f'chip {chip} load="{HERE / chip}-pack.json"', *checks])
                result = self.json("run", self.write("a.bq", script))
                self.assertEqual(result["scripts"][0]["checks"], len(checks))

    def test_no_member_is_lost(self):
        for chip in CHECKS:
            with self.subTest(chip):
                stored = HERE / f"{chip}-pack.json"
                self.bqemu("run", self.write("a.bq", f'chip {chip} load="{stored}"\nsave b.json'))
                self.assert_holds(json.loads(self.read("b.json")), json.loads(stored.read_text()))

    def assert_holds(self, saved, stored):
        for name, value in stored.items():
            if isinstance(value, dict):
                self.assert_holds(saved[name], value)
            elif name != "format":
                self.assertEqual(saved[name], value, name)


if __name__ == "__main__":
    unittest.main()
