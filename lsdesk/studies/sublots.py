"""How many sublots: for each order at most, over all orders, and in which orders they pay."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from lsdesk.model.errors import LsdeskError
from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.report import Cell, Chart, Heading, Report, Stress
from lsdesk.model.shop import Order, Shop
from lsdesk.model.wording import format_count, format_share
from lsdesk.studies import telling
from lsdesk.studies.lab import Lab
from lsdesk.studies.limits import SublotLimits, kept_whole, splittable_orders
from lsdesk.studies.points import Answer, Point, Trial, can_be_judged
from lsdesk.studies.telling import BLANK, NO_ANSWER, TOO_SMALL

BY_LIMIT, BY_BUDGET, BY_ORDER = "How many sublots?", "How many sublots in all?", "Whose splitting pays most?"
USUAL_LIMIT = 8

_ENOUGH = 0.9  # of the whole gain
_MOST_STEPS = 8
_MOST_ORDERS = 30
_STEPS = "Each row is judged against the one above. A move is one sublot carried to its next step."


def by_limit(shop: Shop, lab: Lab, up_to: int = USUAL_LIMIT) -> Answer:
    limits = SublotLimits(shop)
    trials = [Trial(str(limit), limits.at_most(limit)) for limit in _steps(1, up_to)]
    notes = [_STEPS, *limits.notes()]
    return lab.run(_chained(trials), partial(_sweep, shop, BY_LIMIT, "Sublots per order", notes))


def by_budget(shop: Shop, lab: Lab) -> Answer:
    fewest, most = (sum(order.sizing.counts[end] for order in shop.orders_to_make) for end in (0, -1))
    if fewest == most:
        raise LsdeskError("The rules leave no choice in the number of sublots. Raise Max sublots.")
    trials = [Trial(str(budget), shop.problem.with_settings(total_sublots=budget)) for budget in _steps(fewest, most)]
    notes = [_STEPS, "Each order also keeps its own limits."]
    return lab.run(_chained(trials), partial(_sweep, shop, BY_BUDGET, "Sublots in all", notes))


def by_order(shop: Shop, lab: Lab) -> Answer:
    orders = sorted(splittable_orders(shop), key=_work, reverse=True)
    if not orders:
        raise LsdeskError("The rules leave no order the choice between one sublot and more. Raise Max sublots.")
    notes = ["Each order in turn is kept whole, while all others may be split."]
    if len(orders) > _MOST_ORDERS:
        notes.append(f"Of {len(orders)} orders, the {_MOST_ORDERS} with the most work were tried.")
    trials = [Trial(order.name, kept_whole(shop, order), (0,)) for order in orders[:_MOST_ORDERS]]
    return lab.run([Trial("None, as today", shop.problem), *trials], partial(_by_order, shop, notes))


def _steps(first: int, last: int) -> list[int]:
    """Every number if they are few, else ever wider steps: the first sublots gain most."""
    steps = [first]
    for left in range(_MOST_STEPS - 1, 0, -1):
        if (reached := steps[-1] - first + 1) <= last - first:
            wanted = round(reached * ((last - first + 1) / reached) ** (1 / left))
            steps.append(first - 1 + max(reached + 1, wanted))
    return steps


def _chained(trials: Sequence[Trial]) -> list[Trial]:
    return [trial._replace(neighbours=(index - 1,) if index else ()) for index, trial in enumerate(trials)]


def _work(order: Order) -> float:
    return sum(min(each.run_time(order.need) for each in step.options.values()) for step in order.steps.values())


def _sweep(shop: Shop, question: str, counted: str, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    planned = [point for point in points if point.result]
    enough = _enough(planned) if planned and can_be_judged(points) else None
    chosen = next((row for row, point in enumerate(points) if point is enough), None)
    unit, before = telling.goal_unit(shop), dict(zip(map(id, planned[1:]), planned, strict=False))
    headings = [Heading(counted), Heading(telling.goal_title(shop), unit)]
    headings += [Heading("Gain of step", unit), Heading("Total gain", unit), Heading("In %", "%")]
    headings += [*(Heading(title, "") for title in ("Sublots used", "Extra setups", "Extra moves")), Heading("Verdict")]

    def row(point: Point) -> list[Cell]:
        if point.result is None:
            return [Cell(point.label), *[BLANK] * (len(headings) - 2), Cell(point.lack or "")]
        gains, extras, verdict = [BLANK] * 3, [BLANK] * 2, ""
        if (last := before.get(id(point))) and last.result:
            gain = planned[0].value - point.value
            gains = [telling.amount(shop, each) for each in (max(0, last.value - point.value), max(0, gain))]
            gains.append(telling.share(gain, planned[0].value))
            extras = [telling.count_change(of(point.result), of(last.result)) for of in (telling.setups, telling.moves)]
            verdict = telling.verdict(point, last)
        cells = [telling.amount(shop, point.value), *gains, telling.count(point.result.figures.sublots), *extras]
        return [Cell(point.label), *cells, Cell("Recommended" if point is enough else verdict)]

    def stress(point: Point) -> Stress:
        is_doubtful = id(point) in before and not point.beats(before[id(point)])
        return Stress.CHOSEN if point is enough else Stress.DOUBTFUL if is_doubtful else Stress.PLAIN

    title, labels = telling.goal_title(shop), [point.label for point in points]
    bars = [telling.value_bar(number, point, stress(point)) for number, point in enumerate(points)]
    chart = Chart(title, unit, labels, {title: bars}, across=f"{counted}, at most")
    sentence = _advice(shop, counted, planned, enough) if enough else NO_ANSWER
    report = Report(question, sentence, chart, headings, [row(point) for point in points], notes)
    return Answer(report, with_unsplit(points), chosen)


def with_unsplit(points: Sequence[Point]) -> list[Point]:
    """If the first point is unsplit, it tells each plan what splitting gained."""
    first = points[0].result
    if first is None or first.figures.sublots > len(first.shop.orders_to_make):
        return list(points)
    return [replace(point, result=point.result and replace(point.result, unsplit=first.figures)) for point in points]


def _enough(planned: Sequence[Point]) -> Point:
    """The first that has most of the gain, or leaves only what the search cannot tell from noise."""
    first, best = planned[0], min(planned, key=lambda point: point.value)
    wanted = first.value - _ENOUGH * (first.value - best.value)
    return next(point for point in planned if point.value <= wanted or not best.beats(point))


def _advice(shop: Shop, counted: str, planned: Sequence[Point], enough: Point) -> str:
    first, best, name = planned[0], min(planned, key=lambda point: point.value), objective_name(shop)
    sublots = f"{format_count(int(enough.label), 'sublot')} {counted.removeprefix('Sublots ')}"
    if enough is first:
        rest = (
            "gained nothing"
            if telling.are_level(best, first)
            else f"gained {telling.difference(best, first)}, which is {TOO_SMALL.lower()}"
        )
        return telling.nothing_to_gain(shop, first, f"with {sublots}") or f"Allow {sublots}. More sublots {rest}."
    assert enough.result
    assert first.result
    values = " to ".join(format_objective(shop, point.value) for point in (first, enough))
    reached = (first.value - enough.value) / (first.value - best.value)
    outlook = "More sublots gained nothing."
    if not telling.are_level(best, enough):
        outlook = f"It gives {format_share(reached)} of the gain with {best.label} sublots."
    moves, setups = (of(enough.result) - of(first.result) for of in (telling.moves, telling.setups))
    return (
        f"Allow {sublots}: {name} falls by {format_share(1 - enough.value / first.value)}, from {values}. That takes "
        f"{_more(moves, 'move')} and {_more(setups, 'setup')}. {outlook}"
    )


def _more(number: int, noun: str) -> str:
    return format_count(number, f"more {noun}") if number > 0 else f"no more {noun}s"


def _by_order(shop: Shop, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    points = telling.ranked(points, worst_first=True)
    base, costly = points[0], [point for point in points[1:] if points[0].beats(point)]
    if costly:
        first, close = costly[0], [point.label for point in costly[1:] if not point.beats(costly[0])]
        loss = f"{'' if first.loses_firmly(base) else 'up to '}{telling.difference(first, base)}"
        sentence = f"Splitting order {first.label} pays most: kept whole, it adds {loss} to the {objective_name(shop)}."
        sentence += f" Too close to tell apart from it: {', '.join(close[:3])}." if close else ""
        sentence += f" Splitting clearly pays for {len(costly)} of {format_count(len(points) - 1, 'order')}."
    elif base.result and any(point.result for point in points[1:]):
        sentence = telling.unclear(
            points,
            "Any one order can be kept whole at no cost, while the others are split.",
            "No single order's splitting makes a difference large enough to trust.",
        )
    else:
        sentence = telling.way_out(points)
    chosen = next((row for row, point in enumerate(points) if costly and point is costly[0]), None)
    chart = telling.change_chart(shop, points, "today, with one order kept whole", chosen)
    headings, rows = telling.change_table(shop, "Kept whole", points)
    return Answer(Report(BY_ORDER, sentence, chart, headings, rows, notes), points, chosen)
