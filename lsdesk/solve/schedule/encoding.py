"""From a shop to the tables that the kernels read."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, get_args, get_type_hints

import numpy as np

from lsdesk.model.errors import LsdeskError
from lsdesk.model.features import FORMAT_1, WORKS, Feature, unsupported
from lsdesk.model.plan import Key
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.native.kernel import NONE, Ints, ints
from lsdesk.solve.schedule.data import (
    VARIABLE,
    ProblemData,
)
from lsdesk.solve.schedule.tables import Restriction, problem_data, rules_of, suppliers_first
from lsdesk.solve.sizes import EvenSizes, fixed_parts

SUPPORTED = FORMAT_1 | WORKS

_ON_SPLITTING = {Feature.EQUAL_SUBLOTS, Feature.IDENTICAL_SUBLOTS, Feature.VARIABLE_SUBLOTS, Feature.NO_IDLE_IN_ORDER}


@dataclass
class Encoding:
    """Problem data, and the names behind its indices. Build it with `encode`."""

    shop: Shop
    restriction: Restriction
    packed: ProblemData  # as record arrays
    orders: list[Order]
    tasks: dict[tuple[str, str], int] = field(repr=False)  # by order and step

    @cached_property
    def data(self) -> ProblemData:
        """As lists of named tuples."""
        rows = {name: get_args(hint)[0] for name, hint in get_type_hints(ProblemData).items() if "Row" in str(hint)}
        tables: dict[str, Any] = {name: list(map(row._make, self.table(name).tolist())) for name, row in rows.items()}
        return self.packed._replace(**tables)

    def table(self, name: str) -> np.ndarray:
        """To be read by column."""
        return np.asarray(getattr(self.packed, name))

    @cached_property
    def features(self) -> frozenset[Feature]:
        """Those of the shop, under the restriction."""
        orders, features = self.table("orders"), set(self.shop.features) - {Feature.NO_INTERMINGLING}
        features -= _ON_SPLITTING if (orders["slots"] == 1).all() else set()
        features -= {Feature.VARIABLE_SUBLOTS} if (orders["sublots"] != VARIABLE).all() else set()
        features |= {Feature.NO_INTERMINGLING} if (orders["slots"][orders["is_block"]] > 1).any() else set()
        return frozenset(features)

    @cached_property
    def even_sizes(self) -> EvenSizes:
        return EvenSizes(self.shop)

    @cached_property
    def begun(self) -> Ints:
        """The ops of `shop.begun`."""
        return np.array(list(map(self.op, self.shop.begun)), np.int64)

    def op(self, key: Key) -> int:
        return int(self.table("tasks")["first_op"][self.tasks[key[:2]]]) + key[2] - 1

    @cached_property
    def task_names(self) -> np.ndarray:
        """A row of orders, and one of steps."""
        return np.array(list(self.tasks), dtype=object).T

    def key(self, op: int) -> Key:
        row = self.table("ops")[op]
        order, step = self.task_names[:, row["task"]]
        return order, step, int(row["slot"]) + 1

    def modes(self, tasks: Ints, machines: list[str], machine: Ints) -> Ints:
        """The mode of each task on `machines[machine]`; NONE if that cannot do it."""
        index, rows = {name: number for number, name in enumerate(self.shop.machines)}, self.table("tasks")[tasks]
        wanted, found = np.array([index.get(name, NONE) for name in machines], int)[machine], np.full(len(tasks), NONE)
        for offset in range(rows["modes"].max(initial=0)):
            mode = rows["first_mode"] + np.minimum(offset, rows["modes"] - 1)
            found = np.where(self.table("modes")["machine"][mode] == wanted, mode, found)
        return found

    def with_pins(self, shop: Shop) -> Self:
        """For a shop that differs in its pins alone, all of which have a slot."""
        ops, orders, pins = self.table("ops").copy(), self.table("orders").copy(), list(fixed_parts(shop).values())
        ops["is_required"], ops["pinned_size"], ops["pinned_start"] = False, -1, -1
        pinned = np.array([self.op(pin.key) for pin in pins], int)
        modes = self.modes(ops["task"][pinned], [pin.machine or "" for pin in pins], np.arange(len(pins)))
        # Under one_machine, a pin speaks for all sublots of its step, or else the last begun one does.
        binds = np.flatnonzero((modes != NONE) & self.table("tasks")["one_machine"][ops["task"][pinned]])
        by_task = ints(len(self.tasks), NONE)
        for index in sorted(binds.tolist(), key=lambda index: pins[index].key not in shop.begun):
            by_task[ops["task"][pinned[index]]] = modes[index]
        ops["pinned_mode"] = by_task[ops["task"]]
        ops["pinned_mode"][pinned[modes != NONE]] = modes[modes != NONE]
        ops["pinned_size"][pinned] = [-1 if pin.quantity is None else pin.quantity for pin in pins]
        ops["pinned_start"][pinned] = [-1 if pin.start is None else pin.start for pin in pins]
        for op, pin in zip(pinned.tolist(), pins, strict=True):
            ops["is_required"][op + 1 - pin.sublot : op + 1] = True
        orders["is_pinned"] = np.isin(np.arange(len(orders)), ops["order"][pinned])
        tables: dict[str, Any] = {"ops": ops, "orders": orders, "rules": rules_of(shop, orders["slots"])}
        return replace(self, shop=shop, packed=self.packed._replace(**tables))


def encode(shop: Shop, restriction: Restriction) -> Encoding:
    if lacking := unsupported(shop.features, SUPPORTED):
        raise LsdeskError(f"This version of lsdesk cannot plan with {lacking}.")
    orders = suppliers_first(shop)
    tasks = {name: task for task, name in enumerate((order.name, step) for order in orders for step in order.steps)}
    return Encoding(shop, restriction, problem_data(shop, restriction, orders, tasks), orders, tasks).with_pins(shop)
