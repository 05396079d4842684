"""The planning process. It answers one call after the other, and ends as soon as its program does."""

import gc
import os
import threading
import traceback
from dataclasses import replace
from importlib import import_module
from typing import IO

from lsdesk.model.errors import LsdeskError
from lsdesk.model.result import Progress, Result
from lsdesk.solve import prepare
from lsdesk.solve.worker.protocol import READY, STOP, Answer, Call, Note, Revision, receive, send

_NICENESS = 5  # the search takes every core, and the window has to get one at once


def serve() -> None:
    # Libraries get no part in the pipes. On Windows, loading one would even hang while standard input is being read.
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    gc.set_threshold(100_000)  # a plan is many objects, and few of them are garbage
    prepare()
    import_module("lsdesk.solve.planning")
    send(READY, answers)
    stopping = threading.Event()
    while message := receive(calls):
        if message == STOP:
            stopping.set()
        else:
            stopping = threading.Event()
            threading.Thread(target=_answer, args=(message, stopping, answers)).start()
    os._exit(0)


def _answer(call: Call, stopping: threading.Event, answers: IO[bytes]) -> None:
    sent: Result | None = None

    def report(progress: object) -> None:
        nonlocal sent
        if not isinstance(progress, Progress):
            send(Note(progress), answers)
            return
        if progress.best and progress.best is not sent:
            send(Revision.between(sent, progress.best), answers)
            sent = progress.best
        send(replace(progress, best=None), answers)

    options = {**call.options, "on_progress": report} if call.reports else call.options
    try:
        value = call.function(call.subject, stop=stopping.is_set, **options)
        answer = Answer(Revision.between(sent, value) if isinstance(value, Result) else value)
    except LsdeskError as error:
        answer = Answer(error=error)
    except Exception:
        answer = Answer(error=RuntimeError(f"In the planning process:\n{traceback.format_exc()}"))
    send(answer, answers)


if __name__ == "__main__":
    serve()
