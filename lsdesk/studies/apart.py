"""A lab's work in the planning process, where its threads cannot keep a window waiting."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from lsdesk.solve.apart import call_apart
from lsdesk.studies.lab import Lab
from lsdesk.studies.searches import Interim

Value = TypeVar("Value")

_PATIENCE = 60.0  # seconds: a stopped study answers at once, but all the plans of a large shop are slow to hand over


def work_apart(work: Callable[[Lab], Value], lab: Lab) -> Value:
    """As `work(lab)`. It has to be one that can be pickled."""
    bare = replace(lab, stop=bool, on_interim=None)
    value: Value = call_apart(_work, work, stop=lab.stop, on_progress=lab.on_interim, patience=_PATIENCE, lab=bare)
    return value


def _work(
    work: Callable[[Lab], Value],
    lab: Lab,
    stop: Callable[[], bool],
    on_progress: Callable[[Interim], None] | None = None,
) -> Value:
    return work(replace(lab, stop=stop, on_interim=on_progress))
