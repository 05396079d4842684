"""What a plan takes of each crew and tool. Each row's profile is made when it first comes into sight."""

from functools import cached_property

import numpy as np

from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.arrays.uses import Uses, uses
from lsdesk.model.plan import Operation
from lsdesk.model.workload.profile import Profile


class Usage:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._shop = ledger, ledger.shop
        self._taken: dict[tuple[str, str | None], Profile] = {}
        self._shares: dict[str, float] = {}

    def taken(self, resource: str, order: str | None = None) -> Profile:
        """By all orders, or by one and the loads that it is in."""
        if (resource, order) not in self._taken:
            use = self._of(resource)
            if order:
                rows = [row for step in self._shop.orders[order].steps for row in self._ledger.rows_of(order, step)]
                use = Uses._make(column[np.isin(use.row, self._ledger.leader[rows])] for column in use)
            self._taken[resource, order] = Profile.summed(use.begin, use.end, use.amount)
        return self._taken[resource, order]

    def available(self, resource: str, end: float) -> Profile:
        return Profile.available(self._shop.resources[resource].availability, end)

    def share(self, resource: str) -> float:
        """Of its time until the plan finishes."""
        if resource not in self._shares:
            use, finish = self._of(resource), float(self._ledger.rows.end.max(initial=0))
            there = self._shop.resources[resource].availability.total(finish)
            self._shares[resource] = float((use.amount * (use.end - use.begin)).sum()) / there if there else 0.0
        return self._shares[resource]

    def takers(self, resource: str, moment: float) -> list[tuple[Operation, float]]:
        """Each with the amount that it takes then. A load is its first member."""
        use = self._of(resource)
        now = (use.begin <= moment) & (moment < use.end)
        return list(zip(self._ledger.operations(use.row[now]), use.amount[now].tolist(), strict=True))

    @cached_property
    def _uses(self) -> Uses:
        return uses(self._ledger)

    def _of(self, resource: str) -> Uses:
        number = list(self._shop.resources).index(resource)
        first, past = np.searchsorted(self._uses.resource, [number, number + 1])
        return Uses._make(column[first:past] for column in self._uses)
