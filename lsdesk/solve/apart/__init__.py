"""Planning in a process of its own. On threads, it would keep a window waiting for the interpreter."""

import logging
import math
import queue
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar, cast

from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.result import Progress, Result
from lsdesk.model.validation import checked_shop
from lsdesk.solve.apart.process import Process, keep, start_one, take
from lsdesk.solve.apart.wire import READY, STOP, Answer, Call, Revision

__all__ = ["call_apart", "start_one"]

log = logging.getLogger(__name__)

Value = TypeVar("Value")

_TICK = 0.01
_SECONDS_TO_STOP = 1.5  # a process that takes longer is ended


def call_apart(
    function: Callable[..., Value],
    problem: Problem,
    *,
    stop: Callable[[], bool],
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Value:
    """As `function` would answer here, which is where it runs if no process can be started."""
    try:
        answer = _Talk(problem, stop, on_progress).hold(Call(function, problem, options, on_progress is not None))
    except OSError as error:
        log.warning("Planning runs in the window's own process. %s", error)
        return function(problem, stop=stop, **options, **({"on_progress": on_progress} if on_progress else {}))
    if answer.error:
        raise answer.error
    return cast(Value, answer.value)


class _Talk:
    def __init__(
        self, problem: Problem, stop: Callable[[], bool], on_progress: Callable[[Progress], None] | None
    ) -> None:
        self._shop, self._stop, self._on_progress = checked_shop(problem), stop, on_progress
        self._best: Result | None = None

    def hold(self, call: Call) -> Answer:
        process, answer = take(), None
        try:
            heard = process.listen()
            process.tell(call)
            answer = self._follow(process, heard)
        finally:
            (keep if answer else Process.end)(process)
        if answer:
            return answer
        if not process.is_ready and not self._stop():
            raise OSError("The planning process did not start.")
        start_one()
        raise LsdeskError("The search broke off, perhaps for lack of memory. Plan again to go on from the last plan.")

    def _follow(self, process: Process, heard: "queue.SimpleQueue[Any]") -> Answer | None:
        deadline = math.inf
        while time.monotonic() < deadline:
            if deadline == math.inf and self._stop():
                process.tell(STOP)
                deadline = time.monotonic() + _SECONDS_TO_STOP
            with suppress(queue.Empty):
                match message := heard.get(timeout=_TICK):
                    case Answer(Revision() as revision):
                        return Answer(self._revised(revision))
                    case Answer() | None:
                        return message
                    case Revision():
                        self._best = self._revised(message)
                    case Progress() if self._on_progress:
                        self._on_progress(replace(message, best=self._best))
                process.is_ready |= message == READY
        return None

    def _revised(self, revision: Revision) -> Result:
        result = replace(self._best, **revision.fields) if self._best else Result(self._shop, **revision.fields)
        result.plan.build_indices()
        return result
