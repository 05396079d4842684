"""Tables that stand on a sheet which is mainly another: orders among routings, or shifts among machines."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from lsdesk.files.importing.choices import DETAIL, SKIP, Choice
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.candidates import Selection
from lsdesk.files.importing.layout.helper_columns import check_helpers
from lsdesk.files.importing.layout.mapping import Columns, Titles, map_columns, missing_columns
from lsdesk.files.importing.layout.matrix import demand_blocks, due_dates_on_top
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import is_among, read_title, said_in, word_list


def add_asides(found: Selection, needs_orders: bool) -> None:
    if not found.of("components"):
        found.blocks += filter(None, [_bill(found, host) for host in found.of("routings") if host.has_components])
    if not found.of("orders"):
        _add_demand_by_date(found)
    if not found.of("orders"):
        found.blocks += list(_orders(found, needs_orders))
    if not found.of("products"):
        found.blocks += islice(_products(found), 1)
    if not found.of("shifts"):
        found.blocks += filter(None, [_shifts(found, host) for host in found.of("machines")])


def _add_demand_by_date(found: Selection) -> None:
    """Unless the sheet's name says so, its numbers may as well be stock, output or a load."""
    for region in [each for each in found.regions if not found.is_used(each)]:
        days, product = due_dates_on_top(region), found.columns(region, "orders").get("product")
        if not days or product is None or found.choices.table_for(region.sheet.name) not in (None, "orders"):
            continue
        if found.is_named(region, "orders"):
            found.blocks += demand_blocks(region, product, days, found.report)
        else:
            tables = {SKIP: "Do not use it", "orders": "They are quantities that are due then"}
            found.report.ask(region.sheet_question("the numbers under its dates are not used.", tables, is_open=False))


def _hosts(found: Selection) -> list[Block]:
    """One for each region that lists products. Routings come last."""
    listing = (each for each in reversed(found.blocks) if each.table in ("routings", "orders", "products"))
    hosts = {each.region: each for each in listing if "product" in each.columns}
    return sorted(hosts.values(), key=lambda host: host.table == "routings")


def _spare_columns(found: Selection, host: Block, table: str) -> Columns:
    region, product = host.region, host.columns["product"]
    taken = {place for block in found.blocks if block.region is region for place in block.columns.values()}
    titles = {place: title for place, title in region.titles.items() if place not in taken or place == product}
    columns = map_columns(table, region.sheet.name, titles, found.choices, forgiving=True)
    return {key: place for key, place in columns.items() if place not in taken} | {"product": product}


def _aside(found: Selection, host: Block, table: str, columns: Columns) -> Block:
    rows = data_rows(host.region, table, columns, found.report) if host.fixed else host.all_rows or host.rows
    aside = Block(host.region, table, columns, rows, is_aside=True)
    check_helpers(aside, found.choices)
    return aside


def _orders(found: Selection, needs_orders: bool) -> Iterator[Block]:
    """The first that there are, and those of every further list of orders with their steps."""
    has_some = False
    for host in _hosts(found):
        columns = _spare_columns(found, host, "orders")
        if host.table == "products":
            columns.pop("weight", None)  # of a product, it is kilograms
        if host.order_place is not None and host.order_place != columns["product"]:
            columns["order"] = host.order_place
        names = (re.sub(r"\d", "", as_text(cell)) for cell in host.cells(columns["product"])[:1])
        are_jobs = host.order_place is not None or (
            host.is_matrix and any(is_among(name, "job_names") for name in names)
        )
        is_wanted = "quantity" in columns or (are_jobs and needs_orders and not found.best("orders"))
        if is_wanted and (not has_some or host.order_place is not None):
            has_some = True
            yield _aside(found, host, "orders", columns)


def _products(found: Selection) -> Iterator[Block]:
    for host in _hosts(found):
        columns = _spare_columns(found, host, "products")
        if "family" in columns and not found.means(host.region, columns["family"], "family"):
            del columns["family"]  # a work centre
        if len(columns) > 1:
            yield _aside(found, host, "products", columns)


def _bill(found: Selection, host: Block) -> Block | None:
    """Only where each component has one quantity. One that differs from order to order is the order's total."""
    columns = _spare_columns(found, host, "components")
    if not {"component", "quantity"} <= columns.keys():
        return None
    concepts = read_title(host.region.titles[columns["quantity"]]).ranks
    if "line_quantity" in concepts and host.order_place is None:
        columns |= {key: place for key, place in host.columns.items() if key == "base_quantity"}
    elif "per_unit" not in concepts:
        return None
    elif "step" in host.columns and len(host.all_rows) == len(host.rows):
        columns["step"] = host.columns["step"]
    amounts = defaultdict(set)
    for _, cells in host.all_rows:
        amounts[tuple(cells.get(columns.get(key, -1)) for key in ("product", "component", "step"))].add(
            cells.get(columns["quantity"])
        )
    return _aside(found, host, "components", columns) if all(len(each) == 1 for each in amounts.values()) else None


def _shifts(found: Selection, host: Block) -> Block | None:
    """Each machine's own hours, in its row or in several."""
    region, machine = host.region, host.columns["machine"]
    titles = {place: title for place, title in region.titles.items() if place not in host.columns.values()}
    columns = map_columns("shifts", region.sheet.name, titles, found.choices)
    if region.sheet.is_ours:
        return None
    is_chosen = "hours" in columns and found.choices.column_for(region.sheet.name, titles[columns["hours"]])
    if missing_columns("shifts", columns) or ("hours" in columns and not is_chosen):
        _offer_hours(found, host, titles)
        return None
    timed = replace(region, rows=[row for row in host.rows if not row[1].keys().isdisjoint(columns.values())])
    columns["calendar"] = machine
    aside = Block(region, "shifts", columns, data_rows(timed, "shifts", columns, Report()), is_aside=True)
    check_helpers(aside, found.choices)
    first_rows = {cells[machine]: number for number, cells in reversed(host.rows) if machine in cells}
    host.rows = [row for row in host.rows if row[0] == first_rows.get(row[1].get(machine, ""))]
    host.columns.pop("calendar", None)
    return aside


def is_per_week(title: str) -> bool:
    return not said_in(title).isdisjoint(word_list("weekly"))


def _offer_hours(found: Selection, host: Block, titles: Titles) -> None:
    """Hours a day or a week do not say when a machine works, but round the clock is surely further off."""
    sheet = host.region.sheet.name
    for place, title in titles.items():
        said, whole = said_in(title), 168 if is_per_week(title) else 24
        is_hours = not said.isdisjoint(word_list("hours")) and host.has_figures(place, besides=(0, whole))
        if not is_hours or found.choices.column_for(sheet, title):
            continue
        text = f'"{title}" is not planned with: there are no shifts, so the machines work round the clock.'
        hours = Choice("column", "hours", sheet, title)
        options = (
            option("Do not plan with it", hours._replace(value=DETAIL)),
            option("Work them from Monday to Friday", hours, Choice("constant", "Mon-Fri", sheet, "day")),
            option("Work them on all days", hours),
        )
        if is_per_week(title) or not said.isdisjoint(word_list("daily")):
            found.report.ask(Question(host.region.heading(place), text, options, sheet, title, is_open=False))
        elif not said.isdisjoint(word_list("per_shift")):
            found.report.note(host.region.heading(place), f"{text} Add the shifts under Calendar.")
