"""GTKWave's own reader finds in an FST file what the VCD of the same run holds."""

import re
import unittest
from collections import defaultdict

from command import EXAMPLES, CommandTest

BLOCK_COUNT_AT = 72  # the last byte of that number in the header


def changes(vcd):
    """Each signal's value at each time, as a number or a text; and the last time."""
    header, _, body = vcd.partition("$enddefinitions $end")
    names = {}
    for kind, rest in re.findall(r"\$(scope|var) (.*?) \$end", header):
        if kind == "scope":
            scope = rest.split()[1]
        else:
            names[rest.split()[2]] = f"{scope}.{rest.split()[3]}"
    found = defaultdict(dict)
    for line in body.splitlines():
        if line.startswith("#"):
            time = int(line[1:])
        elif line.startswith(("0", "1")):
            found[names[line[1:]]][time] = int(line[0])
        elif line.startswith(("b", "r", "s")):
            text, code = line[1:].rsplit(" ", 1)
            if line[0] == "s":
                value = text.replace("\\?", "?").encode().decode("unicode_escape")
            else:
                value = int(text, 2) if line[0] == "b" else float(f"{float(text):.12g}")
            found[names[code]][time] = value
    return found, time


class Fst(CommandTest):
    def compare(self, script):
        for name in ("a.fst", "a.vcd"):
            self.bqemu("run", script, "--wave", name)
        vcd = self.read("a.vcd")
        expected, end = changes(vcd)
        found, found_end = changes(self.program("fst2vcd", "a.fst").stdout)
        self.assertEqual((found.keys(), found_end), (expected.keys(), end))

        # Our VCD has numbers for texts, and the texts in comments.
        texts = defaultdict(set)
        for name, number, text in re.findall(r"\$comment (\S+) (\S+) is (.*) \$end", vcd):
            texts[name, int(number)].add(text)
        for name, values in found.items():
            self.assertEqual(values.keys(), expected[name].keys(), name)
            for time, value in values.items():
                wanted = expected[name][time]
                if isinstance(value, str):
                    self.assertIn(value, texts[name.split(".")[1], wanted], (name, time))
                else:
                    self.assertEqual(value, wanted, (name, time))

    def test_each_tour(self):
        tours = list(EXAMPLES.glob("*-tour.bq"))
        self.assertTrue(tours)
        for tour in tours:
            self.compare(tour)

    def test_chips_whose_signals_are_alike(self):
        self.compare(self.write("a.bq", "chip bq2023\n" * 3 + "set sense -9mV\nsearch\nwait 3s\n"))

    def test_a_run_that_takes_no_time(self):
        self.compare(self.write("a.bq", "chip bq2016\n"))

    def test_several_blocks(self):
        script = "chip bq2019\nset sense -90mV\nrepeat 2200\nread DCR\nwait 1s\nend\n"
        self.compare(self.write("a.bq", script))
        self.assertGreater((self.folder / "a.fst").read_bytes()[BLOCK_COUNT_AT], 1)


if __name__ == "__main__":
    unittest.main()
