"""The work that a plan asks of each provider, and when."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from lsdesk.model.arrays import Floats, Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.arrays.spans import Spans
from lsdesk.model.arrays.uses import uses
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.model.workload.providers import Providers


class Work(NamedTuple):
    """Stretches of time in which an order takes an amount of a provider."""

    provider: Indices
    order: Indices  # the shop's number for it
    begin: Floats
    end: Floats
    amount: Floats

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def of(self, provider: int) -> "Work":
        chosen = np.flatnonzero(self.provider == provider)
        return Work._make(column[chosen] for column in self)


def planned_work(shop: Shop, plan: Plan) -> Work:
    """From Now. A load counts once, and its members share its machine's time evenly."""
    providers, ledger = Providers(shop), Ledger(shop, plan)
    rows, order = ledger.rows, ledger.tasks.order[ledger.task]
    centre = np.array([providers.of_machine[name] for name in shop.machines], dtype=np.intp)[ledger.machine]
    share = 1 / ledger.load_totals(np.ones(len(order)))
    parts = []
    for spans, sign in ((Spans(np.arange(len(order)), rows.setup_start, rows.end), 1), (ledger.pauses, -1)):
        row, begin, end = ledger.calendars.working_parts(spans)
        parts.append(Work(centre[row], order[row], begin, end, sign * share[row]))
    if shop.arrays.has_needs:
        use, numbers = uses(ledger), np.array([providers.of_resource[name] for name in shop.resources], dtype=np.intp)
        parts.append(Work(numbers[use.resource], order[use.row], use.begin, use.end, use.amount))
    work = Work.joined(parts)
    return work._replace(begin=work.begin.clip(min=shop.now), end=work.end.clip(min=shop.now))
