"""Deciding which regions make up the problem."""

import re
from itertools import islice

from lsdesk.files.importing.choices import SKIP, Choice, Choices
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.layout.asides import add_asides
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.by_content import drop_false_titles, names_in, names_under
from lsdesk.files.importing.layout.candidates import Selection
from lsdesk.files.importing.layout.heads import head_count_blocks
from lsdesk.files.importing.layout.helper_columns import has_date
from lsdesk.files.importing.layout.kinds import DECLARED, is_newer
from lsdesk.files.importing.layout.mapping import TELLING, Columns, columns_of, missing_columns
from lsdesk.files.importing.layout.other_routings import add_other_routings, add_routings_by_content
from lsdesk.files.importing.layout.own_layout import is_own_layout
from lsdesk.files.importing.layout.qualifiers import fold_qualifiers
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.setups_apart import setup_blocks
from lsdesk.files.importing.layout.stated_units import caption_units, unit_columns
from lsdesk.files.importing.layout.statuses import leave_out_closed
from lsdesk.files.importing.parsing.words import words
from lsdesk.files.importing.questions import Option, Question, option
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import read_title, said_in, table_named, word_list
from lsdesk.model.columns import Kind

_MOST_WAYS = 8
_NEEDED = {"routings": "a product, a machine and a time", "orders": "a product and a quantity"}
_PER_PERIOD = re.compile(r"(/|\b(per|pro|je|par|por) )\s*[^\W\d]|%", re.IGNORECASE)


def select_blocks(regions: list[Region], choices: Choices, report: Report, *, needs_routings: bool) -> list[Block]:
    found = Selection([each for each in regions if each.table not in ("settings", SKIP)], choices, report)
    blocks = _select(found, needs_routings)
    used = {block.region for block in blocks}
    notes = [
        row
        for each in regions
        if each.table is None and each not in used
        for row in islice(each.sheet.rows.items(), 50)
    ]
    has_settings = any(region.table == "settings" for region in regions)
    leave_out_closed(blocks, choices, report)
    for block in blocks:
        block.unit_columns = unit_columns(block, choices)
        block.caption_units = caption_units(block, [] if has_settings else [row for row in notes if len(row[1]) == 1])
        if not block.region.sheet.is_ours and not block.fixed:
            taken = {place for other in blocks if other.region is block.region for place in other.columns.values()}
            fold_qualifiers(block, taken, choices, report)
    return blocks


def _select(found: Selection, needs_routings: bool) -> list[Block]:
    for table in TELLING:
        for region in found.best(table):
            _add_list(found, region, table)
    if not found.of("orders"):
        _find_other_orders(found)
    if needs_routings and not found.of("routings"):
        add_routings_by_content(found)
        _claim_near_misses(found, "routings", "product", "step", "machine")
    _cross_check(found)
    _add_changeover_matrix(found)
    add_other_routings(found, needs_routings)
    if needs_routings and not found.of("orders"):
        _add_jobs(found)
    add_asides(found, needs_routings)
    if needs_routings:
        _claim_near_misses(found, "routings", "step", "unit_time")
        _claim_near_misses(found, "orders", "order", "product")
    _refuse_what_is_missing(found, needs_routings)
    for block in found.of("orders"):
        if table_named(block.region.sheet.name)[0] != "orders":
            is_shared = sum(other.region is block.region for other in found.blocks) > 1
            found.inspector(block.region, block.columns).drop_false_order_names(lists_products=is_shared)
    machines = names_in(found.of("machines"), "machine", "group")
    return [*found.blocks, *setup_blocks(found.blocks, found.regions, machines, found.choices, found.report)]


