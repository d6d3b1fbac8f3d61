"""docs/internals/testplan.md names only tests that exist."""

import re
import unittest

from command import BQEMU, ROOT, CommandTest


class TestPlan(CommandTest):
    def test_each_requirement_names_a_test_and_each_of_those_exists(self):
        # From a folder of its own, so that this CTest leaves the running one's log alone.
        self.write("CTestTestfile.cmake", f'subdirs("{BQEMU.parent}")\n')
        known = set(re.findall(r"Test +#\d+: (.*)", self.program("ctest", "-N").stdout))
        lines = (ROOT / "docs/internals/testplan.md").read_text().splitlines()
        rows = [line for line in lines if re.match(r"\| (?!Requirement|---)", line)]
        self.assertGreater(len(rows), 100)
        for row in rows:
            named = set(re.findall(r"`([^`]+)`", row.split(" | ")[-1]))
            with self.subTest(row):
                self.assertTrue(named)
                self.assertEqual(named - known, set())


if __name__ == "__main__":
    unittest.main()
