"""Compiles the kernels with numba, or loads them from its cache. Run as a program, it fills that cache."""

import pickle
import shutil
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from lsdesk.solve.search.engine import HEARTBEAT, INTERPRETED, Engine
from lsdesk.solve.search.kernels import MARKED
from lsdesk.solve.search.native.calls import declare
from lsdesk.solve.search.native.references import by_reference
from lsdesk.solve.search.native.signatures import signature_of

_KEEP_OTHERS = 30 * 86400  # seconds for which the kernels of other versions stay


def compile_engine(folder: Path) -> Engine:
    # Kernels allocate nothing, so they go without numba's reference counts, which would cost more than their work.
    options = {"_nrt": False, "no_cfunc_wrapper": True}
    for function, is_inlined in MARKED.items():
        declare(function, is_inlined=is_inlined)

    def compiled(function: Any) -> Any:
        def entry(arguments: Any) -> Any:
            return function(*by_reference(arguments))

        entry.__qualname__ = function.__name__  # names its files in the cache
        signature = (numba.types.Tuple(signature_of(function)[0]),)
        try:
            native = numba.njit(signature, nogil=True, cache=True, **options)(entry)
        except (OSError, EOFError, pickle.PickleError):  # a cache that is damaged or cannot be written
            with suppress(OSError):
                (folder / "ready").unlink()
            native = numba.njit(signature, nogil=True, **options)(entry)
        return lambda *arguments: native(arguments)

    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return Engine(*map(compiled, INTERPRETED))
    finally:
        numba.config.CACHE_DIR = usual


def _fill_cache(folder: Path) -> None:
    def show_life() -> None:
        while not is_done.wait(HEARTBEAT):
            (folder / "busy").touch()

    is_done = threading.Event()
    heart = threading.Thread(target=show_life)
    heart.start()
    try:
        for path in folder.iterdir():
            shutil.rmtree(path, ignore_errors=True)  # what a run that was cut short has left
        compile_engine(folder)
        (folder / "ready").touch()
    finally:
        is_done.set()
        heart.join()
        (folder / "busy").unlink(missing_ok=True)
    for other in folder.parent.glob("search-*"):
        if time.time() - other.stat().st_mtime > _KEEP_OTHERS:
            shutil.rmtree(other, ignore_errors=True)


if __name__ == "__main__":
    _fill_cache(Path(sys.argv[1]))
