"""The least that one step of one order takes, and the least that comes before and after it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.solve.bounds.stages import Stage


@dataclass(slots=True, eq=False)
class Task:
    """The part of one step of one order that has not begun."""

    order: Order
    step: Step
    stage: Stage
    units: float
    begun: int  # sublots of the step that are no part of it
    repeats_time: float  # the sublot time of those that it must have beyond the first, if it has only one machine
    head: float  # no run of it starts sooner, nor an attached setup
    setups: Mapping[str, float]  # per machine; the orders of a product may share one, so only the first has any
    end: float = 0.0  # its last run ends no sooner
    origin: float = -math.inf  # no unit sets out on the way to it sooner, unless some are under way already
    beyond: float = 0.0  # from its order's completion to that of the last order which waits for its parts

    @property
    def key(self) -> tuple[str, str]:
        return self.order.name, self.step.name

    @property
    def kind(self) -> tuple[str, str]:
        """Tasks of one kind need no setup between them."""
        return self.order.product.name, self.step.name

    @property
    def sizing(self) -> Sizing:
        return self.order.sizing_at(self.step.name)

    @property
    def tail(self) -> float:
        """From its last end to the order's completion."""
        return self.stage.tail

    def work(self, mode: Mode) -> float:
        """The run time if one machine does it all. A share of the task takes at least that share of it."""
        loads = mode.load_share * self.units or 1  # other work may fill up a load
        return mode.unit_time * self.units + mode.sublot_time * loads + self.repeats_time

    def streamed_in(self, units: float) -> float:
        """No sooner have that many of its units come from the start of the route and run."""
        inward = self.stage.inward
        return self.origin + inward.fixed + inward.pace(self.sizing) * units


def free_from(shop: Shop, machine: str) -> float:
    last = shop.last_begun.get(machine)
    return max(shop.now, last.end) if last and shop.machines[machine].kind != "unlimited" else shop.now
