"""A small run of the measure, with a fixed seed. `make diagnosis` is the full one."""

import sys
import unittest
from pathlib import Path

from command import BQEMU, CommandTest


class HitRate(CommandTest):
    def test_each_cause_is_named_and_no_legal_capture_is_accused(self):
        measure = Path(__file__).with_name("diagnosis.py")
        result = self.program(sys.executable, "-B", measure, BQEMU, "--seed", "1", "--count", "92")
        self.assertIn("| **All** | 46 |", result.stdout)


if __name__ == "__main__":
    unittest.main()
