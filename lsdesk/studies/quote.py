"""When a new order could be ready."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lsdesk.model.errors import DataError, LsdeskError
from lsdesk.model.features import Feature
from lsdesk.model.plan import Plan
from lsdesk.model.report import Bar, Cell, Chart, Heading, Report, Stress
from lsdesk.model.result import Result, checked_bound
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_duration, format_moment, format_number, format_some
from lsdesk.studies import formatting
from lsdesk.studies.capable_to_promise import Enquiry, Promise, insertions, keeps, promises
from lsdesk.studies.new_order import NewOrder, with_new_order
from lsdesk.studies.order_insertion import OrderInsertion
from lsdesk.studies.points import Answer, Lack, Point
from lsdesk.studies.runner import STOPPED, StudyRunner
from lsdesk.studies.searches import Search, Searches
from lsdesk.studies.solution_sharing import carried_over
from lsdesk.studies.supplies import material_notes, unknown_lead_times, what_sets_the_date
from lsdesk.studies.time_budget import OutOfTimeError, TimeBudget

QUESTION = "When could a new order be ready?"

_ROUNDS = 5
_SEARCHES = 20  # about: three promises in each round, and the plan of today
_INSERTIONS = 8
_INSERTED_COUNTS = 4
_FOR_TODAY, _FOR_ALONE, _FOR_INSERTING = 0.3, 0.03, 0.3  # shares of the time
_SHARED = {Feature.CREWS, Feature.TOOLS}
_NAMED = 6  # late orders in a cell or a note, before "and 5 more"
_UNDATED = (
    "Due at the date quoted, it would take material that another order needs sooner. So adopting makes it due after "
    "that order, or not at all if that has no due date. Pin it to hold its date."
)


class Quotation(NamedTuple):
    today: Result
    new: NewOrder
    own: Result  # its plan in an empty shop
    promises: Sequence[Promise]

    def offer(self, plan: Plan, *, retimed: bool = False) -> None:
        if result := carried_over(self.new.shop, plan, retimed=retimed):
            for promise in self.promises:
                promise.consider(result, self.new.name)


def quote(shop: Shop, runner: StudyRunner, enquiry: Enquiry | None) -> Answer:
    """Against the runner's plan if that is valid, and else against one that is made first."""
    from lsdesk.solve.bounds import lower_bound  # with numpy

    if enquiry is None:
        raise LsdeskError("Give the new order's product and quantity.")
    try:
        new = with_new_order(shop, enquiry)
    except DataError as error:
        raise LsdeskError(f"The new order cannot be planned: {error.findings[0].message}") from error
    if not new.shop.orders[new.name].need:
        raise LsdeskError(f"Stock covers all {format_number(enquiry.quantity)} units: the order can go out at once.")
    with runner.searches() as searches:
        searches.estimate(_SEARCHES, Search(new.shop.problem, runner.start_from))
        seconds = searches.budget.seconds
        today = runner.start_from and carried_over(shop, runner.start_from)
        today = today or searches.one(Search(shop.problem, runner.start_from), _FOR_TODAY * seconds)
        own = searches.one(Search(new.alone(), None), _FOR_ALONE * seconds)
        bound = lower_bound(new.shop)  # it holds whatever due date the new order gets
        quotation = Quotation(today, new, own, promises(today, own.objective))
        with suppress(OutOfTimeError):
            _fit_in(quotation, searches)
    answer = _explain(quotation, Lack.NOT_FOUND)
    sentence = f"{STOPPED} So far: {answer.report.sentence}" if runner.stop() else answer.report.sentence
    dated = [_with_due_date(promise, new, bound) for promise in quotation.promises]
    points = [replace(point, result=result) for point, (result, _) in zip(answer.points, dated, strict=True)]
    is_undated = not all(is_due_then for _, is_due_then in dated)
    notes = [*answer.report.notes, *[_UNDATED] * is_undated]
    return Answer(replace(answer.report, sentence=sentence, notes=notes), points, answer.chosen)


def _fit_in(quotation: Quotation, searches: Searches) -> None:
    today, (shop, new, _), own, options = quotation
    for sequence in insertions(today, own.plan, _INSERTIONS):
        searches.budget.check()
        quotation.offer(sequence, retimed=True)
    _insert_in_slack(quotation, searches.budget)
    for number in range(_ROUNDS):
        searches.report_progress((number + 1) / (_ROUNDS + 1), lambda: _explain(quotation, None).report)
        open_ones = [each for each in options if each.ready(new) > own.objective + shop.clock.tolerance]
        if not (open_ones and searches.budget.left):
            return
        seconds = searches.budget.left / (_ROUNDS - number) / searches.waves(len(open_ones))
        wanted = [Search(each.next_shop(shop, new), (each.best or today).plan) for each in open_ones]
        for found in searches.each(wanted, seconds, number):
            if isinstance(found, Result):
                quotation.offer(found.plan)


def _insert_in_slack(quotation: Quotation, budget: TimeBudget) -> None:
    """A search seldom gets a new order through a large plan without making one other order later."""
    today, new, _, options = quotation
    order, until = new.shop.orders[new.name], budget.elapsed + _FOR_INSERTING * budget.left

    def stop() -> bool:
        return budget.is_up() or budget.elapsed > until

    inserters = [OrderInsertion(new, today.plan, each.deadlines) for each in options if each.deadlines is not None]
    for count in order.sizing.counts[:_INSERTED_COUNTS]:
        for insertion in reversed(inserters):  # the recommended promise first
            for each in insertion.inserted_in_gaps(count, stop) if new.shop.features & _SHARED else ():
                quotation.offer(each.plan)
            if not stop() and (result := insertion.inserted(count, stop)):
                quotation.offer(result.plan)


