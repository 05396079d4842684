"""Changeover rows as flat look-up tables. Products that no row tells apart share a line of the table."""

import itertools
from collections import defaultdict

import numpy as np

from lsdesk.model.shop import Product, Shop
from lsdesk.solve.native.kernel import NONE, Floats


class ChangeoverTables:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._rows: dict[str | None, dict[tuple[str, str], float]] = defaultdict(dict)
        for (scope, old, new), time in shop.changeovers.items():
            self._rows[scope][old, new] = time
        self._tables: list[Floats] = []
        self._known: dict[tuple[str | None, ...], dict[str, tuple[int, int]]] = {}

    def indices(self, machine: str, product: Product) -> tuple[int, int]:
        """The `changeover_from` and `changeover_to` of a product on a machine."""
        scopes = dict.fromkeys((machine, self._shop.machines[machine].group, None))
        used = tuple(scope for scope in scopes if scope in self._rows)
        if not used:
            return NONE, NONE
        if used not in self._known:
            self._known[used] = self._add_table(used)
        return self._known[used][product.name]

    def times(self) -> Floats:
        return np.concatenate([np.zeros(0), *self._tables])

    def _add_table(self, scopes: tuple[str | None, ...]) -> dict[str, tuple[int, int]]:
        named = {name for scope in scopes for pair in self._rows[scope] for name in pair}
        kinds: dict[tuple[str | None, str | None], int] = {}
        lines = {}
        for product in self._shop.products.values():
            name, family = (each if each in named else None for each in (product.name, product.family))
            lines[product.name] = kinds.setdefault((name, family), len(kinds))
        by_name, by_family = defaultdict(list), defaultdict(list)
        for (name, family), line in kinds.items():
            by_name[name].append(line)
            by_family[family].append(line)
        table = np.full((len(kinds), len(kinds)), -1.0)
        # The most specific row is written last.
        kinds_of_name = (by_family, by_name)
        for scope, sources, targets in itertools.product(reversed(scopes), kinds_of_name, kinds_of_name):
            for (old, new), time in self._rows[scope].items():
                if old in sources and new in targets:
                    table[np.ix_(sources[old], targets[new])] = time
        offset = sum(map(len, self._tables))
        self._tables.append(table.ravel())
        return {name: (offset + line * len(kinds), line) for name, line in lines.items()}
