"""Products, and the orders that make them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from lsdesk.model.routes import Step
from lsdesk.model.settings import Settings
from lsdesk.model.sizing import Sizing


@dataclass(frozen=True)
class Product:
    name: str
    family: str | None
    steps: Mapping[str, Step]  # each after those that feed it; a bought part has none
    rules: Settings  # with the product's overrides
    on_hand: float
    holding_cost: float
    lead_time: float = 0

    def lacks(self, step: str) -> str:
        """What to tell a user who names a step that it does not have."""
        return f'{self.name} has no step "{step}". Its steps are: {", ".join(self.steps)}.'


class Record(NamedTuple):
    """What reported counts, bookings and progress rows come to for one order. Units are by step."""

    sizes: Mapping[str, Mapping[int, float]]  # of its begun sublots, by number
    unrecorded: Mapping[str, float]  # made, but neither in the opening count nor in a progress row
    unstated: Mapping[str, float]  # only counted, and not yet reported: the stock on hand does not reflect them
    scrap: Mapping[str, float]  # scrapped at the step or after it
    missing: float  # the most that any of those steps has yet to begin


@dataclass(frozen=True)
class Order:
    name: str
    product: Product
    quantity: float
    release: float
    due: float | None
    weight: float
    sizing: Sizing
    rules: Settings  # with the product's overrides, and over those its own
    steps: Mapping[str, Step]  # those with something left to make; their `after` names only such steps
    from_stock: float = 0
    finished: float = 0  # the units that are reported as done at every step
    left: Mapping[str, float] = field(default_factory=dict)  # what each of `steps` has left, if planned from its counts
    record: Record | None = None  # if it has any facts
    remarks: tuple[str, ...] = ()  # where those facts depart from its rules, each to follow "Order A: "
    is_held: bool = False  # its release is the end of its own work that was stopped, or runs outside the plan
    open_scrap: float = 0  # scrapped units that are made again, although no one has decided so

    @property
    def need(self) -> float:
        """The finished units that are still to come, after stock and reported work."""
        return self.sizing.need

    @property
    def finished_unstated(self) -> float:
        """Those of the `finished` units that only bookings or progress know of, and so are not yet on hand."""
        if not (self.finished and self.record):
            return 0
        last_steps = (name for name, step in self.product.steps.items() if not step.feeds)
        return min([self.finished, *map(self.record.unstated.__getitem__, last_steps)])

    def held_until(self, moment: float) -> "Order":
        return replace(self, release=moment, is_held=True) if moment > self.release else self

    def is_reported_done(self, step: str) -> bool:
        return bool(self.left or self.finished) and step in self.product.steps and step not in self.steps

    def sizing_at(self, step: str) -> Sizing:
        """Its `need` is what this step has left. Without reported work, all steps share `sizing`."""
        return self._sizings[step] if self.left else self.sizing

    @cached_property
    def _sizings(self) -> Mapping[str, Sizing]:
        by_need = {need: replace(self.sizing, need=need) for need in set(self.left.values())}
        return {step: by_need[need] for step, need in self.left.items()}
