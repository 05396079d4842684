"""The order in which blocks of records become the problem's tables."""

from lsdesk.files.importing.completion import complete_machines, mention_effects
from lsdesk.files.importing.folding import calendars, crews, machines, material, names, orders, progress, shifts
from lsdesk.files.importing.folding.alternatives import one_machine_a_row
from lsdesk.files.importing.folding.draft import Draft
from lsdesk.files.importing.folding.order_routings import fold_order_times, one_routing_a_product
from lsdesk.files.importing.folding.steps import add_setups, complete_routings
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.records import Record
from lsdesk.model.bookings import merged_bookings


def add_block(draft: Draft, block: Block, records: list[Record]) -> None:
    if block.is_supplement:
        draft.blocks[block] = records
        add_setups(draft.tables["routings"], records)
        return
    match block.table:
        case "orders" | "products" if block.is_aside:
            records = orders.once_each(block, records, draft.report)
        case "routings":
            records = complete_routings(draft, block, records)
        case "components":
            records = material.complete_bill(block, records)
        case "shifts":
            records = shifts.one_shift_a_row(draft, block, records)
        case "downtime" | "overtime":
            calendars.complete_spans(draft, block, records)
    mention_effects(draft, block, records)
    draft.blocks[block] = records
    earlier = draft.tables[block.table]
    draft.tables[block.table] = _merged(earlier, records) if block.table == "bookings" else earlier + records


def _merged(earlier: list[Record], later: list[Record]) -> list[Record]:
    """Two exports of bookings may overlap."""
    by_row = {id(record.values): record for record in (*earlier, *later)}
    rows = merged_bookings([each.values for each in earlier], [each.values for each in later]) if earlier else None
    return later if rows is None else [by_row[id(row)] for row in rows]


def assemble(draft: Draft) -> None:
    tables = draft.tables
    names.unify_definitions(tables)
    orders.complete_orders(draft)
    fold_order_times(draft)
    orders.keep_what_is_left(draft)
    material.fold_yields(draft)
    progress.report_steps(draft)
    one_routing_a_product(draft)

    machines.check_listed(draft)
    tables["routings"] = one_machine_a_row(tables, draft.report)
    if not draft.base.rows("machines"):
        complete_machines(tables, draft.report)
    if any("step" in block.fixed for block in draft.blocks):
        tables["routings"].sort(key=lambda record: record.row)
    machines.fold_kinds(draft)
    crews.list_resources(draft)
    shifts.take_breaks(draft)
    calendars.complete_calendars(draft)
    calendars.complete_absences(draft)
    material.fold_stock(draft)
    material.keep_what_is_used(draft)

    names.match_references(tables, draft.base)
    orders.name_orders(draft)
    progress.match_steps(draft)
    crews.fold_needs(draft)
    material.fold_product_scrap(draft)
    progress.report_orders(draft)
