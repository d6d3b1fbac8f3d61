"""slang_check.py ARGUMENT...: slang's own command line, from its Python package."""

import shlex
import sys

from pyslang.driver import Driver


def main() -> int:
    driver = Driver()
    driver.addStandardArgs()
    ready = driver.parseCommandLine(shlex.join(sys.argv)) and driver.processOptions()
    return 0 if ready and driver.parseAllSources() and driver.runFullCompilation() else 1


if __name__ == "__main__":
    sys.exit(main())
