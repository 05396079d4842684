"""What the kernels write: a solution of a plan, its times, and the record that undoes a move."""

from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats, Ints, inline, kernel

_MODULUS = 2**31 - 1


class Solution(NamedTuple):
    """The three choices that make a plan. Ops that have begun are in no sequence."""

    sequence: Ints  # every op comes after those that feed it; machines take their ops in this order
    place: Ints  # each op's index in the sequence
    size: Floats  # 0 for a sublot that is not used
    choice: Ints  # each op's mode, or NONE for whichever is best when its turn comes


class Times(NamedTuple):
    """A solution, timed. Moments called `worked` count the working time of the op's machine."""

    mode: Ints
    previous: Ints  # on its machine
    cause: Ints  # the op that it waited for last
    stamp: Ints  # its place when it was timed
    setup: Floats
    worked_start: Floats
    worked_end: Floats
    end: Floats
    arrival: Floats
    hold: Floats  # it may not end sooner
    delay: Floats  # working time by which it runs later than it could, to keep less work in progress
    latest_begin: Floats
    last: Ints  # per machine
    begun: Ints  # per machine: the last op that has begun
    machine_sum: Floats  # per machine, for any one pass to use
    completion: Floats  # per order
    closer: Ints  # per order: the op that completes it
    work: Ints  # one number: the ops timed so far, weighed by what the rules make that cost


class Edit(NamedTuple):
    """The move being tried."""

    extent: Ints  # see the indices below
    touched: Ints  # the ops that it has moved, resized or reassigned
    marked: Ints  # per op: picked for `slide`
    queue: Ints
    due: Ints
    rng: Ints  # one number: the state of the random generator


FIRST, LAST, TOUCHED = range(3)  # the first and last place changed, and the number of ops touched


@inline
def chance(rng: Ints) -> float:
    """A random number between 0 and 1, by Park and Miller's generator."""
    rng[0] = rng[0] * 48271 % _MODULUS
    return float(rng[0]) / _MODULUS


@inline
def pick(rng: Ints, count: int) -> int:
    return int(chance(rng) * count)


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
def settle(source: Solution, target: Solution, edit: Edit) -> None:
    """Ends a move by copying what it changed: onto the kept solution to accept it, or back to undo it."""
    for place in range(edit.extent[FIRST], edit.extent[LAST] + 1):
        op = source.sequence[place]
        target.sequence[place], target.place[op] = op, place
    for index in range(edit.extent[TOUCHED]):
        op = edit.touched[index]
        target.size[op], target.choice[op] = source.size[op], source.choice[op]
    edit.extent[FIRST], edit.extent[LAST], edit.extent[TOUCHED] = len(source.sequence), -1, 0


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for place in range(len(source.sequence)):
        target.sequence[place] = source.sequence[place]
    for op in range(len(source.size)):
        target.place[op], target.size[op], target.choice[op] = source.place[op], source.size[op], source.choice[op]
