"""Runs the quick tests against the mutants, then proofs, then the slow tests, and reports."""

import argparse
import json
import os
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest
from pathlib import Path

import ctest_cases
import mutants
from ctest_cases import Case
from designs import DESIGNS
from equivalence import Prover
from mutants import Mutant
from suite import CAUGHT, HUNG, Suite, Verdict

TARGET_PERCENT = 95
QUICK_S = 0.4  # on the RTL; finding the mutant that fails a longer test costs more than a proof
EXPLAINED = Path(__file__).with_name("explained.txt")
PROVED, ARGUED, SURVIVED = "proved", "argued", "SURVIVED"


def is_explained(mutant: Mutant) -> bool:
    return f"{mutant.design}: {mutant.change}: {mutant.code}" in EXPLAINED.read_text().splitlines()


def kept_apart(survivors: list[Mutant]) -> list[list[Mutant]]:
    """Groups that have at most one of each file, as neighbours may undo each other."""
    by_file = defaultdict(list)
    for mutant in survivors:
        by_file[mutant.design, mutant.file].append(mutant)
    return [[mutant for mutant in row if mutant] for row in zip_longest(*by_file.values())]


def judge(folder: Path, plain_build: Path, picked: list[Mutant]) -> dict[Mutant, Verdict]:
    suite = Suite(folder)
    cases = ctest_cases.cases(folder)
    by_name = {case.name: case for case in ctest_cases.cases(plain_build)}
    on_rtl = [by_name[case.name] for case in cases]
    provers = {design.name: Prover(folder, design) for design in DESIGNS}
    start = time.monotonic()

    def say(done: str) -> None:
        left = len(suite.left(picked))
        print(f"{time.monotonic() - start:4.0f} s: {done}; {left} mutants left", flush=True)

    def run(tests: list[Case], suspects: list[Mutant]) -> None:
        runs = pool.map(lambda case: suite.find_catches(case, seconds[case], suspects), tests)
        for done, _ in enumerate(runs, 1):
            if done % 100 == 0 or done == len(tests):
                say(f"{done} of {len(tests)} tests")

    def prove(mutant: Mutant) -> None:
        if method := provers[mutant.design].prove(mutant):
            suite.verdicts[mutant] = PROVED, method

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        seconds = dict(zip(cases, pool.map(suite.seconds_on_rtl, on_rtl), strict=True))
        cases.sort(key=seconds.__getitem__)
        quick = [case for case in cases if seconds[case] < QUICK_S]
        run(quick, picked)
        list(pool.map(prove, suite.left(picked)))
        say("the proofs")
        run(cases[len(quick) :], picked)
        for group in kept_apart(suite.left(picked)):
            run(quick, group)

    for name in sorted(suite.left_out):
        print(f"left out, as it fails without a mutant: {name}")
    for mutant in suite.left(picked):
        suite.verdicts[mutant] = ARGUED if is_explained(mutant) else SURVIVED, ""
        print(f"{suite.verdicts[mutant][0]:8} {mutant}")
    return suite.verdicts


def report(name: str, verdicts: Counter[str]) -> bool:
    caught, equivalent = verdicts[CAUGHT] + verdicts[HUNG], verdicts[PROVED] + verdicts[ARGUED]
    of_rest = 100 * caught / max(verdicts.total() - equivalent, 1)
    percent = 100 * caught / max(verdicts.total() - verdicts[PROVED], 1)
    print(
        f"{name}: {caught} of {verdicts.total()} caught, {verdicts[HUNG]} of them by a time limit;"
        f" {equivalent} equivalent ({verdicts[PROVED]} proved, {verdicts[ARGUED]} argued);"
        f" {verdicts[SURVIVED]} left\n"
        f"{name}: {of_rest:.1f} % of those not equivalent, and {percent:.1f} % of those not proved"
        f" so (target {TARGET_PERCENT})"
    )
    return verdicts[SURVIVED] == 0 and percent >= TARGET_PERCENT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="of the mutation preset")
    parser.add_argument("plain_build", type=Path, help="has the same tests with the RTL")
    parser.add_argument("only", nargs="*", help="designs or mutant numbers; default: all")
    args = parser.parse_args()
    build = args.build.resolve()
    every = mutants.load(build)
    picked = [it for it in every if not args.only or {it.design, str(it.number)} & {*args.only}]
    if not picked:
        parser.error(f"no mutant matches {' '.join(args.only)}")

    verdicts = judge(build, args.plain_build.resolve(), picked)
    record = {str(mutant): verdicts[mutant] for mutant in picked}
    (build / "verdicts.json").write_text(json.dumps(record, indent=1))
    passed = [
        report(name, Counter(verdicts[it][0] for it in picked if it.design == name))
        for name in dict.fromkeys(mutant.design for mutant in picked)
    ]
    report("all", Counter(verdicts[it][0] for it in picked))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
