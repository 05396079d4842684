"""The messages between a program and its planning process."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import fields
from types import MappingProxyType
from typing import IO, Any, NamedTuple

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.result import Result

READY, STOP = "ready", "stop"


class Call(NamedTuple):
    function: Callable[..., Any]
    subject: Any  # its first argument: the Problem, if it gives Results
    options: dict[str, Any]
    reports: bool  # whether the function is to get `on_progress`


class Revision(NamedTuple):
    """The fields in which a result differs from the one before. Each side resolves the shop for itself."""

    fields: dict[str, Any]

    @classmethod
    def between(cls, old: Result | None, new: Result) -> "Revision":
        values = ((each.name, getattr(new, each.name)) for each in fields(new) if each.name != "shop")
        return cls({name: value for name, value in values if not old or value is not getattr(old, name)})


class Note(NamedTuple):
    """Progress of any other kind than a Progress."""

    value: Any


class Answer(NamedTuple):
    value: Any = None
    error: Exception | None = None


def send(message: object, pipe: IO[bytes]) -> None:
    pickler = pickle.Pickler(pipe)
    pickler.dispatch_table = {
        MappingProxyType: lambda row: (_row, (dict(row),)),
        Plan: lambda plan: (_plan, (list(map(tuple, plan.operations)), dict(plan.pauses))),
    }
    pickler.dump(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """None once the other side has gone."""
    try:
        return pickle.load(pipe)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None


def _row(cells: dict[str, Any]) -> Mapping[str, Any]:
    return MappingProxyType(cells)


def _plan(rows: list[tuple[Any, ...]], pauses: dict[Any, Any]) -> Plan:
    return Plan(tuple(map(Operation._make, rows)), pauses)
