"""Where the model may take an order's sublots in the order of their numbers and lose no plan by it.

Sublots can overtake each other to advantage, so one order for all steps would restrict the problem and void the
bound. Numbers are only names, though: each case below is a way to rename the sublots of any plan.
"""

from collections import Counter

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
        if order.sizing.kind == "variable" or _interchangeable(order):
            return list(order.steps)
        # One step is free. The busiest machine gains most, as its sequence then needs no binaries.
        loads = {
            name: self._load[next(iter(step.modes))] if len(step.modes) == 1 else -1
            for name, step in order.steps.items()
        }
        return [max(loads, key=loads.__getitem__)]

    def in_turn(self, order: Order, step: str) -> bool:
        """Whether two of its sublots that share a machine at `step` run in the order of their numbers."""
        return self.follows_sequence(order) or step in self.numbered_steps(order)

    def is_anchored(self, order: Order, step: str) -> bool:
        """Whether a sublot that is not used can wait, with no length, behind the last one on the step's machine."""
        return len(order.steps[step].modes) == 1 and not self.is_named(order)

    def is_block(self, order: Order, machine: str) -> bool:
        """Whether nothing else may run between its sublots of one step on `machine`."""
        return not order.rules.intermingling or self._shop.machines[machine].no_idle == "order"

    def is_one_piece(self, order: Order, step: str, machine: str) -> bool:
        """Whether the step can be sequenced as a whole, from its first sublot to its last."""
        if self._shop.settings.same_sequence and order.rules.intermingling:
            return False  # each sublot has a place of its own in the common sequence
        return self.is_block(order, machine) and self.is_anchored(order, step) and self.in_turn(order, step)


def _interchangeable(order: Order) -> bool:
    """Sublots of one size on one route: the first to arrive may as well be the first to go on."""
    sizing = order.sizing
    one_size = sizing.kind == "identical" or (sizing.kind == "equal" and not sizing.grain)
    return one_size and all(len(step.modes) == 1 for step in order.steps.values())
