"""The project file (.lsdesk): data, plan, scenarios and the files that the data came from, in one JSON text."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from lsdesk.files.atomic import replacing
from lsdesk.files.json_plan import plan_from_json
from lsdesk.files.source import Source, full_path
from lsdesk.model.columns import Column, Table
from lsdesk.model.errors import DataError, FileError
from lsdesk.model.figures import Figures, MachineFigures, OrderFigures, measure
from lsdesk.model.problem import FORMAT, Problem
from lsdesk.model.result import Ending, Method, Result, checked_bound
from lsdesk.model.tables import TABLES
from lsdesk.model.tickets import PrintedTicket
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.version import __version__

ENDING = ".lsdesk"
MOST_BYTES = 400_000_000  # as much as is read of a workbook, once that is unpacked

_FEW, _PIECE = 20, 1000  # scenarios, say, which may each be long; and rows
_SHARED = "as the project"  # a scenario's sources, until the project is refreshed
_DAMAGE = (FileError, ValueError, TypeError, KeyError, AttributeError)

_Part = TypeVar("_Part")


@dataclass(frozen=True)
class Scenario:
    name: str
    problem: Problem
    result: Result | None = None
    sources: tuple[Source, ...] = ()  # as they were when it was made, or later changes would pass for the user's


@dataclass(frozen=True)
class Project:
    problem: Problem = field(default_factory=Problem)
    result: Result | None = None  # may have been made for an earlier state of the problem
    scenarios: tuple[Scenario, ...] = ()
    sources: tuple[Source, ...] = ()  # the oldest first
    assumed: Mapping[str, Any] = field(default_factory=dict)  # by the first import: JSON values by setting
    printed: tuple[PrintedTicket, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)  # what reading had to leave out, for the user

    @property
    def source_paths(self) -> list[Path]:
        return [path for source in self.sources for path in source.paths]


def write_project(project: Project, path: Path | str) -> None:
    parts: list[Project | Scenario] = [project, *project.scenarios]
    problems = [part.problem for part in parts] + [part.result.shop.problem for part in parts if part.result]
    folder = full_path(Path(path)).parent

    def scenario(each: Scenario) -> dict[str, Any]:
        sources = _SHARED if each.sources == project.sources else [source.to_dict(folder) for source in each.sources]
        return {
            "name": each.name,
            **_written(each.problem, each.result),
            **({"sources": sources} if each.sources else {}),
        }

    data = {
        "lsdesk_project": max(problem.format for problem in problems),
        "written_by": __version__,
        **_written(project.problem, project.result),
        "scenarios": list(map(scenario, project.scenarios)),
    }
    if project.sources:
        data["sources"] = [source.to_dict(folder) for source in project.sources]
    if project.assumed:
        data["assumed"] = dict(project.assumed)
    if project.printed:
        data["printed"] = [ticket.to_dict() for ticket in project.printed]
    text = _json(data)
    if len(text) > MOST_BYTES:  # it could not be opened again
        raise FileError(f"Cannot save {path}: {_too_large(len(text))} Delete some scenarios, and save again.")
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def read_project(path: Path | str) -> Project:
    """Raises FileError. A plan that breaks a rule is left out, with a note, so that the data still opens."""
    try:
        if (size := Path(path).stat().st_size) > MOST_BYTES:
            raise FileError(f"Cannot open {path}: {_too_large(size)}")
        data = json.loads(Path(path).read_bytes())
        _check_version(data, path)
        notes: list[str] = []
        problem, result = _read(data, "The saved plan", notes)
        source = partial(Source.from_dict, folder=full_path(Path(path)).parent)
        sources = _listed(data, "sources", source, "the files that the data came from", notes)
        scenarios = tuple(
            Scenario(
                str(each["name"]),
                *_read(each, f'The plan of scenario "{each["name"]}"', notes),
                sources
                if each.get("sources") == _SHARED
                else _listed(each, "sources", source, "a scenario's files", notes),
            )
            for each in data.get("scenarios", ())
        )
        printed = _listed(data, "printed", PrintedTicket.from_dict, "the printed tickets", notes)
        assumed = dict(data.get("assumed", {}))
    except FileNotFoundError as error:
        raise FileError(f"Cannot open {path}: there is no such file. Was it moved or renamed?") from error
    except OSError as error:
        raise FileError(f"Cannot open {path}: {error.strerror}.") from error
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise FileError(f"Cannot open {path}: it is damaged, or not an lsdesk project. Try a backup.") from error
    return Project(problem, result, scenarios, sources, assumed, printed, notes=tuple(notes))


def is_project(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ENDING


def fingerprint(path: Path) -> str | None:
    """Of the content, since the clocks of network shares cannot be trusted."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def _listed(
    data: Mapping[str, Any], key: str, read: Callable[[Any], _Part], subject: str, notes: list[str]
) -> tuple[_Part, ...]:
    """A list that the data can do without."""
    try:
        return tuple(map(read, data.get(key, ())))
    except _DAMAGE:
        notes.append(f"The record of {subject} is damaged, and was left out.")
        return ()


def _too_large(size: int) -> str:
    return f"it holds {size // 10**6:,} MB, and the limit is {MOST_BYTES // 10**6:,} MB."


