"""Circuits in the BLIF that ABC writes, with every latch starting at 0."""

from typing import NamedTuple

Ties = dict[str, bool]  # inputs, and the values they are held at


class Circuit(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    latches: list[tuple[str, str]]  # next value, present value
    logic: list[str]  # `.names` lines and their truth tables

    @staticmethod
    def parse(text: str) -> "Circuit":
        circuit = Circuit([], [], [], [])
        for line in text.replace("\\\n", "").splitlines():
            match line.split():
                case [".inputs", *names]:
                    circuit.inputs.extend(names)
                case [".outputs", *names]:
                    circuit.outputs.extend(names)
                case [".latch", next_value, value, "0"]:
                    circuit.latches.append((next_value, value))
                case [] | [".model" | ".end" | "#", *_]:
                    pass
                case _:
                    circuit.logic.append(line)
        return circuit

    def __str__(self) -> str:
        ports = [f".inputs {' '.join(self.inputs)}", f".outputs {' '.join(self.outputs)}"]
        latches = (f".latch {next_value} {value} 0" for next_value, value in self.latches)
        return "\n".join([".model circuit", *ports, *latches, *self.logic, ".end\n"])

    def tied(self, values: Ties) -> "Circuit":
        constants = [
            line for name, high in values.items() for line in [f".names {name}", "1"][: 1 + high]
        ]
        free = [name for name in self.inputs if name not in values]
        return self._replace(inputs=free, logic=self.logic + constants)

    def miter(self, own: Ties, other: Ties, share_state: bool) -> "Circuit":
        """Two copies, whose one output rises when theirs differ.

        With `share_state` both read the first copy's latches, and their next values are compared.
        """
        first, second = self.tied(own), self.tied(other)
        shared = {".names", *first.inputs}
        compared = list(self.outputs)
        latches = list(self.latches)
        if share_state:
            shared |= {value for _, value in self.latches}
            compared += [next_value for next_value, _ in self.latches]

        def twin(name: str) -> str:
            return name if name in shared else f"twin.{name}"

        if not share_state:
            latches += [(twin(next_value), twin(value)) for next_value, value in self.latches]
        logic = first.logic + [
            " ".join(map(twin, line.split())) if line.startswith(".names") else line
            for line in second.logic
        ]
        differs = "differs"
        logic.append(f".names {differs}")
        for index, name in enumerate(compared):
            so_far, differs = differs, f"differs{index}"
            logic += [f".names {so_far} {name} {twin(name)} {differs}", "1-- 1", "-01 1", "-10 1"]
        return Circuit(first.inputs, [differs], latches, logic)
