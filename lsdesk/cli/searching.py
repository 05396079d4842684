"""What the commands that search share: their flags, Ctrl+C, and writing what they found."""

import argparse
import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from lsdesk.cli.terminal import complain
from lsdesk.model.errors import FileError


def add_search_options(command: argparse.ArgumentParser, seconds: float) -> None:
    option = command.add_argument
    duration = partial(above_zero, "a number of seconds above 0, such as 10 or 0.5")
    option("--time", type=duration, metavar="SECONDS", help=f"the time limit; default: {seconds:g}")
    option(
        "--threads", type=partial(whole, 1), metavar="N", help="the searches that run side by side; default: all cores"
    )
    option("--seed", type=partial(whole, 0), default=0, metavar="N", help="seeds the search; default: 0")
    option(
        "--iterations",
        type=partial(whole, 1),
        metavar="N",
        help="each thread's work, in thousands of operations timed, for a run that repeats",
    )


def try_writing(path: Path, write: Callable[[Path], None]) -> bool:
    """One file that cannot be written must not cost the others."""
    try:
        write(path)
    except FileError as error:
        complain(error)
        return False
    return True


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C stops the search, and the second the program."""
    pressed = threading.Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


def above_zero(wanted: str, text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f'"{text}" should be {wanted}.')


def whole(least: int, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 18 and int(text) >= least):
        raise argparse.ArgumentTypeError(f'"{text}" should be a whole number from {least}.')
    return int(text)
