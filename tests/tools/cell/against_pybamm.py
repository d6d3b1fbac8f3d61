"""against_pybamm.py BQEMU: the cell beside PyBaMM's Thevenin model, and beside a real cell."""

import bisect
import csv
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm

MOST_MILLIVOLTS, MOST_PERCENT = 2.0, 0.1
AMPERE_HOURS, R0_OHMS, R1_OHMS, TAU_S, FIRST_SOC = 2.0, 0.03, 0.045, 25.0, 0.8
SET_UP = (
    "chip bq2019 rsense=5mOhm\n"
    f"cell liion {AMPERE_HOURS}Ah soc={100 * FIRST_SOC}% "
    f"r={R0_OHMS}Ohm r1={R1_OHMS}Ohm tau={TAU_S}s\n"
)
# Each step in the two languages.
CYCLE = [
    ("discharge at 1C until 3.2V", "Discharge at 1C until 3.2 V"),
    ("rest for 10min", "Rest for 10 minutes"),
    ("charge at 1.5A until 4.15V", "Charge at 1.5 A until 4.15 V"),
    ("hold at 4.15V until 100mA", "Hold at 4.15 V until 100 mA"),
    ("discharge at 6W until 3.5V", "Discharge at 6 W until 3.5 V"),
    ("rest for 5min", "Rest for 5 minutes"),
]
DATA = Path(os.environ.get("BQEMU_DATA", "../shared/data"))
Rows = list[tuple[float, float]]


class Bqemu:
    def __init__(self, command: str, folder: Path) -> None:
        self.command, self.folder = command, folder

    def readings(self, statements: str) -> list[dict[str, Any]]:
        script = self.folder / "cell.bq"
        script.write_text(SET_UP + statements)
        said = subprocess.check_output([self.command, "run", "--json", script])
        return list(json.loads(said)["scripts"][0]["readings"])

    def default_curve(self) -> Rows:
        self.readings("save pack.json")
        return [
            tuple(it) for it in json.loads((self.folder / "pack.json").read_text())["cell"]["ocv"]
        ]


def thevenin_parameters(curve: Rows) -> Any:
    percent, volts = np.array(curve).T
    values = pybamm.ParameterValues("ECM_Example")
    values.update(
        {
            "Cell capacity [A.h]": AMPERE_HOURS,
            "Nominal cell capacity [A.h]": AMPERE_HOURS,
            "Initial SoC": FIRST_SOC,
            "Open-circuit voltage [V]": lambda soc: pybamm.Interpolant(percent / 100, volts, soc),
            "R0 [Ohm]": R0_OHMS,
            "R1 [Ohm]": R1_OHMS,
            "C1 [F]": TAU_S / R1_OHMS,
            "Entropic change [V/K]": 0,
            "Lower voltage cut-off [V]": 2.0,
            "Upper voltage cut-off [V]": 5.0,
        }
    )
    return values


def solve(values: Any, steps: list[Any]) -> Any:
    solver = pybamm.IDAKLUSolver(rtol=1e-9, atol=1e-9)
    model = pybamm.equivalent_circuit.Thevenin()
    experiment = pybamm.Experiment(steps)
    return pybamm.Simulation(
        model, parameter_values=values, experiment=experiment, solver=solver
    ).solve()


def agree(name: str, bqemu: Bqemu, load: str, solution: Any, interval_s: float) -> bool:
    """Samples both at the same times, which are no multiples of a second."""
    samples = int(solution.t[-1] / interval_s)
    loop = f"repeat {samples}\nwait {interval_s}s\npeek voltage_v\npeek soc_percent\nend\n"
    readings = bqemu.readings(load + loop)
    times = np.array([it["time_s"] for it in readings[::2]])
    ours = np.array([it["value"] for it in readings]).reshape(-1, 2)
    # The current jumps where a step ends, and the two differ a little in when that is.
    ends = np.array([part.t[-1] for part in solution.sub_solutions[:-1]] + [math.inf])
    clear = np.abs(times[:, None] - ends).min(axis=1) > 2
    millivolts = 1000 * np.abs(ours[:, 0] - solution["Voltage [V]"](times))[clear].max()
    percent = np.abs(ours[:, 1] - 100 * solution["SoC"](times)).max()
    print(f"{name}: {samples} samples, within {millivolts:.3f} mV and {percent:.4f} % of charge")
    return bool(millivolts <= MOST_MILLIVOLTS and percent <= MOST_PERCENT)


def drive_cycles() -> dict[str, Rows]:
    """Seconds and amperes, where positive is discharge."""
    seed = int(os.environ.get("BQEMU_SEED", "2019"))
    draw = random.Random(seed)
    cycles = {
        f"Random drive, BQEMU_SEED={seed}": [(2.0 * i, draw.uniform(-3, 6)) for i in range(600)]
    }
    if (us06 := DATA / "logs/us06.csv").exists():
        rows = csv.reader(line for line in us06.read_text().splitlines() if line[:1].isdigit())
        cycles["US06"] = [(float(seconds), float(amperes)) for seconds, amperes in rows]
    return cycles


def show_phone_cell(curve: Rows) -> None:
    """At C/23 the voltage is within some 10 mV of the open-circuit one."""
    log = DATA / "logs/phone-cell-c30.bdf.csv"
    if not log.exists():
        print(f"Skipped: there is no {log}")
        return
    rows = [row for row in csv.DictReader(log.open()) if float(row["current_ampere"]) < 0]
    seconds = [float(row["test_time_second"]) for row in rows]
    errors = []
    for percent in range(5, 100):
        row = rows[bisect.bisect(seconds, np.interp(percent, (0, 100), (seconds[-1], seconds[0])))]
        errors.append(1000 * (np.interp(percent, *np.array(curve).T) - float(row["voltage_volt"])))
    mean, worst = np.abs(errors).mean(), np.abs(errors).max()
    print(
        f"The liion curve, from 5 to 99 %, beside the phone cell's discharge: "
        f"{mean:.0f} mV on average, {worst:.0f} mV at worst"
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        bqemu = Bqemu(sys.argv[1], Path(folder))
        curve = bqemu.default_curve()
        values = thevenin_parameters(curve)
        queued = "".join(f"start {ours}\n" for ours, _ in CYCLE)
        results = [agree("A cycle", bqemu, queued, solve(values, [it for _, it in CYCLE]), 7.3)]
        for name, rows in drive_cycles().items():
            lines = "".join(f"{seconds},{-amperes}\n" for seconds, amperes in rows)
            (Path(folder) / "drive.csv").write_text("Time (s),Current (A)\n" + lines)
            solution = solve(values, [pybamm.step.current(np.array(rows))])
            results.append(agree(name, bqemu, "play drive.csv\n", solution, 0.37))
        show_phone_cell(curve)
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
