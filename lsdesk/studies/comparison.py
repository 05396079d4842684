"""Two plans side by side, whose data may differ in anything: even in the time unit and the start."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.problem import Problem
from lsdesk.model.report import Bar, Cell, Chart, Heading, Report, Stress
from lsdesk.model.result import Result
from lsdesk.model.settings import SETTINGS
from lsdesk.model.shop import Shop
from lsdesk.model.tables import TABLES
from lsdesk.model.wording import format_duration, format_number
from lsdesk.studies import formatting
from lsdesk.studies.formatting import BLANK
from lsdesk.studies.points import Point

_MOST_BARS = 8  # of the orders that gain, and of those that lose


class Comparison(NamedTuple):
    orders: Report
    headings: Sequence[Heading]  # of the figures
    figures: Sequence[Sequence[Cell]]


def compare(base: Point, other: Point) -> Comparison:
    """Both need a result. Differences are in the time unit of `base`."""
    assert base.result
    assert other.result
    old, new, shop = base.result, other.result, base.result.shop
    shifts = {
        name: round(on_clock_of(shop, new.shop, new.figures.orders[name].completion) - figures.completion, 6)
        for name, figures in old.figures.orders.items()
        if figures.made and name in new.figures.orders and new.figures.orders[name].made
    }
    names = [
        *sorted(shifts, key=shifts.__getitem__),
        *(n for n in {**shop.orders, **new.shop.orders} if n not in shifts),
    ]
    changes = {name: _longer(shop, shift) for name, shift in shifts.items()}
    headings = [Heading("Order"), Heading(base.label, shop.clock.unit), Heading(other.label, new.shop.clock.unit)]
    headings += [Heading("Change", shop.clock.unit), Heading("Lateness")]
    rows = [
        [
            Cell(name),
            _finish(old, name),
            _finish(new, name),
            changes.get(name, BLANK),
            Cell(_punctuality(old, new, name)),
        ]
        for name in names
    ]
    moved = [(row, name) for row, name in enumerate(names) if shifts.get(name)]
    shown = moved if len(moved) <= 2 * _MOST_BARS else [*moved[:_MOST_BARS], *moved[-_MOST_BARS:]]
    bars = [Bar(row, shifts[n], changes[n].text, Stress.WORSE if shifts[n] > 0 else Stress.PLAIN) for row, n in shown]
    chart = Chart("The orders whose finish moves most", shop.clock.unit, [n for _, n in shown], {"Change": bars})
    sooner, later = (sum(sign * shift > 0 for shift in shifts.values()) for sign in (-1, 1))
    sentence = f"{_verdict(base, other)} Orders that finish sooner: {sooner}; later: {later}."
    report = Report(f"{other.label} against {base.label}", sentence, chart, headings, rows, [_unlike(shop, new.shop)])
    titles = [Heading("Figure"), Heading(base.label, ""), Heading(other.label, ""), Heading("Change", "")]
    return Comparison(report, titles, _figures(old, new))


def on_clock_of(shop: Shop, source: Shop, moment: float) -> float:
    """A moment of `source`, as `shop` counts it."""
    offset = shop.clock.moment(source.clock.start) if shop.clock.start and source.clock.start else 0.0
    return offset + moment * source.clock.unit_seconds / shop.clock.unit_seconds


def _verdict(base: Point, other: Point) -> str:
    assert base.result
    assert other.result
    shop, theirs = base.result.shop, other.result.shop
    if len({(each.settings.objective, each.settings.split_penalty, each.clock) for each in (shop, theirs)}) > 1:
        return "The two differ in goal, start or time unit, so compare them by their figures."
    name = objective_name(shop)
    if base.is_punctual and other.is_punctual:
        return f"No order is late in either. {_finishes(base.result, other)}"
    if formatting.are_level(other, base):
        return f"Both have the same {name}: {format_objective(shop, base.value)}."
    better, worse = sorted((base, other), key=lambda point: point.value)
    doubt = "" if better.beats(worse) else f" That {formatting.why_doubtful(better, worse)}."
    if doubt and worse.doubt_is_unknown:
        doubt = " Plan both to tell that from the luck of the search."
    if better.is_punctual:
        lateness = format_objective(shop, worse.value)
        return f'In "{better.label}" no order is late. In "{worse.label}", {name} is {lateness}.{doubt}'
    direction = "lower" if other.value < base.value else "higher"
    return f'In "{other.label}", {name} is {formatting.difference(other, base)} {direction}.{doubt}'


def _finishes(old: Result, other: Point) -> str:
    assert other.result
    if not (change := round(other.result.figures.makespan - old.figures.makespan, 6)):
        return "Both finish at the same time."
    by = format_duration(old.shop.clock, abs(change))
    return f'"{other.label}" finishes {by} {"later" if change > 0 else "sooner"}.'


def _unlike(shop: Shop, other: Shop) -> str:
    def rows(problem: Problem, table: str) -> list[dict[str, object]]:
        return list(map(dict, problem.rows(table)))

    one, two = shop.problem, other.problem
    settings = [each.title for each in SETTINGS.columns if one.setting(each.key) != two.setting(each.key)]
    tables = [table.title for key, table in TABLES.items() if rows(one, key) != rows(two, key)]
    return f"The data differs in: {', '.join(settings + tables)}." if settings or tables else "Their data is the same."


def _longer(shop: Shop, by: float) -> Cell:
    return formatting.signed(lambda value: format_duration(shop.clock, value), by)


def _finish(result: Result, name: str) -> Cell:
    if (figures := result.figures.orders.get(name)) is None:
        return Cell("no such order")
    return formatting.moment(result.shop, figures.completion) if figures.made else Cell("nothing to make")


def _punctuality(old: Result, new: Result, name: str) -> str:
    was_late, is_late = (name in each.figures.orders and each.figures.orders[name].lateness > 0 for each in (old, new))
    if name not in new.figures.orders or not (was_late or is_late):
        return ""
    return "Late in both" if was_late and is_late else "Becomes late" if is_late else "No longer late"


def _figures(old: Result, new: Result) -> list[list[Cell]]:
    def times(title: str, of: Callable[[Result], float], *, is_moment: bool = False) -> list[Cell]:
        cell = formatting.moment if is_moment else formatting.duration
        change = on_clock_of(old.shop, new.shop, of(new)) - (0 if is_moment else on_clock_of(old.shop, new.shop, 0))
        return [Cell(title), cell(old.shop, of(old)), cell(new.shop, of(new)), _longer(old.shop, change - of(old))]

    def numbers(title: str, of: Callable[[Result], float]) -> list[Cell]:
        cells = [Cell(format_number(of(each)), of(each)) for each in (old, new)]
        return [Cell(title), *cells, formatting.signed(format_number, of(new) - of(old))]

    return [
        times("Finishes", lambda result: result.figures.makespan, is_moment=True),
        times("Mean completion", lambda result: result.figures.completion, is_moment=True),
        numbers("Late orders", lambda result: len(result.figures.late_orders)),
        times("Weighted lateness", lambda result: result.figures.tardiness),
        *([numbers("Cost", lambda result: result.figures.cost)] if old.figures.cost or new.figures.cost else []),
        numbers("Sublots", lambda result: result.figures.sublots),
        numbers("Moves", formatting.moves),
        numbers("Setups", formatting.setups),
        times("Setup time", lambda result: result.figures.setup_time),
    ]
