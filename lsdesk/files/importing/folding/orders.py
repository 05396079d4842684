"""Orders as ERP systems list them: with lines, priorities, parent orders, and what is left to make."""

from collections import Counter, defaultdict
from datetime import date, datetime, time
from typing import Any

from lsdesk.files.importing.choices import DETAIL, Choice
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key, squeezed
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.vocabulary import is_unused, read_title, said_in, word_list

_PRIORITY_WORDS = ("urgencies", "high", "normal", "low")
# Of the rows that repeat one order for each of its steps, the value that holds for the order.
_OVER_ITS_ROWS = {"release": min, "due": max, "material_ready": max, "remaining": max}


def once_each(block: Block, records: list[Record], report: Report) -> list[Record]:
    """An order or a product that is repeated on each row of its routing is one."""
    is_named, has_quantity = "order" in block.columns, "quantity" in block.columns
    is_listing = block.region.table != "routings" and not is_named and block.table == "orders"
    first: dict[tuple[str, ...], Record] = {}
    kept = []
    for record in records:
        values = record.values
        if values.keys() <= {"order", "product"} and not record.faults and (has_quantity or block.table != "orders"):
            continue
        earlier = first.setdefault(tuple(name_key(values.get(key, "")) for key in ("order", "product")), record)
        if earlier is record or is_listing or not _absorb(earlier, record):
            kept.append(record)
    if block.table == "orders" and has_quantity:
        identity = "order" if is_named else "product"
        kept = [record for record in kept if "quantity" in record.values or is_named]
        ordered = {name_key(record.values.get(identity, "")) for record in kept}
        names = dict.fromkeys(record.values[identity] for record in records if identity in record.values)
        if idle := [name for name in names if name_key(name) not in ordered]:
            report.note(block.region.sheet.name, f"no order was made for {quoted(idle)}, for want of a quantity.")
    return kept


def _absorb(earlier: Record, later: Record) -> bool:
    """False if they contradict each other."""
    merged = dict(earlier.values)
    for key, value in later.values.items():
        role = "remaining" if earlier.places.get("remaining") == earlier.places.get(key) else key
        if merged.setdefault(key, value) != value and key not in ("order", "product"):
            if role not in _OVER_ITS_ROWS or isinstance(value, str) or isinstance(merged[key], str):
                return False
            merged[key] = _OVER_ITS_ROWS[role](merged[key], value, key=_comparable)
    if not later.faults:
        earlier.values = merged
    return not later.faults


def _comparable(value: Any) -> tuple[bool, Any]:
    return isinstance(value, date), datetime.combine(value, time()) if type(value) is date else value


def complete_orders(draft: Draft) -> None:
    for block, records in draft.blocks.items():
        if block.table == "orders" and "quantity" not in block.columns:
            _doubt_single_pieces(draft, block)
            for record in records:
                record.values["quantity"] = 1
    _name_lines(draft)
    for _, records in draft.having("orders", "priority"):
        _weigh(records)
    for _, records in draft.having("orders", "material_ready"):
        for values in (record.values for record in records):
            moments = [values[key] for key in ("release", "material_ready") if key in values]
            if moments and not any(isinstance(each, str) for each in moments):
                values["release"] = max(moments, key=_comparable)
    for block, records in draft.having("orders", "feeds"):
        _check_parents(draft, block, records)


def _doubt_single_pieces(draft: Draft, block: Block) -> None:
    region, name = block.region, block.region.sheet.name
    taken = {place for other in draft.blocks if other.region is region for place in other.places}
    options = [
        option(f'"{title}"', Choice("column", "quantity", name, title))
        for place, title in region.titles.items()
        if place not in taken and not draft.choices.column_for(name, title) and block.has_figures(place, besides=(0, 1))
        if not (is_unused(title) or read_title(title).ranks or said_in(title) & word_list("time_words"))
    ]
    if options:
        options.append(option("Each job is one piece", Choice("constant", "1", name, "quantity")))
        draft.report.ask(Question(name, "which column gives the quantity?", tuple(options), name))
    else:
        draft.report.note(name, "no column gives a quantity, so each job is one piece.")


