"""Runs proofs: the induction step, its base case, and a witness that reaches every cover."""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import probes

HERE = Path(__file__).resolve().parent
RULES = sorted(HERE.glob("rules/*.sv"))
BLOCK_LISTS = HERE.parents[1] / "sim/src/chips"
TIME_LIMIT_S = 300  # for one answer from the solver


class ProofError(Exception):
    """A step failed; the text says why."""


def chips(rtl: Path) -> list[str]:
    return (rtl / "chips.txt").read_text().split()


def rtl_files(rtl: Path) -> list[Path]:
    """Every chip's sources, each once."""
    names = (name for chip in chips(rtl) for name in (rtl / f"{chip}.f").read_text().split())
    return [rtl / Path(name).relative_to("rtl") for name in dict.fromkeys(names)]


def state_assertions(chip: str, design: probes.Design) -> Iterator[str]:
    """Nothing changes on a clock that is skipped, or that the simulator keeps from its block."""
    rows = (BLOCK_LISTS / f"{chip}.clocks").read_text().splitlines()
    woken_by = {
        f"dut.{instance}.".replace("...", "."): " || ".join(f"dut.{name}" for name in signals)
        for instance, _module, _register, *signals in (it.split() for it in rows if it[:1] != "#")
    }
    for label, value in design.state("watched_i"):
        block = max(filter(value.startswith, woken_by), key=len)
        left_out = f"skipped || still && !$past(need_clock || {woken_by[block]})"
        yield f"if ({left_out}) {label}_holds : assert ($stable({value}));\n"


