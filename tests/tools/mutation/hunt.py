"""Runs the tests against each mutant until one fails, and accounts for the survivors."""

import argparse
import json
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from pathlib import Path

import mutants
import relinked
from equivalence import Method, Prover
from mutants import Mutant
from suite import CAUGHT, HUNG, Suite

TARGET_PERCENT = 95
BEFORE_PROOF_S = 6  # of the likeliest tests
EXPLAINED = Path(__file__).with_name("explained.txt")
PROVED, ARGUED, SURVIVED = "proved", "argued", "SURVIVED"
Verdict = tuple[str, str]  # with the test or proof behind it


class Hunter:
    def __init__(self, build: Path, chip: str) -> None:
        self._suite = Suite(build / "mutation", chip, relinked.cases(build, "mutation", "mutated"))
        self._prover = Prover(build / "mutation", chip)

    def hunt(self, mutant: Mutant, last: Verdict) -> Verdict:
        """What settled the mutant in the last run is tried first."""
        if last[0] == PROVED and self._prover.proves(mutant, Method(last[1])):
            return last
        cases = self._suite.in_order_for(mutant, last[1])
        spent = accumulate(0 if it.name == last[1] else self._suite.seconds[it] for it in cases)
        early = sum(seconds <= BEFORE_PROOF_S for seconds in spent)
        return (
            self._suite.first_failure(mutant, cases[:early])
            or ((ARGUED, "") if is_explained(mutant) else None)
            or self._proof(mutant)
            or self._suite.first_failure(mutant, cases[early:])
            or (SURVIVED, "")
        )

    def _proof(self, mutant: Mutant) -> Verdict | None:
        for method in Method:
            if self._prover.proves(mutant, method):
                return PROVED, method
        return None


def is_explained(mutant: Mutant) -> bool:
    return f"{mutant.chip}: {mutant.change}: {mutant.code}" in EXPLAINED.read_text().splitlines()


def report(chip: str, verdicts: Counter[str]) -> bool:
    caught, equivalent = verdicts[CAUGHT] + verdicts[HUNG], verdicts[PROVED] + verdicts[ARGUED]
    percent = 100 * caught / max(verdicts.total() - verdicts[PROVED], 1)
    print(
        f"{chip}: {caught} of {verdicts.total()} caught, {verdicts[HUNG]} of them by a time limit;"
        f" {equivalent} equivalent ({verdicts[PROVED]} proved, {verdicts[ARGUED]} argued);"
        f" {verdicts[SURVIVED]} left\n"
        f"{chip}: {100 * caught / verdicts.total():.1f} % of all, and {percent:.1f} % of those"
        f" not proved equivalent (target {TARGET_PERCENT})",
        flush=True,
    )
    return verdicts[SURVIVED] == 0 and percent >= TARGET_PERCENT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("only", nargs="*", help="chips or mutant numbers; default: all")
    args = parser.parse_args()
    build = args.build.resolve()
    everything = mutants.load(build / "mutation")
    picked = [it for it in everything if not args.only or {it.chip, str(it.number)} & {*args.only}]
    if not picked:
        parser.error(f"no mutant matches {' '.join(args.only)}")

    record = build / "mutation" / "verdicts.json"
    verdicts = json.loads(record.read_text()) if record.exists() else {}
    passed = True
    for chip in dict.fromkeys(mutant.chip for mutant in picked):
        hunter = Hunter(build, chip)

        def hunt(mutant: Mutant, hunter: Hunter = hunter) -> str:
            last = tuple(verdicts.get(str(mutant), ("", "")))
            verdict, _ = verdicts[str(mutant)] = hunter.hunt(mutant, last)
            if verdict not in (CAUGHT, HUNG):
                print(f"{verdict:8} {mutant}", flush=True)
            return verdict

        try:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                tally = Counter(pool.map(hunt, (it for it in picked if it.chip == chip)))
        finally:
            record.write_text(json.dumps(verdicts, indent=1))
        passed = report(chip, tally) and passed
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
