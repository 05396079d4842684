"""Routings that are written out for each order, with times that may be for the whole of it."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache
from statistics import median

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.folding.operations import add, divide
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.kinds import helpers_of
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import quoted
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import read_title, said_in, word_list

_PER_PIECE, _PER_ORDER = {"unit_time": "For one piece"}, {"order_time": "For the whole order"}
_ROUNDING = 0.01  # an export rounds an order's hours
_TOO_SHORT_FOR_AN_ORDER = 15  # minutes
_NOT_COMPARED = helpers_of("routings") - {"tool", "crew", "setter"} | {"order", "product"}

QuantityOf = Callable[[Record], float | None]


def fold_order_times(draft: Draft) -> None:
    for block, records in draft.blocks.items():
        if block.table != "routings" or block.is_supplement or block.is_matrix:
            continue
        if _is_vague(draft, block):
            is_flat = any(other.region is block.region and other.table == "orders" for other in draft.blocks)
            if is_flat or (records and "order" in records[0].values):
                _settle_basis(draft, block, records)
            else:
                _doubt_base_quantity(draft, block)
        if "order_time" in block.columns:
            _spread(draft, block, records)
            _insist_on_a_unit(draft, block)


def one_routing_a_product(draft: Draft) -> None:
    """An order whose routing differs from its product's gets a product of its own."""
    routes: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in draft.tables["routings"]:
        if "order" in record.values and "product" in record.values:
            routes[record.values["product"]][record.values["order"]].append(record)
    repeated: set[Record] = set()
    variants: dict[tuple[str, str], str] = {}
    for product, by_order in routes.items():
        known: dict[Hashable, str] = {}
        for order, records in sorted(by_order.items(), key=lambda item: -len(item[1])) if len(by_order) > 1 else ():
            signature = frozenset(map(_signature, records))
            if signature in known:
                repeated.update(record for record in records if not record.faults)
            name = known.setdefault(signature, f"{product} ({order})" if known else product)
            if name != product:
                variants[name_key(order), name_key(product)] = name
                for record in records:
                    record.values["product"] = name
    draft.tables["routings"] = [record for record in draft.tables["routings"] if record not in repeated]
    if variants:
        _refer_to(variants, draft)


def _signature(record: Record) -> Hashable:
    values = ((key, value) for key, value in record.values.items() if key not in _NOT_COMPARED)
    return frozenset((key, f"{value:.4g}" if is_number(value) else str(value)) for key, value in values if value)


def _refer_to(variants: dict[tuple[str, str], str], draft: Draft) -> None:
    of_product: dict[str, dict[str, None]] = defaultdict(dict)
    for values in (record.values for record in draft.tables["orders"]):
        product = name_key(values.get("product", ""))
        if name := variants.get((name_key(values.get("order", "")), product)):
            values["product"], of_product[product][name] = name, None
    steps = {(each.values.get("product"), each.values.get("step")) for each in draft.tables["routings"]}
    for table in ("products", "components"):
        draft.tables[table] += [
            replace(record, values={**record.values, "product": name, "on_hand": None})
            for record in draft.tables[table]
            for name in of_product.get(name_key(record.values.get("product", "")), ())
            if "step" not in record.values or (name, record.values["step"]) in steps
        ]
    names = list(dict.fromkeys(variants.values()))
    message = f"orders with steps or times of their own got a product of their own: {quoted(names)}."
    draft.report.note(draft.tables["routings"][0].sheet.name, message)


def _is_vague(draft: Draft, block: Block) -> bool:
    """Beside a quantity, a "Run time" may as well be for all of the pieces."""
    if "unit_time" not in block.columns or "base_quantity" in block.columns or draft.is_chosen(block, "unit_time"):
        return False
    title, sheet = block.title("unit_time"), block.region.sheet
    ranks, units = read_title(title, forgiving=True).ranks, block.unit_columns.get("unit_time", -1)
    stated = [title, draft.choices.unit_for(sheet.name, title) or "", block.caption_units.get("unit_time", "")]
    stated += (as_text(cells[units]) for _, cells in block.rows[:50] if units in cells)
    is_per_piece = any("/" in text or not word_list("per_piece").isdisjoint(said_in(text)) for text in stated)
    return not (is_per_piece or sheet.is_ours or "rate" in ranks or ranks.get("unit_time", 1) < 1)


