"""Runs the tests against the mutants, the quickest first, and accounts for the survivors."""

import argparse
import json
import os
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mutants
import relinked
from designs import DESIGNS
from equivalence import Prover
from mutants import Mutant
from suite import CAUGHT, HUNG, Suite, Verdict

TARGET_PERCENT = 95
EXPLAINED = Path(__file__).with_name("explained.txt")
PROVED, ARGUED, SURVIVED = "proved", "argued", "SURVIVED"


def is_explained(mutant: Mutant) -> bool:
    return f"{mutant.design}: {mutant.change}: {mutant.code}" in EXPLAINED.read_text().splitlines()


def hunt(build: Path, picked: list[Mutant]) -> dict[Mutant, Verdict]:
    folder = build / "mutation"
    suite = Suite(folder, picked)
    cases = relinked.cases(build, "mutation", "mutated")
    provers = {design.name: Prover(folder, design) for design in DESIGNS}
    start = time.monotonic()

    def account_for(mutant: Mutant) -> Verdict:
        if is_explained(mutant):
            return ARGUED, ""
        method = provers[mutant.design].prove(mutant)
        return (PROVED, method) if method else (SURVIVED, "")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        seconds = dict(zip(cases, pool.map(suite.seconds_on_rtl, cases), strict=True))
        cases.sort(key=seconds.__getitem__)
        for done, _ in enumerate(pool.map(suite.hunt_with, cases, sorted(seconds.values())), 1):
            if (len(cases) - done) % 20 == 0:
                progress = f"{done} of {len(cases)} tests, {len(suite.verdicts)} mutants caught"
                print(f"{time.monotonic() - start:4.0f} s: {progress}", flush=True)
        left = [mutant for mutant in picked if mutant not in suite.verdicts]
        for mutant, verdict in zip(left, pool.map(account_for, left), strict=True):
            print(f"{verdict[0]:8} {mutant}", flush=True)
            suite.verdicts[mutant] = verdict
    return suite.verdicts


def report(name: str, verdicts: Counter[str]) -> bool:
    caught, equivalent = verdicts[CAUGHT] + verdicts[HUNG], verdicts[PROVED] + verdicts[ARGUED]
    percent = 100 * caught / max(verdicts.total() - verdicts[PROVED], 1)
    print(
        f"{name}: {caught} of {verdicts.total()} caught, {verdicts[HUNG]} of them by a time limit;"
        f" {equivalent} equivalent ({verdicts[PROVED]} proved, {verdicts[ARGUED]} argued);"
        f" {verdicts[SURVIVED]} left\n"
        f"{name}: {100 * caught / verdicts.total():.1f} % of all, and {percent:.1f} % of those"
        f" not proved equivalent (target {TARGET_PERCENT})"
    )
    return verdicts[SURVIVED] == 0 and percent >= TARGET_PERCENT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("only", nargs="*", help="designs or mutant numbers; default: all")
    args = parser.parse_args()
    build = args.build.resolve()
    every = mutants.load(build / "mutation")
    picked = [it for it in every if not args.only or {it.design, str(it.number)} & {*args.only}]
    if not picked:
        parser.error(f"no mutant matches {' '.join(args.only)}")

    verdicts = hunt(build, picked)
    record = {str(mutant): verdicts[mutant] for mutant in picked}
    (build / "mutation" / "verdicts.json").write_text(json.dumps(record, indent=1))
    passed = [
        report(name, Counter(verdicts[it][0] for it in picked if it.design == name))
        for name in dict.fromkeys(mutant.design for mutant in picked)
    ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
