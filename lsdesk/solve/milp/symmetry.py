"""Where the model may take an order's sublots in the order of their numbers and lose no plan by it.

Sublots can overtake each other to advantage, so one order for all steps would restrict the problem and void the
bound. Numbers are only names, though: each case below is a way to rename the sublots of any plan.
"""

from collections import Counter

from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop


class Symmetry:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._named = {pin.order for pin in shop.pins} | {op.order for op in shop.begun.values()}
        self._load: Counter[str] = Counter()
        for order in shop.orders_to_make:
            for step in order.steps.values():
                for machine, mode in step.modes.items():
                    self._load[machine] += round(order.need * mode.unit_time / len(step.modes))

    def is_named(self, order: Order) -> bool:
        """Whether a pin or begun work refers to its sublots by number, so that none can be renamed."""
        return order.name in self._named

    def follows_sequence(self, order: Order) -> bool:
        """Whether its sublots are numbered as they stand in the common sequence."""
        return self._shop.settings.same_sequence and order.sizing.kind != "variable" and not self.is_named(order)

    def numbered_steps(self, order: Order) -> list[str]:
        """The steps at which its sublots are numbered as they begin."""
        if self.is_named(order) or self.follows_sequence(order):
            return []
        if order.sizing.kind == "variable" or self._is_interchangeable(order):
            return list(order.steps)
        # One step is free. The busiest machine gains most, as its sequence then needs no binaries.
        loads = {
            name: self._load[next(iter(step.modes))] if self._is_serial(step) else -1
            for name, step in order.steps.items()
        }
        return [max(loads, key=loads.__getitem__)]

    def in_turn(self, order: Order, step: str) -> bool:
        """Whether two of its sublots that share a machine at `step` run in the order of their numbers."""
        return self.follows_sequence(order) or step in self.numbered_steps(order)

    def is_anchored(self, order: Order, step: str) -> bool:
        """Whether a sublot that is not used can wait, with no length, behind the last one on the step's machine."""
        return self._is_serial(order.steps[step]) and not self.is_named(order)

    def is_block(self, order: Order, machine: str) -> bool:
        """Whether nothing else may run between its sublots of one step on `machine`."""
        its = self._shop.machines[machine]
        return its.kind == "single" and (not order.rules.intermingling or its.no_idle == "order")

    def is_one_piece(self, order: Order, step: str, machine: str) -> bool:
        """Whether the step can be sequenced as a whole, from its first sublot to its last."""
        if self._shop.settings.same_sequence and order.rules.intermingling:
            return False  # each sublot has a place of its own in the common sequence
        if self.may_lose_tools(order.steps[step].modes[machine]):
            return False  # each sublot may have a setup of its own
        return self.is_block(order, machine) and self.is_anchored(order, step) and self.in_turn(order, step)

    def may_lose_tools(self, mode: Mode) -> bool:
        """Whether it saves its setup only if its tools stay in the machine."""
        has_tools = any(self._shop.resources[need.resource].is_tool for need in mode.needs)
        return has_tools and bool(mode.setup_time) and self._shop.machines[mode.machine].kind == "single"

    def _is_serial(self, step: Step) -> bool:
        return [self._shop.machines[machine].kind for machine in step.modes] == ["single"]

    def _is_interchangeable(self, order: Order) -> bool:
        """Sublots of one size on one route: the first to arrive may as well be the first to go on."""
        sizing = order.sizing
        one_size = sizing.kind == "identical" or (sizing.kind == "equal" and not sizing.grain)
        return one_size and all(map(self._is_serial, order.steps.values()))