def _settle_basis(draft: Draft, block: Block, records: list[Record]) -> None:
    quantity_of = _quantities(draft)
    times: dict[Hashable, dict[float, float]] = defaultdict(dict)  # of one operation, by the quantity
    for record in records:
        if (quantity := quantity_of(record)) and is_number(time := record.values.get("unit_time")) and time:
            times[tuple(map(record.values.get, ("product", "step", "machine")))][quantity] = time
    if all(each.keys() == {1} for each in times.values()):
        return
    pairs = [(min(each.items()), max(each.items())) for each in times.values() if len(each) > 1]
    equal = sum(one[1] == other[1] for one, other in pairs)
    in_step = sum(math.isclose(one[1] / one[0], other[1] / other[0], rel_tol=_ROUNDING) for one, other in pairs)
    title, usual = block.title("unit_time"), median(time for each in times.values() for time in each.values())
    if in_step > max(equal, len(pairs) / 2):
        text = f'"{title}" grows with the quantity, so it was read as the time for the whole order.'
        draft.ask(block, "unit_time", text, _PER_ORDER | _PER_PIECE, is_open=False)
        block.columns["order_time"] = block.columns["unit_time"]
        for values in (record.values for record in records if is_number(record.values.get("unit_time"))):
            values["order_time"], values["unit_time"] = values["unit_time"], 0
    elif equal > len(pairs) / 2 or draft.minutes(usual) < _TOO_SHORT_FOR_AN_ORDER:
        text = f'"{title}" was read as the time for one piece.'
        draft.ask(block, "unit_time", text, _PER_PIECE | _PER_ORDER, is_open=False)
    else:
        draft.ask(block, "unit_time", f'is "{title}" for one piece or for the whole order?', _PER_PIECE | _PER_ORDER)


def _doubt_base_quantity(draft: Draft, block: Block) -> None:
    region = block.region
    for place, title in region.titles.items():
        is_free = place not in block.columns.values() and not draft.choices.column_for(region.sheet.name, title)
        if is_free and read_title(title).ranks.keys() & {"quantity"} and block.has_figures(place, besides=(0, 1)):
            text = f'is "{block.title("unit_time")}" for one piece, or for as many as "{title}" says?'
            meanings = {DETAIL: "For one piece", "base_quantity": f'For "{title}" pieces'}
            draft.report.ask(region.question(place, text, meanings))


def _spread(draft: Draft, block: Block, records: list[Record]) -> None:
    """Over the order's pieces. Where no one order is meant, it is paid whatever the quantity."""
    quantity_of, are_fixed = _quantities(draft), False
    for record in records:
        share = {"time": record.values.get("order_time")}
        if quantity := quantity_of(record):
            divide(share, "time", quantity)
            add(record.values, "unit_time", share["time"])
        else:
            add(record.values, "sublot_time", share["time"])
            are_fixed |= quantity is None and bool(share["time"])
    if are_fixed:
        message = "where no one order gives the quantity, each sublot takes this time."
        draft.report.note(block.heading("order_time"), message)


def _insist_on_a_unit(draft: Draft, block: Block) -> None:
    """A whole order's time is as often in hours as in minutes."""
    for question in [each for each in draft.report.asked if each.place == block.heading("order_time")]:
        if not question.is_open and question.options[0].choices[0].kind == "unit":
            text = f'in which unit is "{block.title("order_time")}"?'
            draft.report.revise(question, replace(question, text=text, is_open=True))


def _quantities(draft: Draft) -> QuantityOf:
    """Of the order that a routing row is for: the one in its row, the one that it names, or its product's only one."""
    found: dict[Hashable, set[float]] = defaultdict(set)

    key_of = cache(name_key)

    def keys(record: Record) -> tuple[Hashable, ...]:
        product = key_of(record.values.get("product", ""))
        return (record.sheet.name, record.row), (key_of(record.values.get("order", "")), product), product

    for record in draft.tables["orders"]:
        for key in keys(record) if is_number(record.values.get("quantity")) else ():
            found[key].add(record.values["quantity"])
    return lambda record: next((min(found[key]) for key in keys(record) if len(found.get(key, ())) == 1), None)
