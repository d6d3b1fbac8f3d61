"""Runs Python's tests for CTest, a class at a time.

run_class.py FILE CLASS     exits with 1 if a test fails or none runs, else with 77 if one skips
run_class.py --list FILE... prints FILE;CLASS;FILE;CLASS... without running any of the files
"""

import ast
import importlib
import sys
import unittest
from collections.abc import Iterator
from pathlib import Path

SKIPPED = 77


def classes_in(file: Path) -> Iterator[str]:
    """Those with tests, their own or inherited, but for bases with a name like `BusTest`."""
    classes = [it for it in ast.parse(file.read_text(), file).body if isinstance(it, ast.ClassDef)]
    bases = {it.name: {ast.unparse(base) for base in it.bases} for it in classes}
    with_tests: set[str] = set()
    for it in classes:
        methods = (member.name for member in it.body if isinstance(member, ast.FunctionDef))
        if any(name.startswith("test") for name in methods) or bases[it.name] & with_tests:
            with_tests.add(it.name)
            if not (it.name.endswith("Test") and any(it.name in of for of in bases.values())):
                yield it.name
    if not with_tests:
        sys.exit(f"{file} has no tests")


def run(file: Path, name: str) -> int:
    sys.path[0] = str(file.parent)
    tests = getattr(importlib.import_module(file.stem), name)
    suite = unittest.defaultTestLoader.loadTestsFromTestCase(tests)
    result = unittest.TextTestRunner(verbosity=2).run(suite)
    if not result.wasSuccessful() or not (result.testsRun or result.skipped):
        return 1
    return SKIPPED if result.skipped else 0


if __name__ == "__main__":
    if sys.argv[1] == "--list":
        files = sys.argv[2:]
        print(";".join(f"{it};{name}" for it in files for name in classes_in(Path(it))), end="")
    else:
        sys.exit(run(Path(sys.argv[1]), sys.argv[2]))
