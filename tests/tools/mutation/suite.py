"""The tests of one chip, as they run against its mutants."""

import json
import os
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yosys
from mutants import Mutant
from relinked import Case

LONG_S = 6  # a longer test is not run to its end until a mutant calls for it
LONGEST_S = 900
SLOWDOWN_LIMIT = 10
CAUGHT, HUNG = "caught", "hung"


class Suite:
    """Learns which tests catch most, and nearest, for the time they take."""

    def __init__(self, folder: Path, chip: str, cases: list[Case]) -> None:
        self._folder = folder
        self._die = f"{chip}_die"
        self._sound: set[Case] = set()  # seen to pass without a mutant
        self._catches: Counter[tuple[Case, str]] = Counter()

        others = [other for other in yosys.CHIPS if other != chip]
        cases = [case for case in cases if not any(other in case.name for other in others)]
        # Times from an earlier run only set the order.
        record = folder / f"{chip}.seconds.json"
        known = json.loads(record.read_text()) if record.exists() else {}
        new = [case for case in cases if case.name not in known]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            times = pool.map(lambda case: self._time(case, LONG_S), new)
            known |= {case.name: seconds for case, seconds in zip(new, times, strict=True)}
        record.write_text(json.dumps(known, indent=1))
        self.seconds: dict[Case, float] = {it: known[it.name] for it in cases if known[it.name]}

    def in_order_for(self, mutant: Mutant, first: str) -> list[Case]:
        def promise(case: Case) -> float:
            catches = 1 + self._catches[case, ""] / 4 + 20 * self._catches[case, mutant.file]
            return float("inf") if case.name == first else catches / (self.seconds[case] + 0.02)

        return sorted(self.seconds, key=promise, reverse=True)

    def first_failure(self, mutant: Mutant, cases: list[Case]) -> tuple[str, str] | None:
        """The verdict, and the name of the test behind it."""
        for case in cases:
            if case not in self._sound:
                self.seconds[case] = self._time(case, LONGEST_S)
            limit_s = 1 + SLOWDOWN_LIMIT * self.seconds[case]
            status = case.run(self._folder, limit_s, BQEMU_MUTANT=str(mutant.number)).returncode
            if status != 0:
                self._catches.update([(case, ""), (case, mutant.file)])
                return HUNG if status == -signal.SIGXCPU else CAUGHT, case.name
        return None

    def _time(self, case: Case, limit_s: float) -> float:
        """Without a mutant. LONGEST_S if it is cut off, and 0 if it never makes this chip."""
        start = time.monotonic()
        result = case.run(self._folder, limit_s, BQEMU_MUTANT="0")
        if result.returncode == -signal.SIGXCPU and limit_s < LONGEST_S:
            return LONGEST_S
        if result.returncode != 0:
            sys.exit(f"{case.name} fails without a mutant:\n{result.stdout}")
        self._sound.add(case)
        return time.monotonic() - start if self._die in result.stdout else 0
