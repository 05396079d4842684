"""The kernels that Python calls, as they are or compiled.

Compiling takes a while, once after installing. Meanwhile the same kernels run slowly in Python.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats
from lsdesk.solve.native.store import code_file, fetch
from lsdesk.solve.schedule import objective as scoring
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.objective import Score
from lsdesk.solve.schedule.solution import Edit, Solution, Times
from lsdesk.solve.search import annealing
from lsdesk.solve.search.annealing import AnnealingParameters, Walk
from lsdesk.solve.search.construction import dispatching
from lsdesk.solve.search.construction.dispatching import Policy, Queues
from lsdesk.solve.search.special import gap_filling as gaps
from lsdesk.solve.search.special import iterated_greedy as greedy
from lsdesk.solve.search.special import tabu
from lsdesk.solve.search.special.flow_line import Line
from lsdesk.solve.search.special.gap_filling import Bookings
from lsdesk.solve.search.special.graph import Graph
from lsdesk.solve.search.special.iterated_greedy import Greedy
from lsdesk.solve.search.special.tabu import Tabu

log = logging.getLogger(__name__)


class Engine(NamedTuple):
    evaluate: Callable[[ProblemData, Solution, Times, int], Score]
    read_clock: Callable[[ProblemData, Solution, Times, Floats], None]
    anneal: Callable[[ProblemData, Walk, Times, Edit, AnnealingParameters, int, Score], Score]
    dispatch: Callable[[ProblemData, Solution, Times, Queues, Policy], None]
    tabu_search: Callable[[ProblemData, Tabu, Graph, int, float], float]
    iterate: Callable[[ProblemData, Line, Greedy, int, float], float]
    fill_gaps: Callable[[ProblemData, Solution, Times, Bookings], Score]


INTERPRETED: Engine = Engine(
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
        from lsdesk.solve.native.loading import load

        _compiled.set_result(Engine(*load(fetch(INTERPRETED), INTERPRETED)))
    except Exception:
        log.exception("The search could not be compiled, and stays slow.")
        _compiled.set_result(INTERPRETED)
