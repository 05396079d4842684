"""The kernels that Python calls, as they are or compiled.

Compiling takes a while, once after installing. Meanwhile the same kernels run slowly in Python.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import NamedTuple

from lsdesk.solve.search.kernels import Floats, annealing, dispatching, gaps, greedy, scoring, tabu
from lsdesk.solve.search.kernels.annealing import Climate, Walk
from lsdesk.solve.search.kernels.dispatching import Floor, Policy
from lsdesk.solve.search.kernels.gaps import Bookings
from lsdesk.solve.search.kernels.graph import Graph
from lsdesk.solve.search.kernels.greedy import Greedy
from lsdesk.solve.search.kernels.line import Line
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.scoring import Score
from lsdesk.solve.search.kernels.state import Draft, Edit, Times
from lsdesk.solve.search.kernels.tabu import Tabu
from lsdesk.solve.search.native.store import code_file, fetch

log = logging.getLogger(__name__)


class Engine(NamedTuple):
    evaluate: Callable[[Plant, Draft, Times, int], Score]
    read_clock: Callable[[Plant, Draft, Times, Floats], None]
    anneal: Callable[[Plant, Walk, Times, Edit, Climate, int, Score], Score]
    dispatch: Callable[[Plant, Draft, Times, Floor, Policy], None]
    tabu_search: Callable[[Plant, Tabu, Graph, int, float], float]
    iterate: Callable[[Plant, Line, Greedy, int, float], float]
    fill_gaps: Callable[[Plant, Draft, Times, Bookings], Score]


INTERPRETED = Engine(
    scoring.evaluate,
    scoring.read_clock,
    annealing.anneal,
    dispatching.dispatch,
    tabu.tabu_search,
    greedy.iterate,
    gaps.fill_gaps,
)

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
    return not _compiled.done() and not code_file().exists()


def _load() -> None:
    try:
        from lsdesk.solve.search.native.loading import load

        _compiled.set_result(Engine(*load(fetch(INTERPRETED), INTERPRETED)))
    except Exception:
        log.exception("The search could not be compiled, and stays slow.")
        _compiled.set_result(INTERPRETED)
