"""What a plan achieves. Every figure that anyone sees is computed here, from the plan alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lsdesk.model.plan import Plan
from lsdesk.model.shop import Order, Shop


class OrderFigures(NamedTuple):
    start: float  # of its first setup; 0, like its completion, if stock covers it
    completion: float
    lateness: float  # 0 if on time
    made: float
    sublots: int


class MachineFigures(NamedTuple):
    run_time: float
    setup_time: float
    setups: int
    available: float  # its working time until the plan finishes

    @property
    def load(self) -> float:
        """The share of its available time in which it runs or is set up."""
        return (self.run_time + self.setup_time) / self.available if self.available else 0.0


@dataclass(frozen=True)
class Figures:
    objective: float  # the value of the problem's own goal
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
    orders = {name: _order_figures(shop, order, plan) for name, order in shop.orders.items()}
    machines = {name: _machine_figures(shop, name, plan) for name in shop.machines}
    return _totals(shop, orders, machines, _operation_costs(shop, plan, orders))


def measure_revision(shop: Shop, plan: Plan, old_plan: Plan, old: Figures) -> Figures:
    """Like `measure`, but it spares what `plan` shares with an old one for the same data, pins aside."""
    revised = plan.orders_unlike(old_plan)
    orders = {**old.orders, **{name: _order_figures(shop, shop.orders[name], plan) for name in revised}}
    machines = {
        name: each if plan.by_machine.get(name) == old_plan.by_machine.get(name) else _machine_figures(shop, name, plan)
        for name, each in old.machines.items()
    }
    saved = _operation_costs(shop, old_plan.of_orders(revised), old.orders)
    added = _operation_costs(shop, plan.of_orders(revised), orders)
    return _totals(shop, orders, machines, {kind: old.costs[kind] + (added[kind] - saved[kind]) for kind in added})


def _totals(
    shop: Shop,
    orders: Mapping[str, OrderFigures],
    machines: Mapping[str, MachineFigures],
    operation_costs: Mapping[str, float],
) -> Figures:
    makespan = max((order.completion for order in orders.values()), default=0.0)
    machines = {
        name: each._replace(available=shop.machines[name].calendar.worked(makespan)) for name, each in machines.items()
    }
    weights = sum(order.weight for order in shop.orders.values()) or 1
    completion = sum(order.weight * orders[name].completion for name, order in shop.orders.items()) / weights
    tardiness = sum(order.weight * orders[name].lateness for name, order in shop.orders.items())
    costs = {
        "Makespan": shop.settings.makespan_cost * makespan,
        "Lateness": shop.settings.late_cost * tardiness,
        "Setups": sum(shop.machines[name].setup_cost * each.setup_time for name, each in machines.items()),
        **operation_costs,
        "Holding": idle_stock_cost(shop)
        + sum(order.product.holding_cost * (orders[order.name].made - order.need) for order in shop.orders_to_make),
    }
    goals = {"makespan": makespan, "completion": completion, "tardiness": tardiness, "cost": sum(costs.values())}
    return Figures(goals[shop.settings.objective], makespan, completion, tardiness, costs, orders, machines)


def idle_stock_cost(shop: Shop) -> float:
    """The holding cost of the stock that no order takes, which no plan can change."""
    held = sum(product.holding_cost * product.on_hand for product in shop.products.values())
    return held - sum(order.product.holding_cost * (order.quantity - order.need) for order in shop.orders.values())


def _order_figures(shop: Shop, order: Order, plan: Plan) -> OrderFigures:
    if not order.need:
        return OrderFigures(0.0, 0.0, 0.0, 0.0, 0)
    ops = [op for step in order.steps for op in plan.by_step[order.name, step]]
    completion, sublots = max(op.end for op in ops), plan.sublot_counts[order.name]
    overdue = 0.0 if order.due is None else completion - order.due
    lateness = overdue if overdue > shop.clock.tolerance / 100 else 0.0  # rounding makes no order late
    return OrderFigures(min(op.setup_start for op in ops), completion, lateness, order.sizing.made(sublots), sublots)


def _machine_figures(shop: Shop, name: str, plan: Plan) -> MachineFigures:
    ops, calendar = plan.by_machine.get(name, []), shop.machines[name].calendar
    setups = [calendar.working_time(op.setup_start, op.start) for op in ops if op.setup_start < op.start]
    return MachineFigures(
        run_time=sum(shop.option(op).run_time(op.quantity) for op in ops),
        setup_time=sum(setups),
        setups=sum(setup > shop.clock.tolerance for setup in setups),
        available=0.0,  # known only with the makespan
    )


def _operation_costs(shop: Shop, plan: Plan, orders: Mapping[str, OrderFigures]) -> dict[str, float]:
    sublots = production = travel = waiting = 0.0
    for op in plan.operations:
        step = shop.orders[op.order].steps[op.step]
        option = step.options[op.machine]
        sublots += shop.machines[op.machine].sublot_cost * option.sublot_time
        production += option.unit_cost * op.quantity
        if step.feeds:
            travel += option.transfer_time
            waiting += op.quantity * (orders[op.order].completion - op.end)
    return {
        "Sublots": sublots,
        "Production": production,
        "Transfers": shop.settings.transfer_cost * travel,
        "Work in progress": shop.settings.wip_cost * waiting,
    }
