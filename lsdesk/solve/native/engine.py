"""The kernels that Python calls, as they are or compiled.

Compiling takes a while, once after installing. Meanwhile the same kernels run slowly in Python.
"""

import logging
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from lsdesk.solve.native.store import code_file, entries, fetch, in_a_line, last_failure

log = logging.getLogger(__name__)

Engine = Mapping[Callable[..., Any], Callable[..., Any]]  # from each entry to its compiled twin

INTERPRETED: Engine = {}

_FAILED = "The search could not be compiled, so it is slow and plans are weaker ({}). Installing again may help."

_compiled: Future[Engine] = Future()
_asked = threading.Lock()
_failures: list[str] = []


def prepare() -> None:
    """Gets the compiled search ready in the background."""
    if _asked.acquire(blocking=False):
        threading.Thread(target=_load, name="lsdesk-prepare", daemon=True).start()


def best_engine() -> Engine:
    return _compiled.result() if _compiled.done() else INTERPRETED


def compiled_engine(timeout: float | None = None) -> Engine:
    """Waits for the compiled kernels; the interpreted ones if they do not come."""
    prepare()
    with suppress(TimeoutError):
        return _compiled.result(timeout)
    return INTERPRETED


def is_loaded(timeout: float) -> bool:
    compiled_engine(timeout)
    return _compiled.done()


def is_compiling() -> bool:
    return not _compiled.done() and not code_file().exists()


def failure() -> str:
    """For the user: why the search runs slowly in Python, if compiling or loading it has failed."""
    reason = "".join(_failures) if _compiled.done() else last_failure()
    return _FAILED.format(reason.rstrip(".")) if reason else ""


def _load() -> None:
    try:
        from lsdesk.solve.native.loading import load

        _compiled.set_result(load(fetch(entries()), entries()))
    except Exception as error:
        log.info("The search could not be compiled.", exc_info=True)
        _failures.append(in_a_line(error))
        _compiled.set_result(INTERPRETED)
