"""A runner's work in the planning process, where its threads cannot keep a window waiting."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from lsdesk.solve.worker import call_in_worker
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.searches import Interim

Value = TypeVar("Value")

_PATIENCE = 60.0  # seconds: a stopped study answers at once, but all the plans of a large shop are slow to hand over


def run_in_worker(work: Callable[[StudyRunner], Value], runner: StudyRunner) -> Value:
    """As `work(runner)`. It has to be one that can be pickled."""
    bare = replace(runner, stop=bool, on_interim=None)
    value: Value = call_in_worker(
        _work, work, stop=runner.stop, on_progress=runner.on_interim, patience=_PATIENCE, runner=bare
    )
    return value


def _work(
    work: Callable[[StudyRunner], Value],
    runner: StudyRunner,
    stop: Callable[[], bool],
    on_progress: Callable[[Interim], None] | None = None,
) -> Value:
    return work(replace(runner, stop=stop, on_interim=on_progress))