def keep_what_is_left(draft: Draft) -> None:
    """Of orders and purchase orders. It comes after a time for the whole order has been spread over all of it."""
    for block, records in draft.blocks.items():
        if block.table not in ("orders", "deliveries") or block.columns.keys().isdisjoint(("remaining", "shipped")):
            continue
        key = "remaining" if "remaining" in block.columns else "shipped"
        draft.report.is_quantity_remaining |= block.table == "orders" and key == "remaining"
        has_changed = False
        for values in (record.values for record in records):
            whole, shipped, done = values.get("quantity"), values.get("shipped", 0), values.get("done", 0)
            if is_number(left := values.get("remaining")):
                values.pop("done", None)
            elif is_number(whole) and is_number(shipped) and shipped:
                left = whole - shipped
                if is_number(done):
                    values["done"] = max(0, done - shipped)
            if is_number(left) and left != whole:
                values["quantity"], has_changed = max(0, left), True
        if has_changed:
            text = f'only what is left by "{block.title(key)}" is counted.'
            draft.ask(block, key, text, {key: "Count what is left", DETAIL: "Count all of it"}, is_open=False)


def name_orders(draft: Draft) -> None:
    unnamed = [record for record in draft.tables["orders"] if "order" not in record.places]
    if unnamed:
        draft.report.note(unnamed[0].sheet.name, "no column names the orders, so each is named after its product.")
    counts: Counter[str] = Counter()
    for record in unnamed:
        product = record.values.get("product", f"Row {record.row}")
        counts[product] += 1
        name = product if counts[product] == 1 else f"{product} ({counts[product]})"
        record.values = {"order": name, **record.values}


def _name_lines(draft: Draft) -> None:
    """An order for several products is an order for each. One with the same product twice stays an error."""
    orders = [record for record in draft.tables["orders"] if "order" in record.values and not record.sheet.is_ours]
    if len({record.values["order"] for record in orders}) == len(orders):
        return
    products: dict[str, list[str]] = defaultdict(list)
    for record in orders:
        products[record.values["order"]].append(name_key(record.values.get("product", "")))
    split = {name for name, each in products.items() if 1 < len(each) == len(set(each) - {""})}
    lines = [record for record in (*orders, *draft.tables["routings"]) if record.values.get("order") in split]
    for record in lines:
        record.values["order"] += f"/{record.values.get('product')}"
    if lines:
        message = f'an order for several products became an order for each, such as "{lines[0].values["order"]}".'
        draft.report.note(lines[0].sheet.name, message)


def _weigh(records: list[Record]) -> None:
    """The lowest priority weighs 1, and each step up adds 1."""
    ranks = {text: _rank(text) for text in {record.values.get("priority", "") for record in records} - {""}}
    lowest = max((rank for rank in ranks.values() if rank is not None), default=0)
    for record in records:
        if (rank := ranks.get(text := record.values.get("priority", ""))) is not None:
            record.values["weight"] = lowest + 1 - rank
        elif text:
            message = f'"{text}" is not a priority. Type a number, or a word such as High or Low.'
            record.faults = (record.faults or {}) | {"priority": message}


def _rank(text: str) -> float | None:
    if text.split()[0].isdecimal():
        return int(text.split()[0])
    return next((rank for rank, name in enumerate(_PRIORITY_WORDS, 1) if squeezed(text) in word_list(name)), None)


def _check_parents(draft: Draft, block: Block, records: list[Record]) -> None:
    """A bare "Parent" may be a part or a customer."""
    if draft.is_meant(block, "feeds"):
        return
    names = {name_key(row.get("order", "")) for row in draft.rows("orders")}
    parents = {name_key(record.values["feeds"]) for record in records if "feeds" in record.values}
    if read_title(block.title("feeds")).ranks.get("feeds", 0) >= 1 and names.isdisjoint(parents):
        draft.release(block, "feeds")
    for values in (record.values for record in records):
        if values.get("feeds") in (values.get("order"), "0"):
            values.pop("feeds", None)
