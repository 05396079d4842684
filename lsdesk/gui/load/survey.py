"""Working out what the page shows, away from the window's thread, and saying it in words."""

import math
from enum import StrEnum
from typing import NamedTuple

from lsdesk.model.clock import Clock
from lsdesk.model.errors import DataError
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_number, format_share, format_some
from lsdesk.model.workload.backward import required_work
from lsdesk.model.workload.periods import Length
from lsdesk.model.workload.providers import Kind
from lsdesk.model.workload.table import OVERDUE, UNDATED, Workload
from lsdesk.model.workload.work import planned_work


class Basis(StrEnum):
    PLAN = "As planned"
    DUE_DATES = "To meet the due dates"


class Survey(NamedTuple):
    basis: Basis
    sentence: str
    is_alarming: bool = False
    workload: Workload | None = None
    shop: Shop | None = None  # of the data as it is now, if that is valid
    result: Result | None = None  # if it is a plan for that data


def survey(
    problem: Problem, result: Result | None, is_out_of_date: bool, basis: Basis, length: Length | None
) -> Survey:
    current = None if is_out_of_date else result
    try:
        shop = current.shop if current else checked_shop(problem)
    except DataError:
        shop = None
    if result and basis is Basis.PLAN:
        workload = Workload(result.shop, planned_work(result.shop, result.plan), length)
        warning = "This plan is out of date: the data has changed since. " * is_out_of_date
        return Survey(basis, warning + _busiest(workload), is_out_of_date, workload, shop, current)
    if shop is None:
        return Survey(Basis.DUE_DATES, "The load shows here once the problems in the data are fixed.")
    workload = Workload(shop, required_work(shop), length)
    shortfall = _shortfall(workload)
    return Survey(Basis.DUE_DATES, shortfall or _enough(workload), bool(shortfall), workload, shop, current)


def in_hours(clock: Clock, time: float) -> float:
    return time * clock.unit_seconds / 3600


def format_hours(clock: Clock, time: float, *, is_fine: bool = False) -> str:
    """Without the unit, to two digits or in whole hours. A fine figure has at least one decimal."""
    hours = in_hours(clock, time)
    return format_number(hours, max(int(is_fine), 1 - math.floor(math.log10(max(hours, 1e-4)))))


def cell_in_words(workload: Workload, row: int, column: int) -> str:
    clock, (needed, available, is_over) = workload.shop.clock, workload.cell(row, column)
    place = f"{workload.providers[row].name}, {workload.columns[column].title}"
    text = f"{place}: {format_hours(clock, needed, is_fine=True)} h needed"
    if available is not None:
        text += (
            ", no limit" if available == math.inf else f", {format_hours(clock, available, is_fine=True)} h available"
        )
        text += f", {format_hours(clock, needed - available)} h over" if is_over else ""
    orders = [f"{name} ({format_hours(clock, time)} h)" for name, time in workload.orders_in(row, column).items()]
    return f"{text}. For {format_some(orders, 5)}." if orders else f"{text}."


def _busiest(workload: Workload) -> str:
    clock, cells = workload.shop.clock, [workload.cell(row, 0) for row in range(len(workload.providers))]
    parts = []
    for kind, noun in zip(Kind, ("work centre", "crew", "tool"), strict=True):
        own = [(x, cell) for x, cell in zip(workload.providers, cells, strict=True) if x.kind is kind and cell.needed]
        shares = {x.name: cell.needed / cell.available for x, cell in own if cell.available}
        if any(shares.values()):
            name = max(shares, key=shares.__getitem__)
            parts.append(f"{noun} {name}, at {format_share(shares[name])}")
        elif own and kind is Kind.CENTRE:
            provider, cell = max(own, key=lambda each: each[1].needed)
            parts.append(f"{noun} {provider.name}, with {format_hours(clock, cell.needed)} h")
    return f"Busiest: {'; '.join(parts)}." if parts else "No work is left."


def _shortfall(workload: Workload) -> str:
    if not (shortfalls := workload.shortfalls()):
        return ""
    (provider, time, period), *others = shortfalls
    also = f" Also short: {format_some([each.provider.name for each in others])}." if others else ""
    lacks = f"{provider.name} is about {format_hours(workload.shop.clock, time)} h short"
    return f"Even if it works ahead, {lacks} by the end of {period.title.replace('Week of', 'the week of')}.{also}"


def _enough(workload: Workload) -> str:
    titles = [column.title for column in workload.columns]
    if UNDATED in titles and all(order.due is None for order in workload.shop.orders_to_make):
        return f"No order has a due date, so only the totals are known. {_busiest(workload)}"
    if OVERDUE in titles:
        return f"Some work should have been done already. {_busiest(workload)}"
    peaks = [workload.providers[row].name for row in workload.overloaded()]
    ahead = f"There are enough hours if {format_some(peaks)} can work ahead of the peaks (▲). " if peaks else ""
    return ahead + _busiest(workload)
