"""The diagrams of docs/internals/rtl.md, against the RTL that they show."""

import re
import unittest

import transitions
from yosys import CHIPS, ROOT

PAGE = (ROOT / "docs/internals/rtl.md").read_text()
DIAGRAMS = dict(re.findall(r"^### `(\w+)`\n[^#]*?```mermaid\n(.*?)```", PAGE, re.M | re.S))
WAIVERS = (ROOT / "tests/tools/coverage/waivers.txt").read_text()


class Diagrams(unittest.TestCase):
    def test_each_state_machine_has_the_arrows_that_its_logic_allows(self):
        for path, states in transitions.machines("rtl"):
            with self.subTest(path.stem):
                drawn = set(re.findall(r"^ *(\w+) --> (\w+)", DIAGRAMS[path.stem], re.M))
                from_any = {new for old, new in drawn if old == "any"}
                drawn = {(old, new) for old, new in drawn if old != "any"}
                allowed = {
                    (states[old], states[new])
                    for old, new in transitions.possible(path, len(states))
                    if old != new and old < len(states)
                }
                unreachable = set(re.findall(rf"{path.name} \| (\w+) -> (\w+)", WAIVERS))
                missing = {arrow for arrow in allowed - drawn if arrow[1] not in from_any}
                self.assertEqual(drawn - allowed, set(), "drawn, but not in the RTL")
                self.assertEqual(missing - unreachable, set(), "in the RTL, but not drawn")
                for new in from_any:
                    self.assertLessEqual({(old, new) for old in states if old != new}, allowed)

    def test_each_core_has_a_box_for_each_instance(self):
        for module in [*(f"{chip}_core" for chip in CHIPS), "bq2016_gauge"]:
            with self.subTest(module):
                source = next(ROOT.glob(f"rtl/*/{module}.sv")).read_text()
                instances = set(re.findall(r" (u_\w+) \($", source, re.M))
                self.assertEqual(set(re.findall(r"\bu_\w+", DIAGRAMS[module])), instances)


if __name__ == "__main__":
    unittest.main()