def _add_list(found: Selection, region: Region, table: str) -> None:
    columns = found.columns(region, table)
    if table == "resources" and not region.sheet.is_ours and _add_other_resources(found, region, columns):
        return
    if missing_columns(table, columns) or found.is_matrix(region):
        return
    if table == "downtime" and not region.sheet.is_ours and _is_daily(region, columns):
        region.table = "breaks"
    elif table == "downtime" and not found.is_named(region, table):
        tables = {"downtime": "Downtime", "overtime": "Overtime", "shifts": "Working hours", SKIP: "Do not use it"}
        found.report.ask(region.sheet_question("what are the times on this sheet?", tables))
    elif table == "orders" and _are_purchases(found, region, columns):
        region.table = "deliveries"
    elif table == "machines" and not _lists_machines(found, region, columns):
        region.table = None
    elif table != "products" or len(columns) > 1 or found.is_named(region, table):
        found.add(region, table, columns)


def _find_other_orders(found: Selection) -> None:
    """The best may have been purchase orders, and a "Delivery schedule" for what is made here is an order list."""
    routed = names_in(found.of("routings"), "product") - names_in(found.of("components"), "component")
    for block in found.of("deliveries") if not found.best("orders") else ():
        name = block.region.sheet.name
        is_meant = found.choices.table_for(name) or block.region.sheet.is_ours or said_in(name) & word_list("aside")
        if not is_meant and routed & names_in([block], "product"):
            found.blocks.remove(block)
            block.region.table = "orders"
    for region in found.best("orders"):
        _add_list(found, region, "orders")


def _are_purchases(found: Selection, region: Region, columns: Columns) -> bool:
    """Orders with a supplier, for things that nothing here makes."""
    if found.choices.table_for(region.sheet.name) or not any(
        found.means(region, each, "supplier") for each in region.titles
    ):
        return False
    routed = names_in(found.of("routings"), "product")
    return bool(routed) and routed.isdisjoint(names_under(region.rows, columns["product"]))


def _is_daily(region: Region, columns: Columns) -> bool:
    """Stops that have a time of day and no date."""
    cells = Block(region, "downtime", columns, region.rows).cells(columns.get("from", -1))
    is_clock = [":" in as_text(cell) and not has_date(cell) and len(as_text(cell)) <= len("00:00:00") for cell in cells]
    return "date" not in columns and bool(cells) and all(is_clock)


def _lists_machines(found: Selection, region: Region, columns: Columns) -> bool:
    """A sheet on something else may name a machine in each row, or name only a few."""
    if found.is_named(region, "machines") and (
        table_named(region.sheet.name)[1] or found.choices.table_for(region.sheet.name)
    ):
        return True
    names = names_in([Block(region, "machines", columns, region.rows)], "machine", "group")
    routed = names_in(found.of("routings"), "machine")
    is_complete = found.is_named(region, "machines") or not names & routed or 2 * len(names & routed) > len(routed)
    return is_complete and 2 * len(names) >= len(region.rows)


def _add_other_resources(found: Selection, region: Region, columns: Columns) -> bool:
    """True if they are machines after all, or crews with a column for each shift."""
    name, listed = region.sheet.name, names_under(region.rows, columns.get("resource", -1))
    may_be_machines = "resources" in words(name) and not found.choices.table_for(name)
    if may_be_machines and listed & names_in(found.of("routings"), "machine"):
        region.table = "machines"
        found.add(region, "machines", found.columns(region, "machines"))
        return True
    places = ((block, block.columns.get(key, -1)) for block in found.of("shifts") for key in ("shift", "calendar"))
    shifts = (as_text(cell) for block, place in places for cell in block.cells(place))
    heads = list(head_count_blocks(region, shifts, found.choices, found.report))
    found.blocks += heads
    return bool(heads)


def _add_jobs(found: Selection) -> None:
    """Orders with no quantity."""
    routed = names_in(found.of("routings"), "product")
    for region in found.best("orders") or [each for each in found.regions if each.table in (None, "products")]:
        columns = found.columns(region, "orders")
        if "order" in columns and (region.table == "orders" or found.means(region, columns["order"], "order")):
            found.inspector(region, columns).follow_names("product", routed)
            if routed & names_under(region.rows, columns["product"]):
                region.table, found.blocks = "orders", [each for each in found.blocks if each.region is not region]
                found.add(region, "orders", columns)
                return


