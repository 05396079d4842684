"""Whether stock on hand shrinks the orders. Customers' orders take from it; production orders have allowed for it."""

from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.sense.doubts import column_behind
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count

_USE = option("Make only what the stock does not cover", Choice("stock", "use"))
_KEEP = option("Make every order in full", Choice("stock", "keep"))


def ask_about_stock(shop: Shop, origin: Origin) -> Question | None:
    """Its first answer is assumed, as in every other file of lsdesk. The window insists on one."""
    stated = {row["order"] for row in shop.problem.rows("orders") if "from_stock" in row}
    shrunk = [order for order in shop.orders.values() if order.from_stock and order.name not in stated]
    record = next((each for each in origin.tables.get("products", ()) if each.values.get("on_hand")), None)
    if not shrunk or record is None:
        return None
    pieces, column = sum(order.from_stock for order in shrunk), column_behind(origin.report, record, "on_hand")
    text = f"the stock on hand takes {pieces:,.10g} pieces off {format_count(len(shrunk), 'order')}."
    sheet = record.sheet.name
    return Question(sheet, text, (_USE, _KEEP), sheet, column.title if column else "", is_open=False)


def is_about_stock(question: Question) -> bool:
    return _KEEP in question.options


def withhold_stock(origin: Origin, choices: Choices, base: Problem) -> bool:
    """Drops the stock that would only shrink orders, if the user says so. That of components is still needed."""
    if choices.stock != "keep":
        return False
    bill, orders = (
        [each.values for each in origin.tables.get(table, ())] or base.rows(table) for table in ("components", "orders")
    )
    needed = {row.get("component") for row in bill} | {row.get("product") for row in orders if row.get("from_stock")}
    for record in origin.tables.get("products", ()):
        if record.values.get("product") not in needed:
            record.values.pop("on_hand", None)
            (record.faults or {}).pop("on_hand", None)
    return True
