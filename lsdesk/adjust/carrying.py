"""Carrying a plan over to a problem that has changed: pins give way, the old work slides, and new orders go in."""

from contextlib import suppress
from typing import NamedTuple

from lsdesk.adjust.changes import compare
from lsdesk.adjust.letting_go import pins_still_possible, pins_within_reach, with_pins
from lsdesk.adjust.records import with_stock_kept
from lsdesk.adjust.repair import around_downtime, carried_over, following_parts, frozen_keys
from lsdesk.adjust.retime import HAIR, Adjusted, RefusalError, best_timed, held_back, verified_as_it_is
from lsdesk.adjust.sharing import with_suppliers
from lsdesk.model.errors import DataError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop, examine
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_some
from lsdesk.solve.schedule.insertion import fitted_in

_LARGE = 5_000  # operations. For more, only the strictest and the loosest wish are timed


class NeedsSearch(NamedTuple):
    """The news is in the problem, but the old sequence does not fit it."""

    problem: Problem
    note: str


def carried(
    before: Result, problem: Problem, plan: Plan | None = None, *, rush: str | None = None, compares: bool = True
) -> Adjusted | NeedsSearch:
    problem, plan = with_stock_kept(problem, before), plan or before.plan
    shop, has_faulty_pins = _examined(problem)
    kept, let_go = with_pins(problem, shop, pins_still_possible(shop))
    if kept != problem or has_faulty_pins:
        shop = checked_shop(kept)
    try:
        result = held_back(before, _repaired(before, shop, plan, rush))
    except RefusalError as error:
        pins = pins_within_reach(shop, plan)
        if list(pins.values()) == list(shop.pins):
            note = f"The old sequence no longer fits, so a search has begun. {error} {let_go}"
            return NeedsSearch(shop.problem, note.strip())
        kept, late = with_pins(shop.problem, shop, pins)
        outcome = carried(before, kept, plan, rush=rush, compares=compares)
        return outcome._replace(note=" ".join(filter(None, (outcome.note, let_go, late))))
    notes = compare(before, result).summary if compares else "", let_go, _new_remarks(before.shop, shop)
    return Adjusted(result, " ".join(filter(None, notes)))


def _repaired(before: Result, shop: Shop, plan: Plan, rush: str | None) -> Result:
    """First the old work moves out of the past, so that new orders find it where it really is."""
    if not verify(shop, plan):
        return verified_as_it_is(before, shop, plan)
    wishes = [carried_over(shop, plan, new_from=max(shop.now, before.figures.makespan), new_sublots=1)]
    frozen, is_large = frozen_keys(shop, wishes[0].plan), len(plan.operations) > _LARGE
    if shop.problem.rows("downtime") != before.shop.problem.rows("downtime"):
        wishes.append(around_downtime(shop, wishes[0]))
    if shop.demands != before.shop.demands:
        wishes += [following_parts(shop, before.shop, wish) for wish in wishes]
    if shop.resources:  # once much has shifted, first come, first served may suit the crews better than the old turns
        wishes += [wish._replace(moved=wish.plan.by_key.keys()) for wish in wishes]
    result = best_timed(before, shop, [wishes[0], wishes[-1]] if len(wishes) > 2 and is_large else wishes)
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
    known = {(order.name, each) for order in before.orders.values() for each in order.remarks}
    fresh = [(order.name, each) for order in after.orders.values() for each in order.remarks]
    fresh = [pair for pair in fresh if pair not in known]
    if len(names := list(dict(fresh))) > 1:
        return f"Orders {format_some(names)} have new warnings."
    return " ".join(f"Order {name}: {each}" for name, each in fresh)


def shop_with_any_pins(problem: Problem) -> Shop:
    """Raises DataError for errors outside the pins. Those may be pins that have been overtaken."""
    return _examined(problem)[0]


def _examined(problem: Problem) -> tuple[Shop, bool]:
    """The shop, and whether its pins have errors."""
    shop, findings = examine(problem)
    faulty = {finding.table for finding in findings if finding.is_error}
    if shop is None or faulty - {"pins"}:
        raise DataError(findings)
    return shop, bool(faulty)
