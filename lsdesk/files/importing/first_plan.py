"""What a first plan assumes where a workbook is silent: its start, its goal and what a split must save."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, datetime, time
from statistics import median

from lsdesk.files.importing.completion import have_ended
from lsdesk.files.importing.sense.workload import Workload, workload_of
from lsdesk.model.clock import SECONDS, Clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.validation import examine
from lsdesk.model.values import json_value
from lsdesk.model.wording import format_duration, format_number

Assumed = Mapping[str, object]  # by a setting's key, its value as JSON has it

_SPLIT_SECONDS = 30 * 60  # about what one more ticket, container and trip cost the floor
_SHARE_OF_SPAN = 0.02  # in a shop with under 25 hours of work, half an hour would forbid splits that matter


def with_first_plan(
    problem: Problem, stated: Collection[str], workload: Workload, today: date
) -> tuple[Problem, Assumed]:
    """`problem` with a start, a goal and a split penalty where they are not among the `stated` settings."""
    assumed: dict[str, object] = {}
    if _may_start_today(problem, stated, today):
        assumed["start"] = datetime.combine(today, time())
    if "objective" not in stated and _has_due_dates(problem):
        assumed["objective"] = "tardiness"
    problem = problem.with_settings(**assumed)
    if "split_penalty" not in stated and (penalty := sensible_split_penalty(problem, workload)):
        assumed["split_penalty"] = penalty
    return problem.with_settings(**assumed), {key: json_value(value) for key, value in assumed.items()}


def sensible_split_penalty(problem: Problem, workload: Workload | None = None) -> float:
    """What half an hour of one order is worth in the goal's unit; less in a very short shop. Takes any problem."""
    if workload is None:
        shop = examine(problem)[0]
        workload = workload_of(shop) if shop else Workload()
    seconds = min(_SPLIT_SECONDS, _SHARE_OF_SPAN * workload.span * 3600 or math.inf)
    return _in_goal_unit(problem, seconds)


def with_goal(problem: Problem, objective: str) -> Problem:
    """`problem` with another goal, and its split penalty in that goal's unit."""
    changed, penalty = problem.with_settings(objective=objective), problem.setting("split_penalty")
    before, after = _worth_of_time(problem), _worth_of_time(changed)
    if not (isinstance(penalty, int | float) and penalty and before and after) or before == after:
        return changed
    return changed.with_settings(split_penalty=_rounded(penalty * after / before))


def assumptions(problem: Problem, assumed: Assumed) -> list[str]:
    """In words, those that the user has not changed since."""
    holding = [key for key, value in assumed.items() if json_value(problem.settings.get(key)) == value]
    return [sentence for key in holding if (sentence := _sentence(problem, key))]


def cautions(problem: Problem, stated: Collection[str], today: date) -> Iterator[tuple[str, str]]:
    """For the command line, which keeps its defaults: each setting that the window would assume, and how to set it."""
    if _may_start_today(problem, stated, today) and problem.setting("start").date() < today:
        yield "Start", f"the plan starts in the past. To plan from today, use --set start={today}."
    if "objective" not in stated and _has_due_dates(problem):
        yield "Goal", "due dates count for nothing in the earliest finish. To meet them, use --set objective=tardiness."


def _may_start_today(problem: Problem, stated: Collection[str], today: date) -> bool:
    """Not a plan without dates, one that is running, or one whose shifts are over."""
    is_running = problem.rows("progress") or problem.rows("pins") or "now" in stated
    is_open = "start" not in stated and isinstance(problem.setting("start"), datetime)
    return is_open and not is_running and not have_ended(problem.rows("shifts"), today)


def _has_due_dates(problem: Problem) -> bool:
    return any("due" in row for row in problem.rows("orders"))


def _clock(problem: Problem) -> Clock:
    unit = problem.setting("time_unit")
    return Clock(unit) if str(unit) in SECONDS else Clock()


def _in_goal_unit(problem: Problem, seconds: float) -> float:
    minutes = _rounded(seconds / 60)
    saving = minutes * 60 / _clock(problem).unit_seconds
    return saving if (worth := _worth_of_time(problem)) == 1 else _rounded(saving * worth)


def _worth_of_time(problem: Problem) -> float:
    """By how much the objective falls when one ordinary order ends a unit of time sooner."""
    objective, orders = problem.setting("objective"), problem.rows("orders")
    weight = min(_numbers(orders, "weight", 1), default=1)
    if objective == "cost":
        pieces = median(_numbers(orders, "quantity") or [0])
        counts = {"makespan_cost": 1, "late_cost": weight, "wip_cost": pieces}
        return sum(rate * count for key, count in counts.items() for rate in _numbers([problem.settings], key))
    return weight if objective == "tardiness" else 1 / max(1, len(orders)) if objective == "completion" else 1


def _numbers(rows: Iterable[Row], key: str, default: float = 0) -> list[float]:
    """Those above 0. The rows may be wrong."""
    return [value for row in rows if isinstance(value := row.get(key, default), int | float) and value > 0]


def _rounded(value: float) -> float:
    """To two figures, as someone would have typed it."""
    return float(f"{value:.2g}")


def _sentence(problem: Problem, key: str) -> str:
    value = problem.setting(key)
    if key == "start":
        return f"The file gave no start, so the plan begins on the day of the import, {value.day} {value:%b %Y}."
    if key == "objective":
        return f"The orders have due dates, so the goal is {SETTINGS.by_key[key].choices[value].lower()}."
    if key == "split_penalty":
        is_money = problem.setting("objective") == "cost"
        amount = format_number(value) if is_money else format_duration(_clock(problem), value)
        return f"An order is split only if that saves at least {amount}."
    return ""
