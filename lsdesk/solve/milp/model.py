"""The variables that the rules share."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lsdesk.model.plan import Key, Operation
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.solve.milp.program import Linear, Program, is_settled, total
from lsdesk.solve.milp.symmetry import Symmetry
from lsdesk.solve.milp.working_time import WorkingTime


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
    setup_end: Linear = field(init=False)  # `start` itself, unless it may pause in between
    # The rest is by machine. In a load, all of it is the leader's.
    leads: dict[str, Linear] = field(init=False)  # 1 if it takes a place in the sequence
    sublot_times: dict[str, Linear] = field(init=False)
    runs: dict[str, Linear] = field(init=False)
    members: dict[str, dict["Slot", Linear]] = field(init=False)  # 1 if that slot joins its load
    setups: dict[str, Linear] = field(default_factory=dict)
    is_set_up: dict[str, Linear] = field(default_factory=dict)  # 1 if its setup takes any time
    keeps_tools: dict[tuple[str, "Slot | None"], Linear] = field(default_factory=dict)  # also by what ran before

    def __post_init__(self) -> None:
        modes = self.step.modes
        self.setup_end, self.leads, self.members = self.start, dict(self.on), {machine: {} for machine in self.on}
        self.sublot_times = {machine: modes[machine].sublot_time * on for machine, on in self.on.items()}
        self.runs = {m: total((self.sublot_times[m], modes[m].unit_time * self.units[m])) for m in self.on}

    @property
    def key(self) -> Key:
        return self.order.name, self.step.name, self.number

    @property
    def task(self) -> tuple[str, str]:
        return self.order.name, self.step.name

    @property
    def transfer(self) -> Linear:
        return total(self.step.modes[machine].transfer_time * on for machine, on in self.on.items())

    @property
    def sizing(self) -> Sizing:
        return self.order.sizing_at(self.step.name)

    @property
    def times(self) -> tuple[Linear, Linear, Linear]:
        return self.setup_start, self.start, self.end

    @property
    def joins(self) -> Linear:
        """1 if it is in a load that another slot leads."""
        return total(on - self.leads[machine] for machine, on in self.on.items())

    def load(self, machine: str) -> list[tuple[Mode, Linear]]:
        """Its own mode and those of the slots that may join it, each with 1 if it is in the load that it leads."""
        members = {self: self.leads[machine]} | self.members[machine]
        return [(slot.step.modes[machine], is_in) for slot, is_in in members.items()]

    def busy(self, machine: str) -> Linear:
        return self.runs[machine] + self.setups.get(machine, 0)


class Piece(NamedTuple):
    """What takes one place in a machine's sequence: a slot, or all slots of a step where they stay together."""

    first: Slot
    last: Slot


class Model(Program):
    def __init__(self, shop: Shop, horizon: float) -> None:
        super().__init__()
        self.given, self.time = shop, WorkingTime.of(shop)
        self.shop = shop = self.time.shop(shop)  # like all of the model's times, in working time
        self.horizon = horizon  # also the big M of every either-or on times
        self.symmetry = Symmetry(shop)
        self.tasks: dict[tuple[str, str], list[Slot]] = {}  # by order and step
        self.queues: dict[str, list[Slot]] = defaultdict(list)  # by machine, all it may run that has not begun
        self.pieces: dict[str, list[Piece]] = defaultdict(list)  # the same, as it is sequenced; none if unlimited
        self.precedence: dict[tuple[Slot, Slot, str], Linear] = {}  # by the first slots of two pieces on a machine
        self.orderings: list[tuple[Linear, Linear, Linear]] = []  # the binaries of `if_before`, with their moments
        self.makespan: Linear | None = None  # if the goal needs it
        self.ties: Linear = 0  # what decides between equally good plans

    @property
    def slots(self) -> Iterator[Slot]:
        return (slot for slots in self.tasks.values() for slot in slots)

    @property
    def open_slots(self) -> Iterator[Slot]:
        return (slot for slot in self.slots if not slot.fact)

    def has_crew(self, mode: Mode) -> bool:
        return any(not self.shop.resources[need.resource].is_tool for need in mode.needs)

    def needed(self, slot: Slot, *, are_tools: bool) -> list[str]:
        """The crews, or the tools, that it or its load may need."""
        needs = (need for machine in slot.on for mode, _ in slot.load(machine) for need in mode.needs)
        names = dict.fromkeys(need.resource for need in needs)
        return [name for name in names if self.shop.resources[name].is_tool == are_tools]

    def turn(self, a: Slot, b: Slot) -> Linear | None:
        """1 if `a` comes before `b`, where both have to take turns on one machine. Else None."""
        machine, *others = a.on | b.on
        if others or machine not in self.pieces:
            return None
        first, second = (self._head_of_piece(slot, machine) for slot in (a, b))
        return int(a.number < b.number) if first is second else self.precedence[first, second, machine]

    def _head_of_piece(self, slot: Slot, machine: str) -> Slot:
        return self.tasks[slot.task][0] if self.symmetry.is_one_piece(slot.order, slot.step.name, machine) else slot

    def begin(self, slot: Slot) -> Linear:
        """The moment from which the sublot has to be at the machine."""
        return slot.setup_start if self.shop.settings.setups == "attached" else slot.start

    def elsewhere(self, slot: Slot, machine: str) -> Linear:
        """1 if the times of `slot` are no concern of `machine`."""
        return 0 if self.symmetry.is_anchored(slot.order, slot.step.name) else 1 - slot.leads[machine]

    def not_after(self, earlier: Linear, later: Linear, *, unless: Linear = 0) -> None:
        """Keeps two moments in order while `unless`, a sum of binaries, is 0."""
        self.at_most(earlier, later + self.horizon * unless)

    def if_before(self, name: str, earlier: Linear, later: Linear) -> Linear:
        """A binary that can be 1 only if the two moments are in this order."""
        if is_settled(earlier) and earlier <= self.shop.now:
            return 1
        if is_settled(later) and later <= self.shop.now:
            return 0
        holds = self.binary(name)
        reach = max(self.horizon, earlier) if is_settled(earlier) else self.horizon
        self.at_most(earlier, later + reach * (1 - holds))
        self.orderings.append((holds, earlier, later))
        return holds

    def lasts(self, slot: Slot, begin: Linear, end: Linear, time: Linear) -> None:
        """A part of `slot` takes this time, unless it has its times from the leader of a load."""
        if is_settled(slot.joins):
            self.equal(end, begin + time)
        else:
            self.not_after(begin + time, end)
            self.not_after(end, begin + time, unless=slot.joins)

    def busy(self, machine: str) -> Linear:
        return total(slot.busy(machine) for slot in self.queues[machine])
