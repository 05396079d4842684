"""Why no plan exists, in the user's terms: found by dropping one rule at a time until there is one."""

import math
from collections.abc import Iterator

from lsdesk.model.features import Feature
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_number
from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.building import Rule, build
from lsdesk.solve.milp.constraints import flow, machines, one_machine, operations, pins
from lsdesk.solve.milp.highs import Listener, Outcome, Solver
from lsdesk.solve.milp.model import Model
from lsdesk.solve.milp.working_time import WorkingTime

_SHARE_OF_TIME = 0.5  # of what is left: the proof is worth more than its explanation


def why_no_plan(context: SolveContext) -> str:
    inquiry = _Inquiry(context)
    suspects = dict(_suspects(context.shop))
    if machines.keep_capacities in suspects and (shortage := inquiry.shortage()):
        return shortage
    culprits = [title for rule, title in suspects.items() if inquiry.has_plan_without(rule)]
    if culprits:
        return f"There would be one without {', or without '.join(culprits)}."
    if suspects:
        return f"Loosen {' and '.join(suspects.values())}."
    return (
        "The rules on sizes and sequence contradict each other or the begun work. Allow intermingling or more sublots."
    )


def _suspects(shop: Shop) -> Iterator[tuple[Rule, str]]:
    if shop.pins:
        orders = list(dict.fromkeys(pin.order for pin in shop.pins))
        yield pins.keep_pins, f"the pins on order{'s' * (len(orders) > 1)} {', '.join(orders)}"
    if limited := [machine.name for machine in shop.machines.values() if machine.capacity < math.inf]:
        yield machines.keep_capacities, f"the capacity of {', '.join(limited)}"
    if shop.settings.no_wait:
        yield flow.keep_no_wait, "the rule no_wait"
    if shop.features & {Feature.NO_IDLE_IN_ORDER, Feature.NEVER_IDLE}:
        yield machines.keep_no_idle, "the rule no_idle"
    if shop.settings.total_sublots is not None and (shop.pins or shop.begun or limited or shop.settings.no_wait):
        yield operations.keep_budget, "the limit total_sublots"
    if Feature.ONE_MACHINE in shop.features and (shop.pins or shop.begun or limited):
        yield one_machine.keep_one_machine, "the rule one_machine"
    if WorkingTime.of(shop).last < math.inf:
        yield machines.keep_last_shift, "the last day of the shifts"
    if shop.begun:
        yield pins.keep_begun_sizes, "the sizes recorded under Progress"


class _Inquiry:
    def __init__(self, context: SolveContext) -> None:
        self._context = context
        self._deadline = context.elapsed + _SHARE_OF_TIME * context.seconds_left

    def shortage(self) -> str | None:
        """Names a machine that has too little capacity even if all others are unlimited."""
        shop = self._context.shop
        model = build(shop, without=machines.keep_capacities)
        for machine in (shop.machines[name] for name in model.queues if shop.machines[name].capacity < math.inf):
            model.minimise(model.busy(machine.name))
            outcome = self._solve(model)
            if outcome.values is not None and outcome.bound > machine.capacity + shop.clock.tolerance:
                need = f"{'' if outcome.is_final else 'at least '}{format_number(outcome.bound)} {shop.clock.unit}"
                return f"{machine.name} needs {need}, and its capacity is {format_number(machine.capacity)}."
        return None

    def has_plan_without(self, rule: Rule) -> bool:
        if self._is_late():
            return False
        model = build(self._context.shop, without=rule)
        model.minimise(0)
        return self._solve(model).values is not None

    def _is_late(self) -> bool:
        return self._context.is_over or self._context.elapsed > self._deadline

    def _solve(self, model: Model) -> Outcome:
        return Solver(model).search(max(0.0, self._deadline - self._context.elapsed), Listener(self._is_late))
