"""The programs that write a bitstream to a board's flash."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import tools


@dataclass(frozen=True)
class Programmer:
    command: tuple[str, ...]  # less the file's name
    installed_by: str = ""  # a make target
    success: str = ""  # a pattern that it must print, where its exit status cannot be trusted
    note: str = ""  # printed before it runs

    def write(self, bitstream: Path, board: str) -> None:
        program = self.command[0]
        if shutil.which(program) is None and self.installed_by:
            tools.install(self.installed_by)
        if shutil.which(program) is None:
            raise tools.FlowError(f"the {board} is loaded by {program}, which is not on the PATH")
        if self.note:
            print(self.note, flush=True)
        status, printed = run_aloud([*self.command, str(bitstream)])
        if status != 0:
            raise tools.FlowError(f"{program} failed; is the {board} plugged in, and yours to use?")
        if not re.search(self.success, printed):
            raise tools.FlowError(
                f"{program} did not confirm the write, so the {board}'s flash may be blank or "
                "damaged; replug it and try again"
            )


def run_aloud(command: list[str]) -> tuple[int, str]:
    """Returns the exit status and the output, which the user sees as it comes."""
    printed = b""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, bufsize=0
    ) as process:
        while process.stdout and (piece := process.stdout.read(4096)):
            print(piece.decode(errors="replace"), end="", flush=True)
            printed += piece
    return process.returncode, printed.decode(errors="replace")


ICEPROG = Programmer(("iceprog",), "fpga-tools-ice40")


def open_fpga_loader(*arguments: str, success: str = "", note: str = "") -> Programmer:
    return Programmer(("openFPGALoader", *arguments), "fpga-tools-loader", success, note)
