"""The shop as the kernels read it: tables of rows that refer to each other by index.

A *task* is one step of one order. It owns a run of *ops*, one for each sublot that the order may have.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats, Ints

MAKESPAN, COMPLETION, TARDINESS, COST = range(4)
EQUAL, IDENTICAL, CONSISTENT, VARIABLE = range(4)
MAY_IDLE, NO_IDLE_IN_ORDER, NEVER_IDLE = range(3)


class Rules(NamedTuple):
    goal: int
    sublots: int
    whole: bool
    detached: bool
    no_wait: bool
    same_sequence: bool
    total_sublots: int  # of sublots; 0 without one
    holds_back: bool  # some rule can delay an op for the sake of a later one
    never_idle: bool  # some machine may not stand idle at all
    tallies: bool  # costs, capacities or pinned starts call for a pass over all ops
    total_weight: float
    makespan_cost: float
    late_cost: float
    wip_cost: float
    fixed_cost: float


class OrderRow(NamedTuple):
    first_task: int
    tasks: int
    slots: int  # ops in each task
    need: float
    release: float
    due: float  # infinite without one
    weight: float
    holding_cost: float
    min_count: int
    min_size: float
    max_size: float
    grain: float
    is_block: bool  # its sublots stay together at each step
    is_pinned: bool  # in any way, or begun


class TaskRow(NamedTuple):
    order: int
    first_op: int
    first_mode: int
    modes: int
    first_feeder: int  # in `links`
    feeders: int
    first_fed: int
    feds: int


class OpRow(NamedTuple):
    order: int
    task: int
    slot: int
    unit: int  # ops of one unit stay side by side in a sequence; an op that is free of that has its own index
    first_input: int  # in `flows`
    inputs: int
    first_output: int
    outputs: int
    release: float
    is_required: bool  # it, or a later sublot, is pinned
    pinned_mode: int
    pinned_size: float  # negative if free, like the start
    pinned_start: float


class ModeRow(NamedTuple):
    machine: int
    product: int
    unit_time: float
    setup_time: float
    sublot_time: float
    transfer_time: float
    unit_cost: float
    sublot_cost: float  # all that one sublot costs, whatever its size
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
    worked_by_now: float


class SpanRow(NamedTuple):
    begin: float
    end: float
    worked_before: float


class ProblemData(NamedTuple):
    """The tables are lists for Python and record arrays for numba; the kernels read both alike."""

    rules: Rules
    orders: Sequence[OrderRow]
    tasks: Sequence[TaskRow]
    ops: Sequence[OpRow]
    modes: Sequence[ModeRow]
    machines: Sequence[MachineRow]
    spans: Sequence[SpanRow]
    links: Ints  # tasks that feed a task or are fed by it
    flows: Ints  # the same for ops, slot by slot
    changeovers: Floats  # negative where the routing's setup time holds
