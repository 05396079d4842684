"""Reading a problem from any kind of file."""

import json
from dataclasses import dataclass
from pathlib import Path

from lsdesk.model.errors import FileError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate

READABLE = (".json",)


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    findings: tuple[Finding, ...]


def read_problem(path: str | Path) -> Loaded:
    path = Path(path)
    try:
        problem = Problem.from_dict(json.loads(path.read_bytes()))
    except OSError as error:
        raise FileError(f'"{path}" cannot be read: {error.strerror}.') from error
    except ValueError as error:
        raise FileError(f'"{path.name}" is not valid JSON: {error}.') from error
    return Loaded(problem, tuple(validate(problem)))
