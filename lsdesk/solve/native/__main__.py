"""Compiles the search ahead of its first use, with a progress line: `python -m lsdesk.solve.native`."""

import sys
import time
from contextlib import suppress

from lsdesk.solve.native import engine

_LINE = "Compiling the search, once. This takes about a minute"


def main() -> int:
    began, is_shown = time.monotonic(), False
    while not engine.is_loaded(1):
        if engine.is_compiling() and (sys.stderr.isatty() or not is_shown):
            line = f"\r{_LINE}: {time.monotonic() - began:.0f} s" if sys.stderr.isatty() else f"{_LINE}."
            print(line, end="", file=sys.stderr, flush=True)
            is_shown = True
    failure = engine.failure()
    sys.stderr.write("\n" * is_shown + (failure and f"{failure}\n"))
    return 1 if failure else 0


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):  # the compiling process goes on
        sys.exit(main())
    sys.exit(130)
