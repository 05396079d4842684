"""The shop as the kernels read it: tables of rows that refer to each other by index.

A *task* is one step of one order. It owns a run of *ops*, one for each sublot that the order may have, and each op runs
in one of the task's *modes*: a machine, with the crews and tools that it needs there.
*Arcs* say what a task waits for. A task comes after all that supply it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats, inline

MAKESPAN, COMPLETION, TARDINESS, COST = range(4)
EQUAL, IDENTICAL, CONSISTENT, VARIABLE = range(4)
MAY_IDLE, NO_IDLE_IN_ORDER, NEVER_IDLE = range(3)


class Rules(NamedTuple):
    goal: int
    whole: bool
    detached: bool
    no_wait: bool
    same_sequence: bool
    total_sublots: int  # 0 without a limit
    holds_back: bool  # some rule can delay an op for the sake of a later one
    never_idle: bool  # some machine may not stand idle at all
    tallies: bool  # costs, or limits that an op can miss, call for a pass over all ops
    shares: bool  # some mode is shared
    has_loads: bool
    has_parts: bool  # some arc crosses orders
    now: float
    steady: float  # from then on all weeks are alike
    week: float
    split_penalty: float
    total_weight: float
    makespan_cost: float
    late_cost: float
    wip_cost: float
    fixed_cost: float
    size_price: float = 0.0  # of changing a running plan, like the next; each price counts times the op's weight
    turn_price: float = 0.0
    frozen_until: float = -math.inf
    keeps_planned: bool = False  # only new orders may move


class OrderRow(NamedTuple):
    first_task: int
    tasks: int
    first_last: int  # its first task that feeds no other
    slots: int  # ops in each task
    sublots: int  # their kind
    release: float
    due: float  # infinite without one
    weight: float
    holding_cost: float
    min_count: int
    min_size: float
    max_size: float
    grain: float
    round_size: float  # sizes are round if they are multiples of it; 0 if that does not count
    sliver: float  # and if none is smaller than this
    is_block: bool  # its sublots stay together at each step
    is_pinned: bool  # in any way, or begun


class TaskRow(NamedTuple):
    order: int
    first_op: int
    first_mode: int
    modes: int
    first_input: int  # in `arcs`
    inputs: int
    first_output: int
    outputs: int
    is_last: bool  # it feeds no step of its order
    is_pooled: bool  # it has a pooled input
    one_machine: bool  # all its sublots have the same choice
    need: float


class OpRow(NamedTuple):
    """It repeats what timing needs of its task, which saves a look-up."""

    order: int
    task: int
    slot: int
    unit: int  # ops of one unit stay side by side in a sequence; an op that is free of that has its own index
    first_input: int
    inputs: int
    first_output: int
    outputs: int
    is_last: bool
    is_pooled: bool
    is_required: bool  # it, or a later sublot, is pinned
    pinned_mode: int
    release: float
    pinned_size: float  # negative if free, like the start
    pinned_start: float


class PlannedRow(NamedTuple):
    """An op as a running plan has it."""

    size: float
    mode: int
    machine_price: float
    turn: float  # ops that run later have a higher one
    weight: float  # the nearer, the higher: infinite in the frozen span, and 0 for a new order


class ArcRow(NamedTuple):
    """A supply from one task to another, as either end sees it.

    A *direct* arc takes each sublot to the same slot of the next task. Otherwise the sublots are *pooled*: the arcs of
    one demand stand together, and a sublot begins once they have brought enough for it and for those before it.
    """

    task: int  # at the other end; NONE for stock and deliveries
    shift: int  # from an op to that in the same slot there; 0 if that is of another order
    is_direct: bool = True
    first_op: int = 0  # of the other task
    slots: int = 0
    arcs: int = 1  # of its demand
    is_joint: bool = False  # with the arc before: two last steps of one order, of which the one behind counts
    at: float = 0.0  # it brings nothing sooner
    rate: float = 1.0  # units that one unit of the demand takes
    most: float = 0.0  # that the whole demand takes
    units: float = 0.0  # the most that this arc brings
    before: float = 0.0  # units that go elsewhere first; negative for those that are there already


class ModeRow(NamedTuple):
    machine: int
    product: int
    unit_time: float
    setup_time: float
    sublot_time: float
    transfer_time: float
    unit_cost: float
    transfer_cost: float  # of one sublot
    load_share: float  # of one unit
    recipe: int  # NONE off batch machines
    first_need: int
    needs: int
    is_shared: bool  # it has needs, or runs in loads
    is_unattended: bool  # its crew is never there while its machine works
    changeover_from: int  # one mode's `from` plus another's `to` is an index of `changeovers`
    changeover_to: int


class MachineRow(NamedTuple):
    first_span: int
    spans: int  # 0 if it always works
    steady: float
    week: float
    weekly_work: float
    listed_work: float  # in all its spans
    capacity: float
    no_idle: int
    setup_cost: float
    sublot_cost: float
    worked_by_now: float
    worked_in_all: float  # finite if its shifts run out
    is_unlimited: bool


class SpanRow(NamedTuple):
    begin: float
    end: float
    worked_before: float


class NeedRow(NamedTuple):
    resource: int
    setup: float
    run: float


class ResourceRow(NamedTuple):
    first_step: int
    steps: int
    first_weekly_step: int  # the steps from it on repeat
    is_tool: bool
    steady: float
    week: float


class StepRow(NamedTuple):
    """Of a resource's count over time."""

    there: float
    until: float
    falls: bool  # the next step has fewer


class ProblemData(NamedTuple):
    """The tables are lists for Python and record arrays for numba; the kernels read both alike."""

    rules: Rules
    orders: Sequence[OrderRow]
    tasks: Sequence[TaskRow]
    ops: Sequence[OpRow]
    arcs: Sequence[ArcRow]
    modes: Sequence[ModeRow]
    machines: Sequence[MachineRow]
    spans: Sequence[SpanRow]
    needs: Sequence[NeedRow]
    resources: Sequence[ResourceRow]
    steps: Sequence[StepRow]
    changeovers: Floats  # negative where the routing's setup time holds
    planned: Sequence[PlannedRow]  # per op; empty unless changes have a price


@inline
def is_plain(data: ProblemData) -> bool:
    """A loop that is inlined once under this test and once under its opposite is compiled without the other rules."""
    return not (data.rules.shares or data.rules.tallies or data.rules.holds_back)


@inline
def linked(arc: ArcRow, op: int) -> tuple[int, int]:
    """The range of ops at the other end of `arc` that `op` may draw on or supply."""
    return (op + arc.shift, op + arc.shift + 1) if arc.is_direct else (int(arc.first_op), arc.first_op + arc.slots)
