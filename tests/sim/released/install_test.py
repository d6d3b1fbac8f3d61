"""A plain `make`, and then `cmake --install build`."""

import re
import unittest

from command import BQEMU, ROOT, CommandTest

# What is at stake is which files get built. So this leaves each object empty, and each program is
# the command that the other tests use.
NO_COMPILER = """
    while [ "$1" != -o ]; do shift; done
    case $2 in
      *.o) : >"$2" ;;
      *) printf '#!/bin/sh\\nexec "$REAL_BQEMU" "$@"\\n' >"$2" && chmod +x "$2" ;;
    esac
"""


class Install(CommandTest):
    def test_a_plain_make_builds_all_that_is_installed(self):
        launcher = f"sh;{self.folder / self.write('launcher.sh', NO_COMPILER)}"
        flags = [f"'-DCMAKE_CXX_{step}_LAUNCHER={launcher}'" for step in ("COMPILER", "LINKER")]
        flags.append("-DCMAKE_SKIP_RPATH=ON")
        cache = (BQEMU.parent / "CMakeCache.txt").read_text()  # the same tools as this build's
        flags += [f"'-D{it}'" for it in re.findall(r"(?m)^(?:verilator|fmt)_DIR:.*", cache)]
        make = ("env", "-u", "MAKEFLAGS", f"REAL_BQEMU={BQEMU}", "make", "--directory", ROOT)
        self.program(*make, f"BUILD={self.folder}/build", f"CMAKE_FLAGS={' '.join(flags)}")
        self.program("cmake", "--install", "build", "--prefix", "usr")
        for name in ("bin/bqemu", "include/bqemu/hal.h", "share/bqemu/waves/bq2019.gtkw"):
            self.assertTrue((self.folder / "usr" / name).is_file(), name)


if __name__ == "__main__":
    unittest.main()
