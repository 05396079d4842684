"""The kernels that Python calls, as they are or compiled.

Compiling takes a while, once after installing. It runs in a process of its own, which outlives a short
command, and meanwhile the same kernels run slowly in Python.
"""

import hashlib
import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from lsdesk.paths import cache_folder
from lsdesk.solve.search import kernels
from lsdesk.solve.search.kernels import Floats, annealing, dispatching, scoring, tabu
from lsdesk.solve.search.kernels.annealing import Climate, Walk
from lsdesk.solve.search.kernels.dispatching import Floor, Policy
from lsdesk.solve.search.kernels.graph import Graph
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.scoring import Score
from lsdesk.solve.search.kernels.state import Draft, Edit, Times
from lsdesk.solve.search.kernels.tabu import Tabu

log = logging.getLogger(__name__)

HEARTBEAT = 1.0  # seconds between the compiling process's signs of life
_SILENCE = 15 * HEARTBEAT


class Engine(NamedTuple):
    evaluate: Callable[[Plant, Draft, Times, int], Score]
    read_clock: Callable[[Plant, Draft, Times, Floats], None]
    anneal: Callable[[Plant, Walk, Times, Edit, Climate, int, Score], Score]
    dispatch: Callable[[Plant, Draft, Times, Floor, Policy], None]
    tabu_search: Callable[[Plant, Tabu, Graph, int, float], float]


INTERPRETED = Engine(scoring.evaluate, scoring.read_clock, annealing.anneal, dispatching.dispatch, tabu.tabu_search)

_compiled: Future[Engine] = Future()
_asked = threading.Lock()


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
    return not _compiled.done() and not (kernel_folder() / "ready").exists()


@cache
def kernel_folder() -> Path:
    """Named after all that the machine code depends on: numba itself notices a change in one file only."""
    folder = Path(kernels.__file__).parent
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {folder}".encode())
    for source in sorted([*folder.glob("*.py"), *folder.with_name("native").glob("*.py")]):
        digest.update(source.read_bytes())
    return cache_folder() / f"search-{digest.hexdigest()[:16]}"


def _load() -> None:
    try:
        with suppress(OSError):  # with no folder to write to, or no process to start, this one compiles
            _await_compiler(kernel_folder())
        from lsdesk.solve.search.native.compiling import compile_engine

        _compiled.set_result(compile_engine(kernel_folder()))
    except Exception:
        log.exception("The search could not be compiled, and stays slow.")
        _compiled.set_result(INTERPRETED)


def _await_compiler(folder: Path) -> None:
    ready, busy = folder / "ready", folder / "busy"
    if not ready.exists() and not _is_fresh(busy):
        folder.mkdir(parents=True, exist_ok=True)
        busy.touch()
        threading.Thread(target=_start_compiler(folder).wait, name="lsdesk-prepare", daemon=True).start()
    while not ready.exists() and _is_fresh(busy):
        time.sleep(0.1)


def _is_fresh(path: Path) -> bool:
    try:
        return abs(time.time() - path.stat().st_mtime) < _SILENCE
    except FileNotFoundError:
        return False


def _start_compiler(folder: Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "lsdesk.solve.search.native.compiling", str(folder)],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
