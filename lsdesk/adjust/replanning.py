"""Bringing a plan up to date with the shop floor, moving as little as possible."""

from datetime import date, datetime
from typing import NamedTuple

from lsdesk.adjust.changes import compare
from lsdesk.adjust.progress import Report, as_planned, recorded, row_key, unrecorded, with_breakdown, with_stock_kept
from lsdesk.adjust.repair import around_downtime, carried_over, following_parts
from lsdesk.adjust.retime import Adjusted, RefusalError, best_of, verified
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.resources import AMOUNT_TOLERANCE
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import USUAL_MAX_SUBLOTS
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_count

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
    return max([shop.now, *(op.setup_start for op in shop.begun.values())])


def record(result: Result, key: Key, report: Report | None) -> Adjusted | NeedsSearch:
    """Without a report, the operation has not begun after all."""
    problem = recorded(result, report) if report else unrecorded(result, key)
    state = "has not begun" if report is None else "is running" if report.end is None else "is done"
    outcome = _carried(result, problem)
    return outcome._replace(note=f"{result.plan.by_key[key].label} {state}. {outcome.note}")


def replan_after(result: Result, problem: Problem, news: News) -> Adjusted | NeedsSearch:
    """`problem` may have been edited since `result` was made. Raises DataError if it has errors."""
    if checked_shop(problem.with_rows("pins", ())).clock != result.shop.clock:
        raise RefusalError("Start or the time unit has changed since this plan was made. Press Plan.")
    if news.went_as_planned:
        problem = as_planned(problem, result, news.now)
    problem = with_stock_kept(problem.with_settings(now=result.shop.clock.cell(news.now) if news.now else None), result)
    if news.breakdown:
        problem = with_breakdown(problem, news.breakdown)
    if not news.rush_order:
        return _carried(result, problem)
    # First the rest moves out of the past, so that the rush order finds it where it really is.
    rest = _carried(result, problem)
    basis = rest.result if isinstance(rest, Adjusted) else result
    problem = problem.with_rows("orders", [*problem.rows("orders"), news.rush_order])
    return _carried(result, problem, basis.plan, rush=news.rush_order["order"])


def _carried(
    before: Result, problem: Problem, plan: Plan | None = None, *, rush: str | None = None
) -> Adjusted | NeedsSearch:
    problem, let_go = _without_overtaken_pins(problem)
    remark = f" {format_count(let_go, 'pinned start')} could no longer be kept." if let_go else ""
    shop, plan = checked_shop(problem), plan or before.plan
    has_new_orders = any(order.name not in plan.sublot_counts for order in shop.orders_to_make)
    new_from = shop.now if rush else max(shop.now, before.figures.makespan)
    counts = (USUAL_MAX_SUBLOTS, 2, 1) if has_new_orders else (1,)
    wishes = [carried_over(shop, plan, new_from=new_from, new_sublots=count) for count in counts]
    if problem.rows("downtime") != before.shop.problem.rows("downtime"):
        wishes.append(around_downtime(shop, wishes[0]))
    if shop.demands != before.shop.demands:
        wishes += [following_parts(shop, before.shop, wish) for wish in wishes]
    if shop.resources:  # once much has shifted, first come, first served may suit the crews better than the old turns
        wishes += [wish._replace(moved=wish.plan.by_key.keys()) for wish in wishes]
    try:
        result = verified(before, shop, plan) if not verify(shop, plan) else best_of(before, shop, wishes, rush)
    except RefusalError as error:
        return NeedsSearch(problem, f"The old sequence no longer fits, so a search has begun. {error}{remark}")
    return Adjusted(result, compare(before, result).summary + remark)


def _without_overtaken_pins(problem: Problem) -> tuple[Problem, int]:
    """A pinned start is let go if it lies in the past, its machine is off or busy, or its crew is not there."""
    if not (rows := problem.rows("pins")):
        return problem, 0
    shop = checked_shop(problem.with_rows("pins", ()))

    def is_overtaken(row: Row) -> bool:
        if not isinstance(row.get("start"), int | float | date) or row_key(row) in shop.begun:
            return False
        start, limits = shop.clock.moment(row["start"]), [shop.now]
        if machine := shop.machines.get(row.get("machine", "")):
            limits.append(machine.calendar.resume(machine.calendar.worked(start)))
            limits += [last.end] if (last := shop.last_begun.get(machine.name)) and machine.kind != "unlimited" else []
        return max(limits) > start + shop.clock.tolerance or _lacks_crew(shop, row, start)

    kept = [{**row, "start": None} if is_overtaken(row) else row for row in rows]
    return problem.with_rows("pins", kept), sum(old is not new for old, new in zip(rows, kept, strict=True))


def _lacks_crew(shop: Shop, pin: Row, start: float) -> bool:
    order = shop.orders.get(pin.get("order", ""))
    step = order.steps.get(pin.get("step", "")) if order else None
    mode = step.modes.get(pin.get("machine", "")) if step else None
    needs = mode.needs if mode else ()
    return any(shop.resources[n.resource].availability.count_at(start) < n.run - AMOUNT_TOLERANCE for n in needs)