def _claim_near_misses(found: Selection, table: str, *keys: str) -> None:
    """A sheet with most of a table's titles is meant as that table, so that what it lacks is named."""
    used = {block.region for block in found.blocks}
    for region in [] if found.of(table) or found.best(table) else found.regions:
        if (
            region.table in (None, "products")
            and region not in used
            and (columns := found.columns(region, table)).keys() >= set(keys)
            and (table != "orders" or found.means(region, columns["order"], "order"))
        ):
            region.table = table


def _cross_check(found: Selection) -> None:
    machines, products = (names_in(found.of("routings"), key) for key in ("machine", "product"))
    for region in [] if found.of("machines") else found.best("machines"):
        columns = {"machine": min(region.titles)}
        drop_false_titles(region, machines)
        found.add(region, "machines", columns)
    for block in [each for each in found.blocks if not each.region.sheet.is_ours]:
        inspector = found.inspector(block.region, block.columns)
        inspector.drop_vague_columns()
        inspector.drop_false_friends(DECLARED[block.table])
        if block.table == "machines":
            inspector.follow_names("machine", machines)
            if len(found.of("machines")) == 1:
                inspector.prefer_work_centres(machines)
            _drop_false_limits(found, block)
        elif block.table in ("orders", "products"):
            inspector.follow_names("product", products)


def _drop_false_limits(found: Selection, block: Block) -> None:
    columns = block.columns
    if (
        "calendar" in columns
        and not found.of("shifts")
        and read_title(block.title("calendar")).ranks.get("calendar", 0) >= 1
    ):
        del columns["calendar"]  # "Shifts" with no shifts to refer to is their number
    if "capacity" in columns and _PER_PERIOD.search(block.title("capacity")):
        del columns["capacity"]  # hours a day are no limit for the whole plan


def _add_changeover_matrix(found: Selection) -> None:
    for region in found.regions:
        is_named = "changeovers" in (region.table, table_named(region.sheet.name)[0])
        if is_named and not found.of("changeovers") and matrix.is_square(region):
            found.blocks += matrix.changeover_blocks(region, found.report)


def _refuse_what_is_missing(found: Selection, needs_routings: bool) -> None:
    for table in TELLING:
        for region in (each for each in found.best(table) if not found.is_used(each)):
            _refuse(found, region, table)
    for table, columns in _NEEDED.items():
        if needs_routings and found.regions and not found.of(table) and not found.best(table):
            message = f"no sheet was found to have the {table}, which need {columns} in each row."
            found.report.refuse(DECLARED[table].title, message, f'If one has, name it with --sheet "NAME={table}".')


def _refuse(found: Selection, region: Region, table: str) -> None:
    """A table that lacks a column would otherwise be missing from the plan."""
    columns = found.columns(region, table)
    titles = quoted(list(region.titles.values()))
    name, missing = region.sheet.name, missing_columns(table, columns) if region.rows else []
    is_own = is_own_layout(table, name, region.titles) if is_newer(table) else len(columns) > 1
    is_meant = table in ("orders", "routings") or is_own or found.choices.table_for(name)
    for key in missing:
        lack = f'no column was found for "{columns_of(table)[key].title}" among {titles}.'
        if not is_meant:
            found.report.note(name, f"it is not read as {DECLARED[table].title.lower()}: {lack}")
            break
        found.report.ask(Question(name, lack, _ways_to_fill(found, region, table, key), name))


def _ways_to_fill(found: Selection, region: Region, table: str, key: str) -> tuple[Option, ...]:
    name, taken = region.sheet.name, found.columns(region, table).values()
    probe, kind = Block(region, table, {}, region.rows), columns_of(table)[key].kind
    ways = [
        option(f'"{title}"', Choice("column", key, name, title))
        for place, title in region.titles.items()
        if place not in taken and not found.choices.column_for(name, title) and probe.cells(place)
        if kind not in (Kind.NUMBER, Kind.DURATION) or probe.has_figures(place)
    ][:_MOST_WAYS]
    if key == "quantity":
        ways.append(option("One piece for each row", Choice("constant", "1", name, key)))
    return *ways, option("Do not use the sheet", Choice("sheet", SKIP, name))
