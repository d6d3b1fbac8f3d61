"""Gives a driver's module a bench's port and time, in place of what it has imported."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType
from typing import TYPE_CHECKING

from ._time import SECOND

if TYPE_CHECKING:
    from ._bench import Bench


def _stand_ins(bench: Bench) -> dict[str, dict[str, Callable[..., object]]]:
    """By module, and by name in it."""
    clocks: dict[str, Callable[..., object]] = {}
    for name in ("time", "monotonic", "perf_counter"):
        clocks[name] = lambda: bench.monotonic_ns() / SECOND
        clocks[f"{name}_ns"] = bench.monotonic_ns
    return {
        "time": {"sleep": bench.sleep, **clocks},
        "serial": {"Serial": bench.serial, "serial_for_url": bench.serial},
    }


@contextlib.contextmanager
def patched(bench: Bench, modules: Iterable[ModuleType]) -> Iterator[None]:
    # By the id of the original, so that `import time as t` and `from time import sleep` are found.
    replacements: dict[int, object] = {}
    for name, members in _stand_ins(bench).items():
        if original := sys.modules.get(name):
            replacements[id(original)] = copy = ModuleType(name)
            vars(copy).update(vars(original), **members)
            replacements |= {id(getattr(original, it)): new for it, new in members.items()}

    with contextlib.ExitStack() as undo:
        for module in modules:
            for name, value in list(vars(module).items()):
                if id(value) in replacements:
                    undo.callback(setattr, module, name, value)
                    setattr(module, name, replacements[id(value)])
        yield
