"""The command line. Each command is a module with `add_command` and `run`."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from lsdesk.cli import window
from lsdesk.cli.terminal import BAD_INPUT, NO_PLAN, complain, flush
from lsdesk.files.protection import Inputs, protect
from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.startup import INTERRUPTED
from lsdesk.version import __version__

# Loaded with the parser, which the window does not wait for.
_COMMANDS = ("solve", "refresh", "study", "check", "convert", "doctor")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the list of every flag, under which the message would be lost."""
        complain(f"{self.prog}: {message.removeprefix('argument ')}\nSee `{self.prog} --help`.")
        self.exit(BAD_INPUT)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    _allow_any_name()
    try:
        if not words or not (words[0] in _COMMANDS or words[0].startswith("-")):
            return window.run(words, _COMMANDS)
        parser, commands = make_parser()
        # Intermixed, so that a flag may stand between two files.
        args = commands[words[0]].parse_intermixed_args(words[1:]) if words[0] in commands else parser.parse_args(words)
        gc.set_threshold(100_000)  # a plan is many objects, and few of them are garbage
        status: int = args.run(args)
        return status
    except LsdeskError as error:
        complain(error)
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        flush()  # what argparse has printed
        protect(Inputs())  # for a program that calls this and goes on


def make_parser() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The parser, and that of each command by name."""
    parser = _Parser(
        prog="lsdesk",
        usage="lsdesk [FILE]\n       lsdesk COMMAND ...",
        description="Plans production by splitting orders into sublots. With no command, it opens the window.",
        epilog="Exit status: 0 done; 2 bad usage or wrong data; 3 no plan fits the machines, calendars and pins.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lsdesk {__version__}")
    commands = parser.add_subparsers(prog="lsdesk", title="commands", metavar="COMMAND", required=True)
    for module in (import_module(f"{__name__}.{name}") for name in _COMMANDS):
        command = module.add_command(commands.add_parser)
        command.allow_abbrev = False  # or each new flag could break a script that shortens an old one
        command.set_defaults(run=module.run)
    return parser, dict(commands.choices)


def _allow_any_name() -> None:
    """A name that the terminal cannot show must not end a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
