"""Bringing a plan up to date with the shop floor, moving as little as possible."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from lsdesk.adjust.changes import compare
from lsdesk.adjust.letting_go import pins_still_possible, pins_within_reach, with_pins
from lsdesk.adjust.matching import matched
from lsdesk.adjust.progress import Report, as_planned, recorded, rest_of, unrecorded, with_breakdown
from lsdesk.adjust.records import Records, open_for_records, with_stock_kept
from lsdesk.adjust.repair import around_downtime, carried_over, following_parts, frozen_keys
from lsdesk.adjust.retime import HAIR, Adjusted, RefusalError, best_timed, held_back, verified_as_it_is
from lsdesk.adjust.sharing import with_suppliers
from lsdesk.model.bookings import last_booked
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.errors import DataError
from lsdesk.model.plan import Key, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop, examine
from lsdesk.model.validation.cells import are_readable
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_count, format_number, format_some
from lsdesk.solve.schedule.insertion import fitted_in

_DAYS_OF_GRACE = 30  # for this long after its finish, a plan is taken to be about the present


class News(NamedTuple):
    now: float
    went_as_planned: bool  # else only recorded progress has happened
    rush_order: Row | None = None
    breakdown: Row | None = None  # a row of downtime


class NeedsSearch(NamedTuple):
    """The news is in the problem, but the old sequence does not fit it."""

    problem: Problem
    note: str


def present(result: Result) -> float:
    """The wall clock to the minute if it lies near the plan, and else the last moment that the record knows."""
    shop = result.shop
    if shop.clock.start:
        wall = shop.clock.moment(datetime.now().replace(second=0, microsecond=0))
        if shop.now <= wall <= result.figures.makespan + _DAYS_OF_GRACE * shop.clock.day:
            return wall
    return max([shop.now, last_booked(shop.problem, shop.clock), *(op.setup_start for op in shop.begun.values())])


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
    return _noted(_carried(result, recorded(problem, result, reports), plan), news, note)


def _state(report: Report, is_stopped: bool) -> str:
    if is_stopped:
        return f"was stopped at {format_number(report.good or 0)} units, and {report.rest_on} makes the rest"
    return "is running" if report.end is None else "is done"


def take_back_all(result: Result, keys: Collection[Key], problem: Problem | None = None) -> Adjusted | NeedsSearch:
    """These operations have not begun after all."""
    problem, note = _brought_up_to_date(result, problem, result.shop.now)
    before, problem = problem, unrecorded(problem, result, keys)
    if problem.rows("bookings") or problem.rows("reported"):
        old, new = (_shop_with_any_pins(each).orders for each in (before, problem))
        for name in dict.fromkeys(key[0] for key in keys):
            if (was := old[name].record) and (stays := new[name].record) and stays.unrecorded != was.unrecorded:
                raise RefusalError(f"Bookings or Reported count this work of order {name} as made. Correct it there.")
    subject = result.plan.by_key[next(iter(keys))].label if len(keys) == 1 else f"{len(keys)} operations"
    return _noted(_carried(result, problem), f"{subject} {'has' if len(keys) == 1 else 'have'} not begun.", note)


def carry_over(result: Result, problem: Problem) -> Adjusted | NeedsSearch:
    """The plan for edited data, with Now as that has it."""
    problem, note = _brought_up_to_date(result, problem, None)
    return _noted(_carried(result, problem), note)


def replan_after(result: Result, problem: Problem, news: News) -> Adjusted | NeedsSearch:
    """The plan for edited data from a new Now."""
    problem, note = _brought_up_to_date(result, problem, news.now)
    if news.went_as_planned:
        problem = as_planned(problem, result, news.now)
    problem = problem.with_settings(now=result.shop.clock.cell(news.now) if news.now else None)
    if news.breakdown:
        broken = problem.with_rows("downtime", [*problem.rows("downtime"), news.breakdown])
        problem = with_breakdown(broken, *map(_shop_with_any_pins, (problem, broken)))
    if news.rush_order:
        problem = problem.with_rows("orders", [*problem.rows("orders"), news.rush_order])
    return _noted(_carried(result, problem, rush=news.rush_order["order"] if news.rush_order else None), note)


def _brought_up_to_date(result: Result, problem: Problem | None, now: float | None) -> tuple[Problem, str]:
    """Ready for more records, with its new bookings matched to the plan, and a note on those."""
    if problem is None or problem is result.shop.problem:
        return open_for_records(result.shop.problem, result), ""
    if not are_readable(problem, ("orders", "progress", "reported", "bookings")):
        _shop_with_any_pins(problem)  # names the errors, unless their orders are left out
    if (clock := Clock(problem.setting("time_unit"), problem.setting("start"))) != result.shop.clock:
        raise RefusalError("Start or the time unit has changed since this plan was made. Press Plan.")
    now = max(0, clock.moment(problem.setting("now") or 0)) if now is None else now
    return matched(open_for_records(problem, result), result, now)


def _shop_with_any_pins(problem: Problem) -> Shop:
    """Raises DataError for errors outside the pins. Those may be pins that have been overtaken."""
    shop, findings = examine(problem)
    if shop is None or any(finding.is_error and finding.table != "pins" for finding in findings):
        raise DataError(findings)
    return shop


def _noted(outcome: Adjusted | NeedsSearch, *notes: str) -> Adjusted | NeedsSearch:
    """With `notes` ahead of its own."""
    return outcome._replace(note=" ".join(filter(None, (*notes, outcome.note))))


def _carried(
    before: Result, problem: Problem, plan: Plan | None = None, *, rush: str | None = None
) -> Adjusted | NeedsSearch:
    problem, plan = with_stock_kept(problem, before), plan or before.plan
    shop, findings = examine(problem)
    if shop is None or any(finding.is_error and finding.table != "pins" for finding in findings):
        raise DataError(findings)
    kept, let_go = with_pins(problem, shop, pins_still_possible(shop))
    if kept != problem or any(finding.is_error for finding in findings):
        shop = checked_shop(kept)
    try:
        result = held_back(before, _repaired(before, shop, plan, rush))
    except RefusalError as error:
        pins = pins_within_reach(shop, plan)
        if list(pins.values()) == list(shop.pins):
            note = f"The old sequence no longer fits, so a search has begun. {error} {let_go}"
            return NeedsSearch(shop.problem, note.strip())
        kept, late = with_pins(shop.problem, shop, pins)
        outcome = _carried(before, kept, plan, rush=rush)
        return outcome._replace(note=" ".join(filter(None, (outcome.note, let_go, late))))
    notes = compare(before, result).summary, let_go, _new_remarks(before.shop, shop)
    return Adjusted(result, " ".join(filter(None, notes)))


def _repaired(before: Result, shop: Shop, plan: Plan, rush: str | None) -> Result:
    """First the old work moves out of the past, so that new orders find it where it really is."""
    if not verify(shop, plan):
        return verified_as_it_is(before, shop, plan)
    wishes = [carried_over(shop, plan, new_from=max(shop.now, before.figures.makespan), new_sublots=1)]
    frozen = frozen_keys(shop, wishes[0].plan)
    if shop.problem.rows("downtime") != before.shop.problem.rows("downtime"):
        wishes.append(around_downtime(shop, wishes[0]))
    if shop.demands != before.shop.demands:
        wishes += [following_parts(shop, before.shop, wish) for wish in wishes]
    if shop.resources:  # once much has shifted, first come, first served may suit the crews better than the old turns
        wishes += [wish._replace(moved=wish.plan.by_key.keys()) for wish in wishes]
    result = best_timed(before, shop, wishes)
    held = {key[0] for key in (*shop.begun, *(pin.key for pin in shop.pins))}
    new = [name for name in result.plan.sublot_counts if name not in plan.sublot_counts and name not in held]
    urgent = with_suppliers(shop, [*plan.sublot_counts, rush or ""])  # old work waits for their parts
    for is_urgent in (False, True):
        orders = [name for name in new if (name in urgent) == is_urgent]
        starts = (result.plan.by_key[key].start + 2 * HAIR for key in frozen - shop.begun.keys() if key[0] not in new)
        since = max([shop.now, *starts]) - HAIR  # before old work of that moment
        if orders and (fitted := fitted_in(shop, result.plan, orders, since, is_urgent=is_urgent)):
            with suppress(RefusalError):
                candidate = verified_as_it_is(result, shop, fitted)
                result = candidate if is_urgent or candidate.objective <= result.objective + 1e-6 else result
    return result


def _new_remarks(before: Shop, after: Shop) -> str:
    """What the new facts have brought up: in full for one order, and else by name."""
    remarks = {
        name: fresh
        for name, order in after.orders.items()
        if (
            fresh := [
                each for each in order.remarks if name not in before.orders or each not in before.orders[name].remarks
            ]
        )
    }
    if len(remarks) > 1:
        return f"Orders {format_some(list(remarks))} have new warnings."
    return " ".join(f"Order {name}: {each}" for name, fresh in remarks.items() for each in fresh)
