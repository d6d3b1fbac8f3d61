"""What pip installs beside the module: the command, the plugin, the types and the C library."""

import ast
import ctypes
import subprocess
import sys
from pathlib import Path

import bqemu

BIN = Path(sys.executable).parent


def run(folder, program, *arguments):
    return subprocess.run([BIN / program, *arguments], cwd=folder, capture_output=True, text=True)


def test_the_command_gives_its_status_and_finds_the_rtl(tmp_path):
    for value, status in (("0x60", 0), ("0x61", 1)):
        (tmp_path / "a.bq").write_text(f"chip bq2019\nread CLR = {value}\n")
        assert run(tmp_path, "bqemu", "run", "a.bq").returncode == status
    files = run(tmp_path, "bqemu", "rtl", "bq2019").stdout.split()
    assert files and all(Path(file).exists() for file in files)


def test_the_package_brings_fmt_and_libzip():
    names = {file.name.partition(".so.")[0] for file in bqemu.C_LIBRARY.parent.iterdir()}
    assert {"libfmt", "libzip"} <= names


def test_only_a_failed_corner_keeps_its_waveform(tmp_path):
    (tmp_path / "test_it.py").write_text(
        "def test_it(bqemu_bench, bqemu_corner):\n"
        "    bench = bqemu_bench('chip bq2019')\n"
        "    bench.run('fault absent' if bqemu_corner == 'slow' else 'wait 1s')\n"
        "    bench.read('CLR')\n"
    )
    report = run(tmp_path, "pytest").stdout
    assert "1 failed, 2 passed" in report
    assert "likely cause: " in report
    (view,) = tmp_path.glob("bqemu-waves/*/*.gtkw")
    assert "slow" in view.parent.name
    assert f"gtkwave {view}" in report
    assert f'[dumpfile] "{view.with_suffix(".fst")}"' in view.read_text()
    assert view.with_suffix(".fst").stat().st_size > 0
    assert "1 passed" in run(tmp_path, "pytest", "--bqemu-corner", "fast").stdout


def test_a_type_checker_sees_the_types(tmp_path):
    (tmp_path / "user.py").write_text(
        "import bqemu\n"
        "baud: int = bqemu.Bench('').serial().baudrate\n"
        "text: str = bqemu.Bench('').read('DCR')\n"
    )
    (error,) = run(tmp_path, "mypy", "--no-error-summary", "user.py").stdout.splitlines()
    assert error.startswith("user.py:3: error: Incompatible types")


def test_the_stub_has_each_method_of_the_extension():
    stub = ast.parse(Path(bqemu.__file__).with_name("_native.pyi").read_text())
    methods = {node.name for node in ast.walk(stub) if isinstance(node, ast.FunctionDef)}
    assert methods == {name for name in dir(bqemu._native.Bench) if not name.startswith("_")}


def test_the_shared_library_is_the_c_api_alone():
    library = ctypes.CDLL(str(bqemu.C_LIBRARY))
    assert library.bqemu_open(b"chip bq2019\nset sense -24.42mV\nwait 451s") == 0
    count, times = ctypes.c_double(), []
    assert library.bqemu_peek(b"DCR", ctypes.byref(count)) == 0
    assert count.value == 1002
    handler = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(
        lambda _: times.append(library.bqemu_micros())
    )
    library.bqemu_after_us(7, handler, None)
    library.bqemu_delay_us(10)
    assert times == [451_000_007]
    assert library.bqemu_close() == 0
    symbols = subprocess.check_output(["nm", "-Dj", "--defined-only", bqemu.C_LIBRARY], text=True)
    assert all(symbol.startswith("bqemu_") for symbol in symbols.split())
