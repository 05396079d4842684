"""Which orders and operations a search and a filter leave."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from lsdesk.charts.details import Detail, ShopDetails
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result


@dataclass(frozen=True)
class Query:
    text: str = ""  # in lower case
    values: Mapping[Detail, frozenset[str]] = field(default_factory=dict)  # those to keep, of each filtered detail

    def __bool__(self) -> bool:
        return bool(self.text or self.values)


class Matches(NamedTuple):
    orders: list[str]  # that match as a whole, or in some of their operations
    whole: frozenset[str]
    keys: frozenset[Key]  # of the other orders

    def has(self, op: Operation) -> bool:
        return op.order in self.whole or op.key in self.keys


def find(result: Result, details: ShopDetails, query: Query) -> Matches:
    """The text is looked for in orders, products and details. Where it is in none, it may be a machine's name."""
    of_orders = [each for each in details.columns if each.is_of_order]
    of_steps = [each for each in details.columns if not each.is_of_order]
    kept = {detail: values for detail, values in query.values.items() if detail in details.columns}
    step_filters = [(detail, values) for detail, values in kept.items() if not detail.is_of_order]
    orders = {
        name: query.text
        in "\n".join([name, order.product.name, *(details.text(x, name) for x in of_orders)]).casefold()
        for name, order in result.shop.orders.items()
        if all(details.text(detail, name) in values for detail, values in kept.items() if detail.is_of_order)
    }
    whole = frozenset(name for name, has_text in orders.items() if has_text and not step_filters)

    @cache
    def passes(order: str, step: str, machine: str) -> bool:
        return all(details.text(detail, order, step, machine) in values for detail, values in step_filters)

    def keys_where(has_text: Callable[[Operation], bool]) -> frozenset[Key]:
        ops = (op for op in result.plan.operations if op.order in orders and op.order not in whole)
        return frozenset(op.key for op in ops if passes(op.order, op.step, op.machine) and has_text(op))

    def is_described(op: Operation) -> bool:
        return orders[op.order] or any(query.text in details.text_at(each, op).casefold() for each in of_steps)

    keys = keys_where(is_described) if of_steps else frozenset()
    if not whole and not keys:
        keys = keys_where(lambda op: query.text in op.machine.casefold())
    partly = {key[0] for key in keys}
    return Matches([name for name in orders if name in whole or name in partly], whole, keys)
