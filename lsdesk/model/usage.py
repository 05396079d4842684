"""What a valid plan puts into its loads and takes of its crews and tools, for screens and papers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lsdesk.model.calendar import Span
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SMALLEST

_PHASES = ("setup", "run", "held")


class Load(NamedTuple):
    """The sublots that a batch machine takes together."""

    members: Sequence[Operation]  # all with the same times; the first stands for the load in a `Use`
    recipe: str | None  # None if the routing names none, so that it holds one product and step
    fill: float  # 1 is full; above that, one sublot runs as several loads in a row

    @property
    def machine(self) -> str:
        return self.members[0].machine


class Use(NamedTuple):
    """An operation or a load takes a crew or tool, without a break."""

    operation: Operation
    begin: float
    end: float
    amount: float
    phase: str  # "setup" or "run" for a crew; "held" for a tool, which may begin before the operation


def loads_of(shop: Shop, plan: Plan) -> list[Load]:
    """Machine by machine, as they run."""
    from lsdesk.model.arrays.ledger import Ledger

    ledger, members = Ledger(shop, plan), defaultdict(list)
    rows = plan.arrays.by_machine[ledger.is_on("batch")[plan.arrays.by_machine]]
    for leader, op in zip(ledger.leader[rows].tolist(), ledger.operations(rows), strict=True):
        members[leader].append(op)
    return [_load(shop, each) for each in members.values()]


def uses_of(shop: Shop, plan: Plan) -> dict[str, list[Use]]:
    """For each crew and tool, who takes it when, by time."""
    from lsdesk.model.arrays.ledger import Ledger
    from lsdesk.model.arrays.uses import uses

    names, found = list(shop.resources), {name: list[Use]() for name in shop.resources}
    if shop.arrays.has_needs:
        columns = (column.tolist() for column in uses(Ledger(shop, plan)))
        for resource, row, begin, end, amount, phase in sorted(zip(*columns, strict=True), key=lambda use: use[2]):
            if end - begin > shop.clock.tolerance:
                found[names[resource]].append(Use(plan.operations[row], begin, end, amount, _PHASES[phase]))
    return found


def taken_over_time(uses: Iterable[Use]) -> list[tuple[float, float]]:
    """Each moment at which the amount taken changes, and the amount from then on. The first is moment 0."""
    changes = defaultdict[float, float](float)
    for use in uses:  # rounded, so that a hand-over shows no peak
        changes[round(use.begin, 7)] += use.amount
        changes[round(use.end, 7)] -= use.amount
    steps = [(0.0, changes.pop(0.0, 0.0))]
    for moment, change in sorted(changes.items()):
        if round(change, 9):
            steps.append((moment, max(0.0, round(steps[-1][1] + change, 9))))
    return steps


def pauses_of(shop: Shop, plan: Plan, operation: Operation) -> Sequence[Span]:
    """When it holds its machine and waits for a crew."""
    return (shop.begun_pauses if operation.key in shop.begun else plan.pauses).get(operation.key, ())


def started_quantity(shop: Shop, operation: Operation) -> float:
    """The units to put in, so that its quantity is left after all scrap. Whole units are rounded up."""
    units = operation.quantity * shop.orders[operation.order].steps[operation.step].started
    return math.ceil(units - SMALLEST) if shop.settings.whole_units else units


def _load(shop: Shop, members: Sequence[Operation]) -> Load:
    recipe = shop.mode(members[0]).recipe
    fill = sum(op.quantity * shop.mode(op).load_share for op in members)
    return Load(members, recipe if isinstance(recipe, str) else None, fill)
