"""Finds the mutants that each test catches.

A test runs with all the mutants that are left switched on at once, and mostly passes. Only a
failure is narrowed down, and a mutant is caught only when the test fails on it alone. One mutant
could hide another, which would make a survivor too many but never a catch.
"""

import random
import re
from pathlib import Path

from ctest_cases import Case, Result
from mutants import NUMBER_BITS, Mutant

LONGEST_S = 900
SLOWDOWN_LIMIT = 10
GROUP_SLOWDOWN_LIMIT = 6  # a group that is cut off too soon is only split up needlessly
CAUGHT, HUNG = "caught", "hung"
Verdict = tuple[str, str]  # with the test or proof behind it


class Suite:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.verdicts: dict[Mutant, Verdict] = {}
        self.left_out: set[str] = set()  # a netlist has no nets for a corner or a gain
        self._designs: dict[Case, set[str]] = {}  # that a test uses, once it has passed

    def left(self, mutants: list[Mutant]) -> list[Mutant]:
        return [it for it in mutants if it not in self.verdicts]

    def seconds_on_rtl(self, case: Case) -> float:
        result = self._baseline(case)
        if not result.passed:
            raise RuntimeError(f"{case.name} fails on the RTL:\n{result.output[-4000:]}")
        return result.cpu_s

    def find_catches(self, case: Case, seconds_on_rtl: float, mutants: list[Mutant]) -> None:
        suspects = self._within_reach(case, mutants)
        if not suspects or self._run(case, suspects, seconds_on_rtl).passed:
            return
        baseline = self._baseline(case)
        if not baseline.passed:
            self.left_out.add(case.name)
            return
        suspects = self._within_reach(case, suspects)
        random.Random(case.name).shuffle(suspects)  # or parallel tests would chase the same ones
        size, finds = len(suspects), 0
        while suspects := self.left(suspects):
            cleared, failure = self._first_failure(case, suspects[:size], baseline.cpu_s)
            if failure:
                self.verdicts.setdefault(suspects[cleared], (failure, case.name))
                finds += 1
            suspects = suspects[cleared:]
            # Smaller groups pay where catches are many.
            size = max(1, len(suspects) // finds**2) if failure else 2 * size

    def _within_reach(self, case: Case, mutants: list[Mutant]) -> list[Mutant]:
        designs = self._designs.get(case)
        return [it for it in self.left(mutants) if designs is None or it.design in designs]

    def _first_failure(self, case: Case, group: list[Mutant], seconds: float) -> tuple[int, str]:
        """How many mutants from the start are cleared, and the verdict on the next, if any."""
        cleared, end, tried = 0, len(group), len(group)
        while cleared < end:
            result = self._run(case, group[cleared:tried], seconds)
            if result.passed:
                cleared = tried
            elif tried == cleared + 1:
                return cleared, HUNG if result.timed_out else CAUGHT
            else:
                end = tried
            tried = (cleared + end + 1) // 2
        return cleared, ""

    def _baseline(self, case: Case) -> Result:
        return self._run(case, [], LONGEST_S / SLOWDOWN_LIMIT)

    def _run(self, case: Case, mutants: list[Mutant], usual_s: float) -> Result:
        switches = ["0"] * 2**NUMBER_BITS
        for mutant in mutants:
            switches[mutant.number] = "1"
        is_group = len(mutants) > 1
        limit_s = (
            0.03 + GROUP_SLOWDOWN_LIMIT * usual_s if is_group else 1 + SLOWDOWN_LIMIT * usual_s
        )
        result = case.run(
            self._folder, limit_s, BQEMU_MUTANTS="".join(switches), BQEMU_NO_SHRINK="1"
        )
        if result.passed and (made := re.findall(r"made (\w+)$", result.output, re.M)):
            self._designs[case] = set(made)  # the RTL itself names none
        return result
