"""The columns that details add to a report."""

from collections.abc import Iterable

from lsdesk.files.writing.listing import Field
from lsdesk.model.details import Details, Texts
from lsdesk.model.shop import Order, Shop

_OWNERS = {"orders": "Order", "products": "Product", "routings": "Step", "machines": "Machine"}


class DetailColumns:
    """Titled as in "Order: Customer". So two descriptions differ, and none is read back as a start or a sequence."""

    def __init__(self, shop: Shop, *tables: str) -> None:
        self._details = Details(shop.problem)
        self._titles = [(table, title) for table in tables for title in self._details.titles(table)]
        self.fields = [Field(f"{_OWNERS[table]}: {title}") for table, title in self._titles]

    def of_order(self, order: Order, step: str = "", machine: str = "") -> Iterable[str | None]:
        if not self._titles:
            return ()
        details, product = self._details, order.product.name
        texts: dict[str, Texts] = {
            "orders": details.of_order(order.name),
            "products": details.of_product(product),
            "routings": details.of_step(product, step),
            "machines": details.of_machine(machine),
        }
        return [texts[table].get(title) for table, title in self._titles]

    def of_machine(self, machine: str) -> Iterable[str | None]:
        return [self._details.of_machine(machine).get(title) for _, title in self._titles]
