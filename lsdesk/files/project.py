"""The project file (.lsdesk): data, plan, pins, progress and scenarios in one JSON text."""

from dataclasses import dataclass, field

from lsdesk.model.problem import Problem
from lsdesk.model.result import Result


@dataclass(frozen=True)
class Scenario:
    name: str
    problem: Problem
    result: Result | None = None


@dataclass(frozen=True)
class Project:
    problem: Problem = field(default_factory=Problem)
    result: Result | None = None  # may have been made for an earlier state of the problem
    scenarios: tuple[Scenario, ...] = ()
