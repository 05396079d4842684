"""What the kernels write: a solution, its times, and the record that undoes a move."""

from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, Ints, inline, kernel

FIRST, LAST, TOUCHED = range(3)  # the first and last place changed, and the number of ops touched
BOOKINGS, IS_FULL, NEEDS, STRETCHES, SETUP_STRETCHES, SHORT_OF, IS_TRIAL = range(7)  # counters of the profiles


class Solution(NamedTuple):
    """The choices that make a plan. Ops that have begun are in no sequence, and their place is NONE."""

    sequence: Ints  # every op comes after those that supply it; machines take their ops in this order
    place: Ints  # each op's index in the sequence
    size: Floats  # 0 for a sublot that is not used
    choice: Ints  # each op's mode, or NONE for whichever is best when its turn comes
    joins: Ints  # per op: on a batch machine, it joins the load right before it in the sequence if it can


class Shared(NamedTuple):
    """More times, for an op that shares crews, tools or a load."""

    paused: Floats  # working time from its setup's start to its run's in which it is not set up
    loading: Floats  # the sublot time; like the next, the leader has all of its load's
    run: Floats
    fill: Floats  # of its load
    load_stop: Ints  # the place behind its load
    since: Floats  # no booking that ends by then matters to it
    checksum: Floats  # of its bookings
    shortfall: Floats  # the work for which it finds no crew or tool at all
    short_of: Ints  # the resource that it waited for last


class Profiles(NamedTuple):
    """For each resource, a run of points at which the amount taken changes. The last is at infinity."""

    first: Ints  # per resource, and then the end of the last one's room
    last: Ints
    moment: Floats  # per point
    taken: Floats  # from that moment on
    place: Ints  # per booking: that of its op
    resource: Ints
    amount: Floats
    begin: Floats
    end: Floats
    low: Ints  # its first point and the one behind its last, each negative if it was inserted
    high: Ints
    needed: Ints  # the resources of the work being placed
    for_setup: Floats
    for_run: Floats
    opens: Floats  # per stretch in which that work goes on
    closes: Floats
    give_up: Floats  # one number: unless it is 0, a trial looks for crews until that moment only
    counters: Ints  # see the indices above


class Times(NamedTuple):
    """A solution, timed. Moments called `worked` count the working time of the op's machine.

    Behind the entries for the ops comes one for the front of each machine's queue.
    """

    mode: Ints
    previous: Ints  # on its machine
    following: Ints  # kept up by incremental timing only
    cause: Ints  # the op that it waited for last
    stamp: Ints  # its place when it was timed
    setup: Floats
    worked_start: Floats
    worked_end: Floats
    end: Floats
    arrival: Floats
    hold: Floats  # it may not end sooner
    delay: Floats  # working time by which it runs later than it could
    latest_begin: Floats
    last: Ints  # per machine
    begun: Ints  # per machine: the last op that has begun
    machine_sum: Floats  # per machine, for any one pass to use
    completion: Floats  # per order
    closer: Ints  # per order: the op that completes it
    work: Ints  # one number: the ops timed so far, weighed by what the rules make that cost
    shared: Shared
    profiles: Profiles


class Edit(NamedTuple):
    """The move being tried."""

    extent: Ints  # see the indices above
    touched: Ints  # the ops that it has moved, resized or reassigned
    marked: Ints  # per op; this and the next two are room for a move to work in
    queue: Ints
    due: Ints
    rng: Ints  # one number: the state of the random generator


@inline
def note_places(edit: Edit, first: int, last: int) -> None:
    edit.extent[FIRST] = min(edit.extent[FIRST], first)
    edit.extent[LAST] = max(edit.extent[LAST], last)


@inline
def touch(edit: Edit, op: int) -> None:
    edit.touched[edit.extent[TOUCHED]] = op
    edit.extent[TOUCHED] += 1


@kernel
def assign(solution: Solution, edit: Edit, op: int, size: float, choice: int) -> None:
    if solution.size[op] != size or solution.choice[op] != choice:
        solution.size[op], solution.choice[op] = size, choice
        touch(edit, op)
        note_places(edit, max(0, solution.place[op]), solution.place[op])


@kernel
def set_joins(solution: Solution, edit: Edit, op: int, joins: bool) -> None:
    if solution.joins[op] != joins and solution.place[op] != NONE:
        solution.joins[op] = joins
        touch(edit, op)
        note_places(edit, solution.place[op], solution.place[op])


@kernel
def copy_edit(source: Solution, target: Solution, edit: Edit) -> None:
    """Ends a move by copying what it changed: onto the kept solution to commit it, or back to roll it back."""
    for place in range(edit.extent[FIRST], edit.extent[LAST] + 1):
        op = source.sequence[place]
        target.sequence[place], target.place[op] = op, place
    for index in range(edit.extent[TOUCHED]):
        op = edit.touched[index]
        target.size[op], target.choice[op], target.joins[op] = source.size[op], source.choice[op], source.joins[op]
    edit.extent[FIRST], edit.extent[LAST], edit.extent[TOUCHED] = len(source.sequence), -1, 0


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for place in range(len(source.sequence)):
        target.sequence[place] = source.sequence[place]
    for op in range(len(source.size)):
        target.place[op], target.size[op], target.choice[op] = source.place[op], source.size[op], source.choice[op]
        target.joins[op] = source.joins[op]


def copied(solution: Solution) -> Solution:
    return Solution._make(each.copy() for each in solution)
