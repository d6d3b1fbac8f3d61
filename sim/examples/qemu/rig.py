"""What the two QEMU examples share: a served pack, a machine, and checks."""

import os
import select
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).resolve().parent
PATIENCE_S = 300  # for one line from the guest, on a loaded machine


def need(**packages: str) -> None:
    """Ends the example unless each program is there. The values name Debian's packages."""
    missing = [name for program, name in packages.items() if not shutil.which(program)]
    if missing:
        sys.exit(f"Programs are missing. Run: sudo apt-get install {' '.join(missing)}")


def find_bqemu() -> str:
    """$BQEMU, or the one on the PATH, or the one that was built or installed with this file."""
    places = ["bqemu", HERE / "../../../build/bqemu", HERE / "../../../../bin/bqemu"]
    for place in [os.environ["BQEMU"]] if "BQEMU" in os.environ else places:
        if found := shutil.which(str(place)):
            return found
    sys.exit("bqemu was not found. Build it with `make`, or name it in the variable BQEMU.")


def check(what: str, actual: object, expected: object, within: float = 0) -> None:
    if isinstance(actual, int) and isinstance(expected, int | float):
        right, shown = abs(actual - expected) <= within, f"{expected:g}"
    else:
        right, shown = actual == expected, str(expected)
    if not right:
        sys.exit(f"FAIL {what}: expected {shown}, got {actual}")
    print(f"{what}: {actual}", flush=True)


def counts(amperes: float, hours: float) -> float:
    """What DCR or CCR gains through 20 mOhm, at the datasheets' 3.0525 uVh a count."""
    return amperes * 0.020 * hours / 3.0525e-6


class Pack:
    """The paths of a running `bqemu serve`."""

    def __init__(self, folder: Path) -> None:
        self.bus, self.commands = folder / "bus", folder / "commands"

    def tell(self, *statements: str) -> None:
        print("bqemu tell:", "; ".join(statements), flush=True)
        command = [find_bqemu(), "tell", str(self.commands), *statements]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def serve(script: Path, port: str) -> Iterator[Pack]:
    """`port` is --pty or --socket. A warning about the guest's timing fails the example."""
    with tempfile.TemporaryDirectory(prefix="bqemu-") as folder:
        pack = Pack(Path(folder))
        command = [find_bqemu(), "serve", str(script), "--speed", "0", "--strict"]
        command += [port, str(pack.bus), "--commands", str(pack.commands)]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            assert server.stderr
            try:
                said = ""
                for line in server.stderr:
                    if line.startswith("The bus is on"):
                        break
                    said += line
                else:
                    sys.exit(f"{said}FAIL the server did not start")
                yield pack
            finally:
                server.terminate()
                print(server.stderr.read(), end="", file=sys.stderr)
        if server.returncode != 0:
            sys.exit(f"FAIL the server ended with status {server.returncode}")


class Machine:
    """QEMU with no network. Its first serial port is the console, and its second the bus."""

    def __init__(self, command: list[str], pack: Pack) -> None:
        backend = "socket" if pack.bus.is_socket() else "serial"
        command = [*command, "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot"]
        command += ["-chardev", f"{backend},id=bus,path={pack.bus}"]
        command += ["-serial", "stdio", "-serial", "chardev:bus"]
        self.qemu = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )

    def __enter__(self) -> "Machine":
        return self

    def __exit__(self, *_: object) -> None:
        self.qemu.kill()
        self.qemu.communicate()

    def read_line(self) -> str:
        assert self.qemu.stdout
        if not select.select([self.qemu.stdout], [], [], PATIENCE_S)[0]:
            sys.exit(f"FAIL the guest has said nothing for {PATIENCE_S} s")
        if not (line := self.qemu.stdout.readline()):
            sys.exit("FAIL QEMU has ended")
        return str(line.decode(errors="replace").strip())

    def wait_until_ready(self) -> None:
        while not (line := self.read_line()).endswith("ready"):
            print("guest:", line, file=sys.stderr)

    def ask(self, line: str) -> str:
        """Types a line at the console, and returns the guest's one line in answer."""
        assert self.qemu.stdin
        self.qemu.stdin.write(f"{line}\n".encode())
        return self.read_line()
