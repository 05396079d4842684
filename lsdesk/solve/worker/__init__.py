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
from lsdesk.model.result import Progress, Result
from lsdesk.model.validation import checked_shop
from lsdesk.solve.worker.process import Process, keep, start_one, take
from lsdesk.solve.worker.protocol import READY, STOP, Answer, Call, Note, Revision

__all__ = ["call_in_worker", "start_one"]

log = logging.getLogger(__name__)

Value = TypeVar("Value")

_TICK = 0.01
_SECONDS_TO_STOP = 1.5


def call_in_worker(
    function: Callable[..., Value],
    subject: Any,
    *,
    stop: Callable[[], bool],
    on_progress: Callable[[Any], None] | None = None,
    patience: float | None = None,
    **options: Any,
) -> Value:
    """As `function` would answer here, which is where it runs if no process can be started.

    A process that has not answered `patience` seconds after `stop` is ended.
    """
    call = Call(function, subject, options, on_progress is not None)
    try:
        answer = _Exchange(call, stop, on_progress, patience or _SECONDS_TO_STOP).run()
    except OSError as error:
        log.warning("Planning runs in the window's own process. %s", error)
        return function(subject, stop=stop, **options, **({"on_progress": on_progress} if on_progress else {}))
    if answer.error:
        raise answer.error
    return cast(Value, answer.value)


class _Exchange:
    def __init__(
        self, call: Call, stop: Callable[[], bool], on_progress: Callable[[Any], None] | None, patience: float
    ) -> None:
        self._call, self._stop, self._on_progress, self._patience = call, stop, on_progress, patience
        self._best: Result | None = None

    def run(self) -> Answer:
        process, answer = take(), None
        try:
            heard = process.listen()
            process.tell(self._call)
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
                deadline = time.monotonic() + self._patience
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
                    case Note(value) if self._on_progress:
                        self._on_progress(value)
                process.is_ready |= message == READY
        return None

    def _revised(self, revision: Revision) -> Result:
        old, fields = self._best, revision.fields
        result = replace(old, **fields) if old else Result(checked_shop(self._call.subject), **fields)
        result.plan.build_indices()
        return result
