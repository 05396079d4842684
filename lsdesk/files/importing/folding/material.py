"""Bills, stock, purchase orders and a product's scrap."""

from collections import defaultdict

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.folding.operations import add, divide
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import quoted
from lsdesk.model.routes import feeders_by_step


def complete_bill(block: Block, records: list[Record]) -> list[Record]:
    if "product" not in block.columns:
        records = _by_level(records)
    for values in (record.values for record in records if not record.sheet.is_ours):
        divide(values, "quantity", values.get("base_quantity"))
        if is_number(scrap := values.get("scrap")) and is_number(quantity := values.get("quantity", 1)):
            values["quantity"] = round(quantity * (1 + scrap), 12)
        if not values.get("step", "").strip("0"):
            values.pop("step", None)
    if block.is_aside:
        records = [each for each in records if each.values.get("component") != each.values.get("product")]  # rework
    if block.is_aside or "level" in block.columns:  # these repeat a bill wherever its product comes
        lines: dict[object, Record] = {}
        for record in (each for each in records if "component" in each.values):
            lines.setdefault(tuple(map(record.values.get, ("product", "component", "step"))), record)
        return list(lines.values())
    return records


def _by_level(records: list[Record]) -> list[Record]:
    """In an indented bill, a part goes into the last one above it that has a lower level."""
    above: list[tuple[int, str]] = []
    lines = []
    for record in records:
        digits = record.values.get("level", "0").strip(". ")
        level = int(digits) if digits.isdecimal() else digits.count(".") + 1
        above = [each for each in above if each[0] < level]
        if above:
            record.values["product"] = above[-1][1]
            lines.append(record)
        above.append((level, record.values.get("component", "")))
    return lines


def fold_yields(draft: Draft) -> None:
    for table in ("routings", "products"):
        for _, records in draft.having(table, "yield"):
            for values in (record.values for record in records):
                if is_number(share := values.get("yield")) and 0 < share < 1:
                    values.setdefault("scrap", round(1 - share, 12))


def fold_stock(draft: Draft) -> None:
    """Rows for one product, such as one for each store, add up."""
    known = _known_products(draft)
    stock = [record for record in draft.tables["stock"] if name_key(record.values.get("product", "")) in known]
    _mention_others(draft, "stock", stock, "are neither made nor used here")
    products = {name_key(record.values.get("product", "")): record for record in draft.tables["products"]}
    counted = set()
    for record in stock:
        name, amount = name_key(record.values["product"]), record.values.get("on_hand")
        if products.setdefault(name, record) is record:
            draft.tables["products"].append(record)
        elif name in counted:
            add(products[name].values, "on_hand", amount)
        else:
            products[name].values["on_hand"] = amount
        counted.add(name)
    for values in (products[name].values for name in counted):
        if is_number(values.get("on_hand")):
            values["on_hand"] = max(0, values["on_hand"])  # booked out before it was booked in


def keep_what_is_used(draft: Draft) -> None:
    """A list of purchase orders has much that no bill names, and lead times matter only for components."""
    components = {name_key(row.get("component", "")) for row in draft.rows("components")}
    for block, _ in list(draft.having("products", "lead_time")):
        if not components and not draft.is_meant(block, "lead_time"):
            draft.release(block, "lead_time")
    foreign = {
        each for block, rows in draft.having("deliveries", "at") if not draft.is_meant(block, "at") for each in rows
    }
    used = [
        record
        for record in draft.tables["deliveries"]
        if record not in foreign or name_key(record.values.get("product", "")) in components
    ]
    _mention_others(draft, "deliveries", used, "are in no bill of material")
    draft.tables["deliveries"] = [each for each in used if each not in foreign or each.values.get("quantity") != 0]


def _known_products(draft: Draft) -> set[str]:
    if not draft.tables["stock"]:
        return set()
    columns = (("routings", "product"), ("components", "component"))
    return set(map(name_key, {row[key] for table, key in columns for row in draft.rows(table) if key in row}))


def _mention_others(draft: Draft, table: str, kept: list[Record], reason: str) -> None:
    used = set(kept)
    if others := [record for record in draft.tables[table] if record not in used]:
        names = quoted(list(dict.fromkeys(record.values.get("product", "") for record in others)))
        draft.report.note(others[0].sheet.name, f"skipped the rows of parts that {reason}: {names}.")


def fold_product_scrap(draft: Draft) -> None:
    """It is lost at the last step, so that every step starts more."""
    for key in ("scrap", "yield"):
        for block, records in list(draft.having("products", key)):
            routings = draft.tables["routings"]
            if any(each.values.get("scrap") for each in routings) and not draft.is_chosen(block, key):
                text = f'"{block.title(key)}" is not planned with, since the routings give the scrap of each step.'
                draft.ask(block, key, text, {DETAIL: "Use the steps' scrap", key: "Use both"}, is_open=False)
                draft.release(block, key)
            else:
                _scrap_at_the_end({each.values.get("product"): each.values.get("scrap") for each in records}, routings)


def _scrap_at_the_end(shares: dict[object, object], routings: list[Record]) -> None:
    routes: dict[object, list[Record]] = defaultdict(list)
    for record in routings:
        if "step" in record.values:
            routes[record.values.get("product")].append(record)
    for product, share in shares.items():
        if share and is_number(share) and product in routes:
            *_, last = feeders_by_step([{"step": record.values["step"]} for record in routes[product]])
            for values in (record.values for record in routes[product] if record.values["step"] == last):
                if is_number(own := values.get("scrap", 0)):
                    values["scrap"] = round(1 - (1 - own) * (1 - share), 12)
