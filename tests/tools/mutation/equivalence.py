"""Proves that a mutant is the same circuit as the original at every pin, on every clock."""

import json
import subprocess
from collections import defaultdict
from enum import Enum, StrEnum, auto
from pathlib import Path
from threading import Lock

import yosys
from blif import Circuit, Ties
from designs import Design
from mutants import NUMBER_BITS, Mutant

CPU_LIMIT_S = 5
FEW_LATCHES = 48  # up to here every state is visited, with BDDs
SUCCESSES = ("Networks are equivalent", "Property proved", "proved unreachable", "UNSATISFIABLE")


class Method(StrEnum):
    STEP = "the outputs and the next state are the same in every state that the design can reach"
    PORTS = "the ports of its module, or of those around it, are the same under any inputs"


class Answer(Enum):
    PROVED = auto()
    REFUTED = auto()
    UNKNOWN = auto()


class Prover:
    """A circuit holds all the mutants of its part of a design, and each proof ties some inputs."""

    def __init__(self, folder: Path, design: Design) -> None:
        self._folder = folder
        self._design = design
        self._circuits: dict[str, Circuit] = {}
        self._lock = Lock()
        modules = json.loads((folder / f"{design.name}.json").read_text())["modules"]
        self._parents: dict[str, set[str]] = defaultdict(set)
        for name, module in modules.items():
            for cell in module["cells"].values():
                self._parents[cell["type"]].add(name)

    def prove(self, mutant: Mutant) -> Method | None:
        if self._same_step(mutant) == Answer.PROVED:
            return Method.STEP
        return Method.PORTS if self._stays_within(mutant, mutant.module) else None

    def _stays_within(self, mutant: Mutant, module: str) -> bool:
        answer = self._same_ports(mutant, module)
        # Where a module takes too long, those around it would too.
        parents = sorted(self._parents[module]) if answer == Answer.REFUTED else []
        return answer == Answer.PROVED or (
            bool(parents) and all(self._stays_within(mutant, parent) for parent in parents)
        )

    def _same_ports(self, mutant: Mutant, module: str) -> Answer:
        circuit = self._circuit(module).miter(*without_and_with(mutant), share_state=False)
        if not circuit.latches:
            return self._solve(mutant, circuit, "iprove")
        small = len(circuit.latches) <= FEW_LATCHES
        script = "scleanup; reach -F 100000 -B 1000000" if small else "dprove"
        return self._solve(mutant, circuit, script)

    def _same_step(self, mutant: Mutant) -> Answer:
        circuit = self._circuit(self._design.top).miter(*without_and_with(mutant), share_state=True)
        return self._solve(mutant, circuit, "&get; &scl; &put; pdr")

    def _solve(self, mutant: Mutant, circuit: Circuit, script: str) -> Answer:
        path = self._folder / f"{mutant.number}.blif"
        path.write_text(str(circuit))
        log = self._abc(f"read_blif {path.name}; strash; {script}")
        path.unlink()
        if "was asserted" in log or "\nSATISFIABLE" in log:
            return Answer.REFUTED
        return Answer.PROVED if any(words in log for words in SUCCESSES) else Answer.UNKNOWN

    def _circuit(self, top: str) -> Circuit:
        with self._lock:
            if top not in self._circuits:
                self._circuits[top] = self._synthesize(top)
            return self._circuits[top]

    def _synthesize(self, top: str) -> Circuit:
        name = self._design.name
        path = self._folder / f"{name}.blif"
        yosys.run(
            f"read_rtlil {self._folder / name}.il",
            f"expose -input {self._design.top}/w:mutant",
            f"hierarchy -top {top}; proc; flatten; memory_collect; memory_map; opt_clean; dffunmap",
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


def without_and_with(mutant: Mutant) -> tuple[Ties, Ties]:
    def selecting(number: int) -> Ties:
        return {f"mutant[{bit}]": bool(number >> bit & 1) for bit in range(NUMBER_BITS)}

    return selecting(0), selecting(mutant.number)
