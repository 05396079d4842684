"""The detail columns of a shop, as they apply to an order or an operation."""

from collections import Counter
from typing import NamedTuple

from lsdesk.model.details import DESCRIBED, Details
from lsdesk.model.plan import Operation
from lsdesk.model.shop import Shop

_OWNERS = {"orders": "order", "products": "product", "routings": "step", "machines": "machine"}


class Detail(NamedTuple):
    table: str
    title: str
    label: str  # the title, with its owner where two tables share it

    @property
    def is_of_order(self) -> bool:
        """Whether it is the same for all operations of an order."""
        return self.table in ("orders", "products")


class ShopDetails:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._details = shop, Details(shop.problem)
        titles = [(table, title) for table in DESCRIBED for title in self._details.titles(table)]
        uses = Counter(title for _, title in titles)
        self.columns = [
            Detail(table, title, f"{title} ({_OWNERS[table]})" if uses[title] > 1 else title) for table, title in titles
        ]

    def text(self, detail: Detail, order: str, step: str = "", machine: str = "") -> str:
        match detail.table:
            case "orders":
                texts = self._details.of_order(order)
            case "products":
                texts = self._details.of_product(self._shop.orders[order].product.name)
            case "routings":
                texts = self._details.of_step(self._shop.orders[order].product.name, step)
            case _:
                texts = self._details.of_machine(machine)
        return " ".join(texts.get(detail.title, "").split())

    def text_at(self, detail: Detail, op: Operation) -> str:
        return self.text(detail, op.order, op.step, op.machine)

    def of_order(self, order: str) -> list[tuple[str, str]]:
        """Its own and its product's that are filled, each with its label."""
        return [(each.label, text) for each in self.columns if each.is_of_order and (text := self.text(each, order))]

    def of_operation(self, op: Operation) -> list[tuple[str, str]]:
        """Those of its step and its machine."""
        return [(x.label, text) for x in self.columns if not x.is_of_order and (text := self.text_at(x, op))]

    def of_machine(self, machine: str) -> list[tuple[str, str]]:
        return list(self._details.of_machine(machine).items())
