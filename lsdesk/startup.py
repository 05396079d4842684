"""Keeps Ctrl+C quiet while the `lsdesk` command is still importing, before `cli.main` can catch it.

The package imports this first. In any other program it does nothing.
"""

import os
import sys

INTERRUPTED = 130


def _is_command() -> bool:
    program = "".join(getattr(sys, "argv", ())[:1])
    if program == "-m":  # as Python has it while it looks for the module
        return sys.orig_argv[-len(sys.argv)] in ("lsdesk", "-mlsdesk")
    return os.path.basename(program).lower() in ("lsdesk", "lsdesk.exe")  # noqa: PTH119 (pathlib takes time to import)


if _is_command():
    _usual = sys.excepthook
    sys.excepthook = lambda kind, *rest: sys.exit(INTERRUPTED) if kind is KeyboardInterrupt else _usual(kind, *rest)
