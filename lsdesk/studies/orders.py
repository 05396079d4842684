"""Whose splitting pays most: each order in turn is kept whole."""

from collections.abc import Sequence
from functools import partial

from lsdesk.model.errors import LsdeskError
from lsdesk.model.headline import objective_name
from lsdesk.model.report import Report
from lsdesk.model.shop import Order, Shop
from lsdesk.model.wording import format_count
from lsdesk.studies import formatting
from lsdesk.studies.limits import kept_whole, require_splitting, splittable_orders
from lsdesk.studies.points import Answer, Point, Trial, row_of
from lsdesk.studies.runner import StudyRunner

QUESTION = "Whose splitting pays most?"

_MOST_ORDERS = 30


def by_order(shop: Shop, runner: StudyRunner) -> Answer:
    require_splitting(shop)
    orders = sorted(splittable_orders(shop), key=_work, reverse=True)
    if not orders:
        raise LsdeskError(
            "No split order may be kept whole: Min sublots, Max sublot size, pins or begun work forbid it."
        )
    notes = ["Each order in turn is kept whole, while all others may be split."]
    if len(orders) > _MOST_ORDERS:
        notes.append(f"Of {len(orders)} orders, the {_MOST_ORDERS} with the most work were tried.")
    trials = [Trial(order.name, kept_whole(shop, order), (0,)) for order in orders[:_MOST_ORDERS]]
    return runner.run([Trial("None, as today", shop.problem), *trials], partial(_explain, shop, notes))


def _work(order: Order) -> float:
    steps = order.steps.items()
    return sum(min(mode.run_time(order.sizing_at(name).need) for mode in step.modes.values()) for name, step in steps)


def _explain(shop: Shop, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    points = formatting.ranked(points, worst_first=True)
    base, planned = points[0], [point for point in points[1:] if point.result]
    costly = [point for point in planned if base.beats(point)]
    winner = costly[0] if costly and _has_winner(base, costly, planned) else None
    if costly:
        sentence = _ranking(shop, base, costly, len(planned), winner)
    elif base.result and planned:
        sentence = formatting.unclear(
            points,
            "Any one order can be kept whole at no cost, while the others are split.",
            "No single order's splitting makes a difference large enough to trust.",
        )
    else:
        sentence = formatting.way_out(points)
    chosen = row_of(points, winner)
    chart = formatting.change_chart(shop, points, "today, with one order kept whole", chosen)
    headings, rows = formatting.change_table(shop, "Kept whole", points)
    return Answer(Report(QUESTION, sentence, chart, headings, rows, notes), points, chosen)


def _has_winner(base: Point, costly: Sequence[Point], planned: Sequence[Point]) -> bool:
    rivals = (point for point in planned if point is not costly[0] and not formatting.are_level(point, base))
    return all(point.beats(costly[0]) for point in rivals)


def _ranking(shop: Shop, base: Point, costly: Sequence[Point], tried: int, winner: Point | None) -> str:
    first, pays = costly[0], f"Splitting clearly pays for {len(costly)} of {format_count(tried, 'order')}"
    loss = f"{'' if first.loses_firmly(base) else 'up to '}{formatting.difference(first, base)}"
    adds = f"adds {loss} to the {objective_name(shop)}"
    if winner:
        return f"{pays}, and most for {first.label}: kept whole, it {adds}."
    names = formatting.some_of([point.label for point in costly])
    return f"{pays}: {names}. Kept whole, {first.label} {adds}, but which pays most is too close to tell."
