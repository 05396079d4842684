"""What a plan achieves. Every figure that anyone sees is computed here, from the plan alone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop

if TYPE_CHECKING:
    from lsdesk.model.arrays.ledger import Ledger


class OrderFigures(NamedTuple):
    start: float  # of its first setup; 0, like its completion, if stock covers it
    completion: float
    lateness: float  # 0 if on time
    made: float
    sublots: int


class MachineFigures(NamedTuple):
    """A load counts once."""

    run_time: float
    setup_time: float
    setups: int
    available: float  # its working time until the plan finishes; if unlimited, times the most that it takes at once

    @property
    def load(self) -> float:
        """The share of its available time in which it runs or is set up."""
        return (self.run_time + self.setup_time) / self.available if self.available else 0.0


@dataclass(frozen=True)
class Figures:
    objective: float  # the value of the problem's own goal, plus the split penalty
    makespan: float
    completion: float  # the weighted mean
    tardiness: float  # the weighted sum
    costs: Mapping[str, float]  # by kind, each under its title
    orders: Mapping[str, OrderFigures]
    machines: Mapping[str, MachineFigures]

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    @property
    def late_orders(self) -> list[str]:
        return [name for name, order in self.orders.items() if order.lateness]

    @property
    def setup_time(self) -> float:
        return sum(machine.setup_time for machine in self.machines.values())

    @property
    def sublots(self) -> int:
        return sum(order.sublots for order in self.orders.values())


def measure(shop: Shop, plan: Plan) -> Figures:
    """The figures of a plan that has passed the verifier."""
    from lsdesk.model.arrays.ledger import Ledger

    ledger = Ledger(shop, plan)
    orders = dict(zip(shop.orders, _order_figures(ledger), strict=True))
    makespan = max((order.completion for order in orders.values()), default=0.0)
    machines = _machine_figures(ledger, makespan)
    weights = sum(order.weight for order in shop.orders.values()) or 1
    completion = sum(order.weight * orders[name].completion for name, order in shop.orders.items()) / weights
    tardiness = sum(order.weight * orders[name].lateness for name, order in shop.orders.items())
    costs = {
        "Makespan": shop.settings.makespan_cost * makespan,
        "Lateness": shop.settings.late_cost * tardiness,
        "Setups": sum(shop.machines[name].setup_cost * each.setup_time for name, each in machines.items()),
        **_operation_costs(ledger),
        "Holding": idle_stock_cost(shop)
        + sum(order.product.holding_cost * (orders[order.name].made - order.need) for order in shop.orders_to_make),
    }
    goals = {"makespan": makespan, "completion": completion, "tardiness": tardiness, "cost": sum(costs.values())}
    splits = sum(plan.sublot_counts.values()) - len(plan.sublot_counts)
    objective = goals[shop.settings.objective] + shop.settings.split_penalty * splits
    return Figures(objective, makespan, completion, tardiness, costs, orders, machines)


def idle_stock_cost(shop: Shop) -> float:
    """The holding cost of the stock that no order takes, which no plan can change."""
    return sum(shop.products[name].holding_cost * units for name, units in shop.spare_stock.items())


def _order_figures(ledger: "Ledger") -> Iterator[OrderFigures]:
    counts, slack = ledger.plan.sublot_counts, ledger.shop.clock.tolerance / 100  # rounding makes no order late
    starts, completions = (moments.tolist() for moments in ledger.order_spans)
    for order, start, completion in zip(ledger.shop.orders.values(), starts, completions, strict=True):
        if sublots := counts.get(order.name):
            lateness = completion - order.due if order.due is not None and completion > order.due + slack else 0.0
            yield OrderFigures(start, completion, lateness, order.sizing.made(sublots), sublots)
        else:
            yield OrderFigures(0.0, 0.0, 0.0, 0.0, 0)


def _machine_figures(ledger: "Ledger", makespan: float) -> dict[str, MachineFigures]:
    setup, run = ledger.took[0].clip(min=0) * ledger.is_leader, ledger.run_time * ledger.is_leader
    totals = map(ledger.machine_totals, (run, setup, setup > ledger.shop.clock.tolerance))
    figures = {}
    for number, (machine, run_time, setup_time, setups) in enumerate(
        zip(ledger.shop.machines.values(), *totals, strict=True)
    ):
        available = machine.calendar.worked(makespan)
        if machine.kind == "unlimited":
            available = max(available * _most_at_once(ledger, number), run_time + setup_time)
        figures[machine.name] = MachineFigures(float(run_time), float(setup_time), int(setups), available)
    return figures


def _most_at_once(ledger: "Ledger", machine: int) -> int:
    is_here = ledger.machine == machine
    begins, ends = ledger.rows.setup_start[is_here], ledger.rows.end[is_here]
    begins.sort()
    ends.sort()
    ended = ends.searchsorted(begins + ledger.shop.clock.tolerance).tolist()
    return max([1, *(begun - gone for begun, gone in enumerate(ended, 1))])


def _operation_costs(ledger: "Ledger") -> dict[str, float]:
    rows, settings, machines = ledger.rows, ledger.shop.settings, ledger.shop.machines.values()
    feeds, completion = ledger.tasks.feeds[ledger.task], ledger.order_spans[1][ledger.tasks.order[ledger.task]]
    costs = {
        "Sublots": ledger.of_machines(each.sublot_cost for each in machines) * ledger.sublot_time * ledger.is_leader,
        "Production": ledger.routing("unit_cost") * rows.quantity,
        "Transfers": settings.transfer_cost * feeds * ledger.routing("transfer_time"),
        "Work in progress": settings.wip_cost * feeds * rows.quantity * (completion - rows.end),
    }
    return {kind: float(each.sum()) for kind, each in costs.items()}