class Proof:
    def __init__(self, name: str, rtl: Path, out: Path) -> None:
        self.name = name
        self._source = (HERE / "proofs" / f"{name}.sv").read_text()
        self._rtl = rtl_files(rtl)
        self._dir = out / name
        self._copy = self._dir / f"{name}.sv"

    def prove(self, max_depth: int) -> str:
        self._write_models(self._find_probes())
        depth = self._induct(max_depth)
        self._solve("base", "--presat", "-t", str(depth))
        return f"proved at depth {depth}, {self._witness()} covers reached"

    def lint(self) -> str:
        self._copy.write_text(probes.with_literals(self._source, self._find_probes()))
        options = ["--lint-only", "-Wall", "--assert", "-I.", "--top-module", self.name]
        self._run("lint", "verilator", *options, HERE / "lint.vlt", *self._rtl, *RULES, self._copy)
        return "lint clean"

    def _run(self, step: str, *command: str | Path) -> str:
        log = self._dir / f"{step}.log"
        with log.open("w") as output:
            status = subprocess.run(
                command,
                cwd=self._dir,
                stdout=output,
                stderr=subprocess.STDOUT,
                check=False,
            ).returncode
        text = log.read_text()
        if status != 0:
            raise ProofError("\n    ".join([f"{step} failed ({log})", *text.splitlines()[-12:]]))
        return text

    def _yosys(self, step: str, declared: dict[str, probes.Probe], *commands: str) -> None:
        self._copy.write_text(probes.with_declarations(self._source, declared))
        sources = " ".join(f'"{file}"' for file in [*self._rtl, *RULES, self._copy.name])
        script = [
            f"read_verilog -sv -formal -defer -pwires {sources}",
            f"hierarchy -check -top {self.name}",
            "proc -norom",
            *commands,
        ]
        (self._dir / f"{step}.ys").write_text("\n".join(script) + "\n")
        self._run(step, "yosys", "-q", f"{step}.ys")

    def _find_probes(self) -> dict[str, probes.Probe]:
        """Also writes state_holds.svh: one assertion for each register and memory of the design."""
        self._dir.mkdir(parents=True, exist_ok=True)
        for stale in self._dir.glob("*.vcd"):
            stale.unlink()
        state_holds = self._dir / "state_holds.svh"
        state_holds.write_text("")
        placeholders = {name: probes.placeholder(name) for name in probes.references(self._source)}
        self._yosys("elaborate", placeholders, "opt_clean", "write_json design.json")
        design = probes.Design(self._dir / "design.json", self.name)
        if state_holds.name in self._source:
            chip = self.name.removesuffix("_warp")
            state_holds.write_text("".join(state_assertions(chip, design)))
        names = probes.references(self._source + state_holds.read_text())
        return {name: design.probe(name) for name in names}

    def _write_models(self, declared: dict[str, probes.Probe]) -> None:
        self._yosys(
            "model",
            declared,
            "flatten",
            *(probe.after_flatten for probe in declared.values()),
            "opt_clean",
            "check -assert",
            # The scheduler reads the need flags with the last clock's ticks still applied, and
            # warp_rules reads them with this clock's, so they may not follow a tick directly.
            "select -assert-none w:dut.*need_*_o %a %cie* i:*_tick_i %i",
            "setundef -anyseq",
            "opt -keepdc -nodffe -nosdff",
            "chformal -early",
            *self._lower_checks(),
            "opt_clean",
            "design -save whole",
            "delete t:$meminit*",  # the proofs hold whatever the memories start with
            "write_smt2 -wires model.smt2",
            "design -load whole",
            "delete t:$anyseq",
            "setundef -zero -undriven -init",
            "opt_clean",
            *(f"chtype -map ${kind} witness_{kind}" for kind in ("assert", "assume", "cover")),
            "write_verilog -noattr model.v",
        )

    def _lower_checks(self) -> list[str]:
        """Newer Yosys holds every property in a $check cell, which no step from here on knows."""
        usage = self._run("chformal", "yosys", "-h", "chformal")
        return ["chformal -lower"] if "-lower" in usage else []

    def _solve(self, step: str, *options: str) -> str:
        # z3 is several times faster when it is told the narrowest logic.
        has_memory = "yosys-smt2-memory" in (self._dir / "model.smt2").read_text()
        logic = "QF_ABV" if has_memory else "QF_BV"
        solver = ["yosys-smtbmc", "-s", "z3", "--logic", logic, "--unroll", "--noprogress"]
        solver += ["--timeout", str(TIME_LIMIT_S), "--dump-vcd", f"{step}.vcd"]
        return self._run(step, *solver, *options, "model.smt2")

    def _induct(self, max_depth: int) -> int:
        """Returns how many clocks the induction needed, which the base case must then cover."""
        try:
            return self._solve("induction", "-i", "-t", str(max_depth)).count("Trying induction")
        except ProofError:
            self._solve("base", "-t", str(max_depth))  # a trace from reset is the better report
            raise

    def _witness(self) -> int:
        """Simulates the model that was proved. Returns the number of covers, all reached."""
        folder = HERE / "witnesses"
        sources = [folder / "checks.sv", folder / self._copy.name, Path("model.v")]
        options = ["-g2012", "-I", str(folder), "-s", "witness", "-o", "witness.vvp"]
        self._run("compile", "iverilog", *options, *sources)
        reached = self._run("witness", "vvp", "-n", "witness.vvp").count("reached ")
        if reached == 0:
            raise ProofError("it has no cover")
        return reached


def main() -> int:
    known = sorted(file.stem for file in HERE.glob("proofs/*.sv"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROOF", help=f"default: {' '.join(known)}")
    parser.add_argument("--lint", action="store_true", help="run Verilator's lint instead")
    parser.add_argument("--depth", type=int, default=24, help="most clocks of induction to try")
    parser.add_argument("--rtl", type=Path, default=HERE.parents[1] / "rtl")
    parser.add_argument("--out", type=Path, default=Path("build/formal"))
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in known]:
        parser.error(f"no proof named {unknown[0]}; there are: {' '.join(known)}")
    if not (args.rtl / "chips.txt").exists():
        parser.error(f"{args.rtl} holds no list of chips")
    if unproved := [chip for chip in chips(args.rtl) if f"{chip}_warp" not in known]:
        parser.error(f"time warp is not proved for the {unproved[0]}: add {unproved[0]}_warp")

    def attempt(name: str) -> bool:
        proof = Proof(name, args.rtl.resolve(), args.out.resolve())
        start = time.monotonic()
        try:
            result = proof.lint() if args.lint else proof.prove(args.depth)
        except (ProofError, probes.ProbeError) as error:
            print(f"FAIL {name}: {error}", flush=True)
            return False
        print(f"ok   {name}: {result} ({time.monotonic() - start:.1f} s)", flush=True)
        return True

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(attempt, dict.fromkeys(args.names or known)))
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
