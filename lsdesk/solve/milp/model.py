"""The variables that the rules share."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lsdesk.model.plan import Key, Operation
from lsdesk.model.routes import Step
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.milp.program import Linear, Program, total
from lsdesk.solve.milp.symmetry import Symmetry


class Sublot(NamedTuple):
    """One of the sublots that an order may have. Those in use come first."""

    tag: str  # for the names of variables
    used: Linear
    size: Linear  # 0 if not used


@dataclass(eq=False)
class Slot:
    """Room for one operation. If its sublot is not used, it is on no machine and takes no time."""

    order: Order
    step: Step
    number: int
    tag: str
    sublot: Sublot
    on: dict[str, Linear]  # by machine, 1 if it runs there
    units: dict[str, Linear]  # by machine, its size if it runs there
    setup_start: Linear
    start: Linear
    end: Linear
    fact: Operation | None = None  # if it has begun
    setups: dict[str, Linear] = field(default_factory=dict)  # by machine, the time of its setup there

    @property
    def key(self) -> Key:
        return self.order.name, self.step.name, self.number

    @property
    def task(self) -> tuple[str, str]:
        return self.order.name, self.step.name

    @property
    def transfer(self) -> Linear:
        return total(self.step.modes[machine].transfer_time * on for machine, on in self.on.items())

    def run(self, machine: str) -> Linear:
        mode = self.step.modes[machine]
        return total((mode.sublot_time * self.on[machine], mode.unit_time * self.units[machine]))

    def busy(self, machine: str) -> Linear:
        return self.run(machine) + self.setups.get(machine, 0)


class Piece(NamedTuple):
    """What takes one place in a machine's sequence: a slot, or all slots of a step where they stay together."""

    first: Slot
    last: Slot


class Model(Program):
    def __init__(self, shop: Shop, horizon: float) -> None:
        super().__init__()
        self.shop = shop
        self.horizon = horizon  # also the big M of every either-or on times
        self.symmetry = Symmetry(shop)
        self.tasks: dict[tuple[str, str], list[Slot]] = {}  # by order and step
        self.queues: dict[str, list[Slot]] = defaultdict(list)  # by machine, all it may run that has not begun
        self.pieces: dict[str, list[Piece]] = defaultdict(list)  # the same, as it is sequenced
        self.precedence: dict[tuple[Slot, Slot, str], Linear] = {}  # by the first slots of two pieces on a machine
        self.makespan: Linear | None = None  # if the goal needs it

    @property
    def slots(self) -> Iterator[Slot]:
        return (slot for slots in self.tasks.values() for slot in slots)

    def begin(self, slot: Slot) -> Linear:
        """The moment from which the sublot has to be at the machine."""
        return slot.setup_start if self.shop.settings.setups == "attached" else slot.start

    def elsewhere(self, slot: Slot, machine: str) -> Linear:
        """1 if the times of `slot` are no concern of `machine`."""
        return 0 if self.symmetry.is_anchored(slot.order, slot.step.name) else 1 - slot.on[machine]

    def not_after(self, earlier: Linear, later: Linear, *, unless: Linear = 0) -> None:
        """Keeps two moments in order while `unless`, a sum of binaries, is 0."""
        self.at_most(earlier, later + self.horizon * unless)

    def busy(self, machine: str) -> Linear:
        return total(slot.busy(machine) for slot in self.queues[machine])