def _with_due_date(promise: Promise, new: NewOrder, bound: float) -> tuple[Result | None, bool]:
    """The date that was quoted becomes the order's due date, so that later plans know of it. False if it cannot.

    Material goes to the orders due first, so the promise has to hold with that due date too.
    """
    if (quoted := promise.best) is None:
        return None, True
    ready = promise.ready(new.name)
    shop, ends = new.due_at(ready), quoted.figures.orders
    dues = {name: max(o.due, ends[name].completion) for name, o in shop.orders.items() if o.due is not None}
    deadlines = {**dues, **(promise.deadlines or {}), new.name: ready}
    for is_retimed in (False, True):
        result = carried_over(shop, quoted.plan, retimed=is_retimed)
        if result and keeps(result, deadlines):
            holding = bound if new.is_pegged_alike(shop) else 0.0
            return replace(result, bound=checked_bound(holding, result.objective)), True
    result = carried_over(new.due_behind_others(ready), quoted.plan) or quoted
    return replace(result, bound=checked_bound(bound, result.objective)), False


def _explain(quotation: Quotation, lack: Lack | None) -> Answer:
    """`lack` is for a promise that no plan keeps."""
    today, (shop, new, _), own, options = quotation
    clock, chosen = shop.clock, len(options) - 2
    points = [Point(each.label, each.best, lack=None if each.best else lack) for each in options]
    headings = [Heading("New order"), Heading("Ready", clock.unit), Heading("Lead time", clock.unit)]
    headings += [Heading("Finish later", ""), Heading("Late, or more so"), Heading("Verdict")]

    def row(promise: Promise) -> list[Cell]:
        if promise.best is None:
            return formatting.row_without_plan(promise.label, lack, headings)
        ready, (later, late) = promise.ready(new), _harm(today, promise.best)
        harm = [formatting.count(later), Cell(format_some(list(late), _NAMED) if late else "None")]
        times = [formatting.moment(shop, ready), formatting.duration(shop, ready - shop.now)]
        return [Cell(promise.label), *times, *harm, Cell("Recommended" if promise is options[chosen] else "")]

    def bar(number: int, promise: Promise) -> Bar:
        if promise.best is None:
            return formatting.missing(number, points[number])
        caption = format_moment(clock, promise.ready(new))
        if late := _harm(today, promise.best)[1]:
            caption += f", but {format_count(len(late), 'order')} late, or more so"
        return Bar(number, promise.ready(new) - shop.now, caption, Stress.CHOSEN if number == chosen else Stress.PLAIN)

    bars = [bar(*each) for each in enumerate(options)]
    chart = Chart("Lead time of the new order", clock.unit, [each.label for each in options], {"Lead time": bars})
    unhindered = format_duration(clock, min(own.objective, *(each.ready(new) for each in options)) - shop.now)
    notes = [f"These are the earliest dates found. In an empty shop it would take {unhindered}."]
    notes += material_notes(quotation.new)
    if (rush := options[-1].best) and (late := _harm(today, rush)[1]):
        losses = [f"{name} by {format_duration(clock, time)}" for name, time in late.items()]
        notes.append(f"If it goes first, lateness grows for {format_some(losses, 2 * _NAMED)}.")
    if chosen and any(order.due is None for order in today.shop.orders_to_make):
        notes.append("An order without a due date cannot be late, and may give way.")
    sentence = _sentence(today, shop, new, options[chosen], options[-1]) or points[-1].excuse or formatting.NO_ANSWER
    sentence = f"{sentence} {unknown_lead_times(quotation.new)}".strip()
    return Answer(Report(QUESTION, sentence, chart, headings, [row(each) for each in options], notes), points, chosen)


def _harm(today: Result, result: Result) -> tuple[int, dict[str, float]]:
    """How many orders finish later; and the lateness that each gains, if any, the most first."""
    orders, slack = result.figures.orders, result.shop.clock.tolerance
    later = [name for name, old in today.figures.orders.items() if orders[name].completion > old.completion + slack]
    gained = {name: orders[name].lateness - today.figures.orders[name].lateness for name in later}
    return len(later), {name: gained[name] for name in sorted(gained, key=lambda name: -gained[name]) if gained[name]}


def _sentence(today: Result, shop: Shop, new: str, safe: Promise, rush: Promise) -> str | None:
    def when(promise: Promise) -> str:
        return f"{'by' if shop.clock.start else 'after'} {format_moment(shop.clock, promise.ready(new))}"

    if not rush.best:
        return None
    if not safe.best:
        return f"No plan was found in which {safe.label.lower()}. If it goes first it is ready {when(rush)}."
    order = shop.orders[new]
    sentence = (
        f"{format_number(order.quantity)} × {order.product.name} can be ready {when(safe)}, and {safe.label.lower()}."
    )
    is_soonest = rush.ready(new) >= safe.ready(new) - shop.clock.tolerance
    sentence = f"{sentence} {what_sets_the_date(safe.best, new, is_soonest=is_soonest)}".strip()
    if not is_soonest:
        later, late = _harm(today, rush.best)
        harm = f"delays {format_count(later, 'order')}"
        if late:
            harm = f"makes {format_count(len(late), 'order')} late, or more so: {format_some(list(late))}"
        sentence += f" If it goes first it is ready {when(rush)}, which {harm}."
    return sentence
