"""Proves that a mutant is the same circuit as the original at every pin, on every clock."""

import subprocess
from enum import StrEnum
from pathlib import Path
from threading import Lock

import yosys
from blif import Circuit, Ties
from designs import Design
from mutants import NUMBER_BITS, Mutant

CPU_LIMIT_S = 10
FEW_LATCHES = 24  # up to here every state is visited, with BDDs
SUCCESSES = ("Networks are equivalent", "Property proved", "proved unreachable")
MERGE_EQUAL_SIGNALS = "&get; &scl; &lcorr; &scorr; &put"


class Method(StrEnum):
    """From the quickest to the most general."""

    MODULE = "its module's ports are the same under any inputs"
    BLOCK = "its design's ports are the same under any inputs"  # for those of the board
    STEP = "the next state is the same in every state that the die can reach"
    PINS = "the pins are the same"  # see miter.sv
    WARP = "the pins are the same under time warp"


class Prover:
    """A circuit holds all the mutants of its part of a design, and each proof ties some inputs."""

    def __init__(self, folder: Path, design: Design) -> None:
        self._folder = folder
        self._design = design
        self._circuits: dict[str, Circuit] = {}
        self._lock = Lock()

    def prove(self, mutant: Mutant) -> Method | None:
        wider = (Method.STEP, Method.PINS, Method.WARP) if self._design.is_die else (Method.BLOCK,)
        for method in (Method.MODULE, *wider):
            log = self._attempt(mutant, method)
            refuted = "was asserted" in log
            if any(words in log for words in SUCCESSES) and not refuted:
                return method
            if method == Method.PINS and not refuted:  # out of time, and WARP is harder still
                break
        return None

    def _attempt(self, mutant: Mutant, method: Method) -> str:
        number = mutant.number
        ties = bits("mutant", 0), bits("mutant", number)
        if method in (Method.MODULE, Method.BLOCK):
            module = mutant.module if method == Method.MODULE else self._design.top
            circuit = self._circuit(module).miter(*ties, share_state=False)
            small = len(circuit.latches) <= FEW_LATCHES
            script = "scleanup; reach -F 100000 -B 1000000" if small else "dprove"
        elif method == Method.STEP:
            circuit = self._circuit("miter_die").miter(*ties, share_state=True)
            script = "&get; &scl; &put; pdr"
        else:
            modes = {"warp_i": method == Method.WARP, "clk_i": True}
            circuit = self._circuit("miter").tied(bits("mutant_i", number) | modes)
            script = f"{MERGE_EQUAL_SIGNALS}; bmc3 -F 6; ind -F 4; pdr"  # bmc3 is ind's base case
        path = self._folder / f"{number}.blif"
        path.write_text(str(circuit))
        log = self._abc(f"read_blif {path.name}; strash; {script}")
        path.unlink()
        return log

    def _circuit(self, top: str) -> Circuit:
        with self._lock:
            if top not in self._circuits:
                self._circuits[top] = self._synthesize(top)
            return self._circuits[top]

    def _synthesize(self, top: str) -> Circuit:
        name = self._design.name
        path = self._folder / f"{name}.blif"
        assertions = "miter -assert miter" if top == "miter" else "chformal -remove"
        defines = f"-DDIE={name}_die -DID_BITS={56 if name == 'bq2023' else 64}"
        yosys.run(
            f"read_rtlil {self._folder / name}.il",
            f"expose -input {self._design.top}/w:mutant",
            f"read_verilog -sv -formal {defines} tests/tools/mutation/miter*.sv",
            f"hierarchy -top {top}; proc; flatten; memory_collect; memory_map; opt_clean; dffunmap",
            f"techmap -map tests/tools/mutation/hold_check.v; {assertions}",
            "setundef -zero -undriven -init; techmap; setundef -zero; aigmap; opt_clean -purge",
            f"write_blif {path}",
        )
        self._abc(f"read_blif {path.name}; strash; zero; write_blif {path.name}")
        return Circuit.parse(path.read_text())

    def _abc(self, script: str) -> str:
        command = ["prlimit", f"--cpu={CPU_LIMIT_S}", "--core=0", "yosys-abc", "-c", script]
        return subprocess.run(
            command, cwd=self._folder, capture_output=True, text=True, check=False
        ).stdout


def bits(port: str, number: int) -> Ties:
    return {f"{port}[{bit}]": bool(number >> bit & 1) for bit in range(NUMBER_BITS)}
