"""The setups that no plan can avoid."""

import math
from collections import defaultdict

from lsdesk.model.routes import Step
from lsdesk.model.shop import Product, Shop


class Setups:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        families = {product.family for product in shop.products.values()}
        # By machine, then by the product or family that a changeover leads to.
        self._shortest: dict[str, dict[str | None, float]] = {name: {} for name in shop.machines}
        self._sources: dict[str, dict[str | None, set[str]]] = {name: defaultdict(set) for name in shop.machines}
        self._surcharges: dict[str, dict[tuple[str, str], float]] = {}
        members = defaultdict(list)
        for name, machine in shop.machines.items():
            for scope in {name, machine.group, None} if machine.kind == "single" else ():
                members[scope].append(name)
        for (scope, old, new), time in shop.changeovers.items():
            for name in members[scope] if old != new or old in families else ():
                self._shortest[name][new] = min(time, self._shortest[name].get(new, math.inf))
                self._sources[name][new].add(old)

    def first(self, product: Product, step: Step) -> dict[str, float]:
        """For each machine, the shortest setup that the product's first sublot of the step can get away with."""
        return {
            name: 0.0 if self._may_save(name, product, step) else min(mode.setup_time, self._into(name, product))
            for name, mode in step.modes.items()
        }

    def surcharges(self, machine: str) -> dict[tuple[str, str], float]:
        """By product and step, what the first setup on `machine` takes beyond `first`, unless nothing runs before it.

        That is where a changeover row leads to the product from all else that can run there.
        """
        if machine not in self._surcharges:
            self._surcharges[machine] = self._find_surcharges(machine) if self._shortest[machine] else {}
        return self._surcharges[machine]

    def _find_surcharges(self, machine: str) -> dict[tuple[str, str], float]:
        products = {order.product.name: order.product for order in self._shop.orders_to_make}.values()
        visits = [(product, step) for product in products for step in product.steps.values() if machine in step.modes]
        found = {}
        for product, step in visits:
            sources = self._sources[machine][product.name] | self._sources[machine][product.family]
            others = (other for other, its in visits if its is not step)
            if sources and all(each is not product and {each.name, each.family} & sources for each in others):
                surcharge = self._into(machine, product) - step.modes[machine].setup_time
                found[product.name, step.name] = 0.0 if self._may_save(machine, product, step) else max(0.0, surcharge)
        return found

    def _into(self, machine: str, product: Product) -> float:
        shortest = self._shortest[machine]
        return min(shortest.get(product.name, math.inf), shortest.get(product.family, math.inf))

    def _may_save(self, machine: str, product: Product, step: Step) -> bool:
        """Whether begun work has left the setup behind, or another product of the same recipe could pay it."""
        if (kind := self._shop.machines[machine].kind) != "single":
            return kind == "batch"
        last = self._shop.last_begun.get(machine)
        return last is not None and self._shop.orders[last.order].product is product and last.step == step.name