def _check_version(data: Mapping[str, Any], path: Path | str) -> None:
    if data["lsdesk_project"] > FORMAT:
        raise FileError(
            f"Cannot open {path}: it was saved by lsdesk {data.get('written_by', '(newer)')} in project format "
            f"{data['lsdesk_project']}, and lsdesk {__version__} reads up to format {FORMAT}. Update lsdesk."
        )


def _written(problem: Problem, result: Result | None) -> dict[str, Any]:
    data = problem.to_dict()
    if result is None:
        return {"problem": data, "plan": None}
    plan = result.to_dict()
    plan |= {"ending": result.ending, "seconds": result.seconds, "unsplit": result.unsplit and asdict(result.unsplit)}
    plan |= {key: (method := getattr(result, key)) and method.name.lower() for key in ("method", "bound_method")}
    plan |= {"afresh": result.afresh, "noise": result.noise, "stock_saved": result.stock_saved}
    plan |= {"obstacles": result.obstacles}
    if result.shop.problem != problem:
        plan["made_for"] = result.shop.problem.to_dict()
    plan["digest"] = _digest(plan.get("made_for", data), result.bound)
    return {"problem": data, "plan": plan}


def _read(data: Mapping[str, Any], subject: str, notes: list[str]) -> tuple[Problem, Result | None]:
    problem = _problem(data["problem"])
    if not (saved := data.get("plan")):
        return problem, None
    try:
        made_for = _problem(saved["made_for"]) if "made_for" in saved else problem
        result = _verified(made_for, saved)
        if saved.get("digest") != _digest(saved.get("made_for", data["problem"]), saved["bound"]):
            return problem, result  # edited outside lsdesk: what was proved and compared may no longer hold
        return problem, replace(
            result,
            bound=checked_bound(saved["bound"], result.objective),
            unsplit=saved["unsplit"] and _figures(saved["unsplit"]),
            ending=saved["ending"] and Ending(saved["ending"]),
            seconds=float(saved["seconds"]),
            method=_method(saved.get("method")),
            bound_method=_method(saved.get("bound_method")),
            afresh=_number(saved.get("afresh")),
            stock_saved=_number(saved.get("stock_saved")),
            noise=float(saved.get("noise", 0)),
            obstacles=str(saved.get("obstacles", "")),
        )
    except (DataError, *_DAMAGE):
        notes.append(f"{subject} is damaged or breaks the rules, and was left out. Plan again.")
        return problem, None


def _problem(saved: Mapping[str, Any]) -> Problem:
    """A table or column that meant nothing when it was saved stays unused, although a later format has its name."""
    problem = Problem.from_dict(saved)
    if problem.format == 1 or saved.get("format") != 1:
        return problem

    def unused(name: str, declared: Mapping[str, Table | Column]) -> str:
        return f"{name} (not used, as in format 1)" if name in declared and declared[name].format > 1 else name

    tables = {}
    for name in problem.tables:
        columns = TABLES[name].by_key if name in TABLES else {}
        tables[unused(name, TABLES)] = [
            {unused(key, columns): cell for key, cell in row.items()} for row in saved[name]
        ]
    return Problem.from_dict({"settings": saved.get("settings"), **tables})


def _verified(problem: Problem, saved: Mapping[str, Any]) -> Result:
    shop = checked_shop(problem, with_limits=False)
    plan = plan_from_json(saved["operations"], "The plan")
    if violations := verify(shop, plan):
        raise ValueError(violations[0])
    plan.build_indices()
    return Result(shop, plan, measure(shop, plan), bound=0.0)


def _number(saved: Any) -> float | None:
    return None if saved is None else float(saved)


def _method(name: object) -> Method | None:
    return Method.__members__.get(str(name).upper())


def _figures(saved: Mapping[str, Any]) -> Figures:
    return Figures(
        objective=float(saved["objective"]),
        makespan=float(saved["makespan"]),
        completion=float(saved["completion"]),
        tardiness=float(saved["tardiness"]),
        costs=dict(saved["costs"]),
        orders={name: OrderFigures(*values) for name, values in saved["orders"].items()},
        machines={name: MachineFigures(*values) for name, values in saved["machines"].items()},
    )


def _digest(problem: object, bound: float) -> str:
    """Ties a bound to the data for which it was proved."""
    return hashlib.sha256(_json([problem, bound], sort_keys=True).encode()).hexdigest()


def _json(value: object, *, sort_keys: bool = False) -> str:
    """What `json.dumps` gives, made in pieces: it holds the interpreter, and so the window, until it returns."""
    dumps = partial(json.dumps, sort_keys=sort_keys, default=str)  # a cell that could not be read may hold anything
    if isinstance(value, dict) and len(value) < _PIECE and all(isinstance(key, str) for key in value):
        keys = sorted(value) if sort_keys else value
        return "{" + ", ".join(f"{dumps(key)}: {_json(value[key], sort_keys=sort_keys)}" for key in keys) + "}"
    if not isinstance(value, list):
        return dumps(value)
    if len(value) < _FEW:
        return "[" + ", ".join(_json(each, sort_keys=sort_keys) for each in value) + "]"
    return "[" + ", ".join(dumps(value[at : at + _PIECE])[1:-1] for at in range(0, len(value), _PIECE)) + "]"
