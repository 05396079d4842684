"""What differs between two plans."""

from collections import Counter
from typing import NamedTuple

from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_duration, format_moment


class OrderChange(NamedTuple):
    order: str
    was: float | None  # its completion; None if the order is new
    becomes: float | None  # None if it is gone
    what: str

    @property
    def delay(self) -> float:
        return 0.0 if self.was is None or self.becomes is None else self.becomes - self.was


class Changes(NamedTuple):
    orders: list[OrderChange]  # new ones first, then the most delayed
    vacated: list[Operation]  # where moved work used to be
    summary: str
    is_worse: bool  # by the goal


def compare(before: Result, after: Result) -> Changes:
    slack = after.shop.clock.tolerance * 10
    counts: dict[str, Counter[str]] = {}
    vacated = []
    for op in after.plan.operations:
        old = before.plan.by_key.get(op.key)
        if old is not None and old != op and (kind := _difference(old, op, slack)):
            counts.setdefault(op.order, Counter())[kind] += 1
            vacated.append(old)
    orders = []
    for name in {**before.plan.sublot_counts, **after.plan.sublot_counts}:
        was, becomes = (
            r.figures.orders[name].completion if name in r.plan.sublot_counts else None for r in (before, after)
        )
        if what := _order_news(before, after, name, counts.get(name, Counter())):
            orders.append(OrderChange(name, was, becomes, what))
    orders.sort(key=lambda each: (each.was is not None, -each.delay))
    summary = _summary(before, after, sum(counts.values(), Counter())) if orders else "Nothing in the plan had to move."
    if len(new := after.shop.orders.keys() - before.shop.orders.keys()) == 1:
        summary = f"{_outlook(after, *new)} {summary}"
    return Changes(orders, vacated, summary, after.objective > before.objective + slack)


def consequences(before: Result, after: Result) -> str:
    """Sentences on the finish and the late orders, each after a space, as far as those have changed."""
    shift = shift_in_words(after.shop, after.figures.makespan - before.figures.makespan)
    was, becomes = len(before.figures.late_orders), len(after.figures.late_orders)
    finish = f" The plan finishes {shift}." if shift else ""
    return finish if was == becomes else f"{finish} Late orders: {becomes} instead of {was}."


def shift_in_words(shop: Shop, by: float) -> str:
    if abs(by) <= shop.clock.tolerance * 10:
        return ""
    return f"{format_duration(shop.clock, abs(by))} {'later' if by > 0 else 'sooner'}"


def _difference(old: Operation, new: Operation, slack: float) -> str | None:
    if old.machine != new.machine:
        return "on another machine"
    if abs(old.quantity - new.quantity) > slack:
        return "resized"
    return "moved in time" if max(abs(old.start - new.start), abs(old.end - new.end)) > slack else None


def _order_news(before: Result, after: Result, name: str, counts: Counter[str]) -> str:
    old, new = before.plan.sublot_counts.get(name), after.plan.sublot_counts.get(name)
    if old is None or new is None:
        return "New" if old is None else "No longer planned"
    was_late, is_late = (result.figures.orders[name].lateness > 0 for result in (before, after))
    news = [] if was_late == is_late else ["Now late" if is_late else "Now on time"]
    if old != new:
        news.append(f"{format_count(new, 'sublot')} instead of {old}")
    return ", ".join(news + [f"{count} {kind}" for kind, count in counts.items()])


def _outlook(result: Result, name: str) -> str:
    figures = result.figures.orders[name]
    when = f"finishes {format_moment(result.shop.clock, figures.completion)}" if figures.made else "comes from stock"
    return f"{name} {when}{', which is late' if figures.lateness else ''}."


def _summary(before: Result, after: Result, counts: Counter[str]) -> str:
    """What the floor has to be told comes first. Work that only slides keeps its tickets."""
    words = {"resized": "resized", "on another machine": "on another machine", "moved in time": "only moved in time"}
    parts = [f"{counts[kind]} {said}" for kind, said in words.items() if counts[kind]]
    text = f"Of {format_count(len(after.plan.operations), 'operation')}: {', '.join(parts)}."
    return (text if parts else "No other work had to move.") + consequences(before, after)
