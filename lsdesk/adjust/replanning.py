"""Bringing a plan up to date with the shop floor, moving as little as possible."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from lsdesk.adjust.carrying import NeedsSearch, carried, shop_with_any_pins
from lsdesk.adjust.matching import matched
from lsdesk.adjust.progress import Report, as_planned, recorded, rest_of, unrecorded, with_breakdown
from lsdesk.adjust.records import Records, open_for_records
from lsdesk.adjust.retime import Adjusted, RefusalError
from lsdesk.model.bookings import last_booked
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.validation.cells import are_readable
from lsdesk.model.wording import format_count, format_number

__all__ = ["NeedsSearch", "News", "carry_over", "present", "record", "record_all", "replan_after", "take_back_all"]

_DAYS_OF_GRACE = 30  # for this long after its finish, a plan is taken to be about the present


class News(NamedTuple):
    now: float
    went_as_planned: bool  # else only recorded progress has happened
    rush_order: Row | None = None
    breakdown: Row | None = None  # a row of downtime


def present(result: Result) -> float:
    """The wall clock to the minute if it lies near the plan, and else the last moment that the record knows."""
    shop = result.shop
    if shop.clock.start:
        wall = shop.clock.moment(datetime.now().replace(second=0, microsecond=0))
        if shop.now <= wall <= result.figures.makespan + _DAYS_OF_GRACE * shop.clock.day:
            return wall
    moments = (op.setup_start if key in shop.running else op.end for key, op in shop.begun.items())
    return max([shop.now, last_booked(shop.problem, shop.clock), *moments])


def record(result: Result, key: Key, report: Report | None, problem: Problem | None = None) -> Adjusted | NeedsSearch:
    """Without a report, the operation has not begun after all."""
    return record_all(result, [report], problem) if report else take_back_all(result, [key], problem)


def record_all(result: Result, reports: Sequence[Report], problem: Problem | None = None) -> Adjusted | NeedsSearch:
    """In one step. Here and below, `problem` may have been edited since `result`, and its errors raise DataError."""
    problem, note = _brought_up_to_date(result, problem, result.shop.now)
    records = Records(problem, result)
    rests = {report.key: rest for report in reports if (rest := rest_of(records, report))}
    ops = (op._replace(quantity=rests[op.key]) if op.key in rests else op for op in result.plan.operations)
    plan = Plan(tuple(ops), result.plan.pauses) if rests else result.plan
    news = f"Recorded {format_count(len(reports), 'operation')}."
    if len(reports) == 1:
        news = f"{result.plan.by_key[reports[0].key].label} {_state(reports[0], bool(rests))}."
    return _noted(carried(result, recorded(problem, result, reports), plan), news, note)


def _state(report: Report, is_stopped: bool) -> str:
    if is_stopped:
        return f"was stopped at {format_number(report.good or 0)} units, and {report.rest_on} makes the rest"
    return "is running" if report.end is None else "is done"


def take_back_all(result: Result, keys: Collection[Key], problem: Problem | None = None) -> Adjusted | NeedsSearch:
    """These operations have not begun after all."""
    problem, note = _brought_up_to_date(result, problem, result.shop.now)
    before, problem = problem, unrecorded(problem, result, keys)
    if problem.rows("bookings") or problem.rows("reported"):
        old, new = (shop_with_any_pins(each).orders for each in (before, problem))
        for name in dict.fromkeys(key[0] for key in keys):
            if (was := old[name].record) and (stays := new[name].record) and stays.unrecorded != was.unrecorded:
                raise RefusalError(f"Bookings or Reported count this work of order {name} as made. Correct it there.")
    subject = result.plan.by_key[next(iter(keys))].label if len(keys) == 1 else f"{len(keys)} operations"
    return _noted(carried(result, problem), f"{subject} {'has' if len(keys) == 1 else 'have'} not begun.", note)


def carry_over(result: Result, problem: Problem) -> Adjusted | NeedsSearch:
    """The plan for edited data, with Now as that has it."""
    problem, note = _brought_up_to_date(result, problem, None)
    return _noted(carried(result, problem), note)


def replan_after(result: Result, problem: Problem, news: News, *, compares: bool = True) -> Adjusted | NeedsSearch:
    """The plan for edited data from a new Now. Unless it `compares`, its note does not say what has moved."""
    problem, note = _brought_up_to_date(result, problem, news.now)
    if news.went_as_planned:
        problem = as_planned(problem, result, news.now)
    problem = problem.with_settings(now=result.shop.clock.cell(news.now) if news.now else None)
    if news.breakdown:
        broken = problem.with_rows("downtime", [*problem.rows("downtime"), news.breakdown])
        problem = with_breakdown(broken, *map(shop_with_any_pins, (problem, broken)))
    if news.rush_order:
        problem = problem.with_rows("orders", [*problem.rows("orders"), news.rush_order])
    rush = news.rush_order["order"] if news.rush_order else None
    return _noted(carried(result, problem, rush=rush, compares=compares), note)


def _brought_up_to_date(result: Result, problem: Problem | None, now: float | None) -> tuple[Problem, str]:
    """Ready for more records, with its new bookings matched to the plan, and a note on those."""
    if problem is None or problem is result.shop.problem:
        return open_for_records(result.shop.problem, result), ""
    if not are_readable(problem, ("orders", "progress", "reported", "bookings")):
        shop_with_any_pins(problem)  # names the errors, unless their orders are left out
    if (clock := Clock(problem.setting("time_unit"), problem.setting("start"))) != result.shop.clock:
        raise RefusalError("Start or the time unit has changed since this plan was made. Press Plan.")
    now = max(0, clock.moment(problem.setting("now") or 0)) if now is None else now
    return matched(open_for_records(problem, result), result, now)


def _noted(outcome: Adjusted | NeedsSearch, *notes: str) -> Adjusted | NeedsSearch:
    """With `notes` ahead of its own."""
    return outcome._replace(note=" ".join(filter(None, (*notes, outcome.note))))
