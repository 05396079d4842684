"""The first sheet of a result: the headline, what splitting gained, and what needs attention."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from lsdesk.files import sheet_names
from lsdesk.files.writing.book import Book, Sheet
from lsdesk.files.writing.cells import ACCENT, HEADING, MUTED, NOTE, RULE, TINT, TITLE, CellValue, Style
from lsdesk.files.writing.listing import DECIMAL, NUMBER, SHARE, Field, dated
from lsdesk.files.writing.reports import Times
from lsdesk.model.figures import Figures
from lsdesk.model.headline import caption, headline, plan_title, provenance_in_words
from lsdesk.model.lateness import late_orders
from lsdesk.model.material import Demand
from lsdesk.model.result import Result
from lsdesk.model.sizing import SMALLEST
from lsdesk.model.usage import uses_of

_MOST_LISTED = 10
_UNIT_GAP = re.compile(r"(?<=\d) (?=(?:d|h|min|s|%)(?!\w))|(?<=\d [dh]) (?=\d)")  # no line breaks inside "2 d 10 h"
_CARD_TITLE = Style(colour=MUTED, fill=TINT, align="center", rule_left="FFFFFF")
_CARD_VALUE = _CARD_TITLE._replace(colour=ACCENT, bold=True, size=14, wrap=True)
_CARD_DETAIL = _CARD_TITLE._replace(size=10, wrap=True)
_COLUMN_TITLE = Style(bold=True, rule_below=ACCENT)

_Line = Sequence[tuple[CellValue, str]]  # values with their formats


def add_summary_sheet(book: Book, result: Result) -> None:
    times, facts = Times(result), headline(result)
    sheet = book.add_sheet(sheet_names.SUMMARY, [25] * len(facts), grid=False)
    sheet.add_row([(plan_title(result.shop), TITLE)], height=32)
    sheet.add_row([(caption(result.shop), NOTE)])
    sheet.add_row()
    sheet.add_row(((fact.title, _CARD_TITLE) for fact in facts), height=22)
    sheet.add_row(((fact.value, _CARD_VALUE) for fact in facts), height=40)
    sheet.add_row(((_UNIT_GAP.sub("\xa0", fact.detail), _CARD_DETAIL) for fact in facts), height=42)
    if provenance := provenance_in_words(result):
        sheet.add_paragraph(provenance, NOTE._replace(wrap=True), height=32)
    add_comparison(sheet, result, "This plan", result.unsplit, "Best unsplit plan")
    if late := result.figures.late_orders:
        heading = "Late orders" if len(late) <= _MOST_LISTED else f"The first {_MOST_LISTED} of {len(late)} late orders"
        fields = (times.moment_field("Finishes"), times.moment_field("Due"), times.span_field("Late by"))
        _add_section(sheet, heading, ("Order", *(field.title for field in fields)), _late(result, times))
    titles = ("Machine", "Load", times.span_field("Run").title, times.span_field("Setup").title)
    _add_section(sheet, "Busiest machines", titles, _busiest(result, times))
    if result.shop.resources:
        titles = ("Crew or tool", "Load", times.span_field("Taken").title, times.span_field("Available").title)
        _add_section(sheet, "Crews and tools", titles, _resource_use(result, times))
    if shortages := _shortages(result, times):
        titles = ("Component", "Short by", "For order", times.moment_field("Needed").title)
        _add_section(sheet, "Shortages: the plan counts on getting these", titles, shortages)


def add_comparison(sheet: Sheet, result: Result, title: str, other: Figures | None, other_title: str) -> None:
    titles = ("Figure", title, other_title, "Difference") if other else ("Figure", title)
    _add_section(sheet, "Comparison" if other else "Figures", titles, _figures(result, other, Times(result)))


def _add_section(sheet: Sheet, heading: str, titles: Sequence[str], lines: Iterable[_Line]) -> None:
    sheet.add_row()
    sheet.add_row([(heading, HEADING)], height=22)
    sheet.add_row((title, _COLUMN_TITLE._replace(align="right" if n else "left")) for n, title in enumerate(titles))
    for line in lines:
        sheet.add_row(
            dated(value, Style(cell_format, rule_below=RULE, align="right" if n and isinstance(value, str) else None))
            for n, (value, cell_format) in enumerate(line)
        )


def _figures(result: Result, other: Figures | None, times: Times) -> Iterable[_Line]:
    def line(field: Field, figure: Callable[[Figures], float]) -> _Line:
        ours = figure(result.figures)
        values = [ours, figure(other), ours - figure(other)] if other else [ours]
        digits = "#,##0" if field.format == NUMBER else field.format
        formats = (digits, digits, f"+{digits};-{digits};0")
        return [(field.title, NUMBER), *zip(values, formats, strict=False)]

    def cost(kind: str) -> Callable[[Figures], float]:
        return lambda figures: figures.costs[kind]

    yield line(times.span_field("Total time"), lambda figures: times.span(figures.makespan))
    yield line(times.span_field("Mean completion"), lambda figures: times.span(figures.completion))
    if any(order.due is not None for order in result.shop.orders.values()):
        yield line(Field("Late orders", NUMBER), lambda figures: len(figures.late_orders))
        yield line(times.span_field("Weighted lateness"), lambda figures: times.span(figures.tardiness))
    yield line(Field("Sublots", NUMBER), lambda figures: figures.sublots)
    yield line(Field("Setups", NUMBER), lambda figures: sum(each.setups for each in figures.machines.values()))
    yield line(times.span_field("Setup time"), lambda figures: times.span(figures.setup_time))
    kinds = [kind for kind, amount in result.figures.costs.items() if amount or (other and other.costs[kind])]
    if kinds:
        yield line(Field("Cost", "#,##0.00"), lambda figures: figures.cost)
        yield from (line(Field(f"    {kind}", "#,##0.00"), cost(kind)) for kind in kinds)


def _late(result: Result, times: Times) -> Iterable[_Line]:
    orders = result.figures.orders
    for name in late_orders(result)[:_MOST_LISTED]:
        values = (times.moment(orders[name].completion), times.due(result.shop.orders[name]))
        yield [(name, NUMBER), *((value, DECIMAL) for value in (*values, times.span(orders[name].lateness)))]


def _busiest(result: Result, times: Times) -> Iterable[_Line]:
    for name, each in sorted(result.figures.machines.items(), key=lambda item: -item[1].load)[:5]:
        spans = ((times.span(duration), DECIMAL) for duration in (each.run_time, each.setup_time))
        yield [(name, NUMBER), (each.load, SHARE), *spans]


def _resource_use(result: Result, times: Times) -> Iterable[_Line]:
    """The busiest first. Like the machines' load, it counts from moment 0 until the plan finishes."""
    uses = uses_of(result.shop, result.plan)
    taken = {name: sum(use.amount * (use.end - use.begin) for use in own) for name, own in uses.items()}
    there = {name: each.availability.total(result.figures.makespan) for name, each in result.shop.resources.items()}
    loads = {name: taken[name] / there[name] if there[name] else 0.0 for name in uses}
    for name in sorted(loads, key=loads.__getitem__, reverse=True):
        yield [(name, NUMBER), (loads[name], SHARE), *((times.span(each[name]), DECIMAL) for each in (taken, there))]


def _shortages(result: Result, times: Times) -> list[_Line]:
    """By when they are needed: that is when the first sublot begins for which the supplies do not suffice."""

    def needed(demand: Demand) -> float:
        operations = sorted(result.plan.by_step[demand.order, demand.step], key=lambda op: op.setup_start)
        taken = zip(operations, accumulate(op.quantity * demand.per_unit for op in operations), strict=True)
        supplied = demand.units - demand.short + SMALLEST
        return next((op for op, units in taken if units > supplied), operations[-1]).setup_start

    short = [(needed(each), each) for each in result.shop.demands if each.short]
    return [
        [(each.component, NUMBER), (round(each.short, 3), NUMBER), (each.order, NUMBER), (times.moment(at), DECIMAL)]
        for at, each in sorted(short, key=lambda pair: pair[0])
    ]
