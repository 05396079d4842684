"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), aimed mostly at ops that hold the objective up."""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.cuts import Simplex, best_sizes
from lsdesk.solve.search.kernels.moves import MOVES, make_move
from lsdesk.solve.search.kernels.plant import MAKESPAN, TARDINESS, Plant
from lsdesk.solve.search.kernels.ripple import Ripple, calm, link_queues, spread
from lsdesk.solve.search.kernels.scoring import Score, evaluate, is_better
from lsdesk.solve.search.kernels.state import (
    FIRST,
    LAST,
    TOUCHED,
    Draft,
    Edit,
    Times,
    chance,
    copy_draft,
    pick,
    settle,
)
from lsdesk.solve.search.kernels.timing import time_draft
from lsdesk.solve.search.kernels.window import Tails, forget_tails, joined_makespan, unit_end

IN_FULL, WITH_BEST_SIZES, BY_RIPPLE, BY_WINDOW = range(4)  # how a move is timed
TIMED_UP_TO, SWEEP = range(2)  # the place up to which the times hold, and the moves so far

_LINGER = 8  # moves for which the window stays at an order
_WORK_OF_A_MOVE = 20
_SHORT = 2000  # a longer draft is not copied at every peak of the walk, only at the end of a call


class Walk(NamedTuple):
    draft: Draft  # on which moves are tried
    kept: Draft  # the same, but for the move being tried
    best: Draft
    focus: Ints  # the ops on critical paths
    odds: Floats  # per move: the running sum of their probabilities
    counters: Ints  # see the indices above
    stretch: Ints  # the first place that moves may change, and the one behind the last
    timing: int
    ripple: Ripple
    tails: Tails
    simplex: Simplex


class Climate(NamedTuple):
    temperature: float
    penalty: float  # per unit of fault
    pull: float  # per unit of mean completion, which tilts the plateaus of the objective
    haste: float  # per unit of makespan, for the same purpose
    toll: float  # what a move has to gain at least
    aim: float  # the share of moves made on critical ops


@kernel
def anneal(plant: Plant, walk: Walk, times: Times, edit: Edit, climate: Climate, work: int, best: Score) -> Score:
    """Walks on from `walk.draft` until `work` ops are timed. Returns the score of `walk.best`, which was `best`."""
    draft, length = walk.draft, len(walk.draft.sequence)
    score = _take_stock(plant, walk, times)
    focused, refocus = _find_focus(plant, walk, times, edit, score), work - 2 * length
    is_unsaved = is_better(score, best)
    best = score if is_unsaved else best
    while work > 0:
        move, op = _pick_move(walk, edit), _pick_op(plant, walk, edit, focused * (chance(edit.dice) < climate.aim))
        is_made = make_move(plant, draft, times, edit, move, op) and _is_within(walk, edit)
        leeway = -climate.temperature * math.log(chance(edit.dice)) - climate.toll
        times.work[0] = _WORK_OF_A_MOVE + max(0, edit.extent[LAST] - edit.extent[FIRST]) // 4
        trial = _judge(plant, walk, times, edit, score, score.objective + leeway) if is_made else score
        work -= times.work[0]
        rise = _energy(trial, climate) - _energy(score, climate)
        if not (is_made and rise <= leeway and trial.fault < math.inf):
            walk.counters[TIMED_UP_TO] = min(walk.counters[TIMED_UP_TO], edit.extent[FIRST] if is_made else length)
            settle(walk.kept, draft, edit)
            calm(plant, draft, times, walk.ripple, True)
            continue
        if is_better(trial, best):
            best, is_unsaved = trial, True
        elif is_unsaved and length <= _SHORT:  # copying waits until the walk leaves its best
            copy_draft(walk.kept, walk.best)
            is_unsaved = False
        for index in range(edit.extent[TOUCHED] if walk.timing == BY_WINDOW else 0):
            _fix_machine(draft, times, edit.touched[index])
        settle(draft, walk.kept, edit)
        calm(plant, draft, times, walk.ripple, False)
        if work < refocus and walk.timing != BY_WINDOW:
            focused, refocus = _find_focus(plant, walk, times, edit, trial), work - 2 * length
        score = trial
    if is_unsaved:
        copy_draft(draft, walk.best)
    return score if is_unsaved else best


@inline
def _take_stock(plant: Plant, walk: Walk, times: Times) -> Score:
    """Times the draft in full, which also clears the rounding that piles up from move to move."""
    score = evaluate(plant, walk.draft, times, 0)
    for op in range(len(plant.ops) if walk.timing >= BY_RIPPLE else 0):
        _fix_machine(walk.draft, times, op)
    if walk.timing == BY_RIPPLE:
        link_queues(plant, walk.draft, times, walk.ripple)
    forget_tails(plant, walk.draft, walk.tails)
    copy_draft(walk.draft, walk.kept)
    walk.counters[TIMED_UP_TO] = len(walk.draft.sequence)
    return score


@inline
def _is_within(walk: Walk, edit: Edit) -> bool:
    return bool(walk.stretch[0] <= edit.extent[FIRST] <= edit.extent[LAST] < walk.stretch[1])


@inline
def _fix_machine(draft: Draft, times: Times, op: int) -> None:
    if draft.size[op] and draft.choice[op] == NONE:
        draft.choice[op] = times.option[op]


@inline
def _judge(plant: Plant, walk: Walk, times: Times, edit: Edit, score: Score, limit: float) -> Score:
    """Scores the move in `edit`. One whose objective will pass `limit` may get an infinite fault instead."""
    draft = walk.draft
    if walk.timing == WITH_BEST_SIZES:
        return best_sizes(plant, draft, times, edit, walk.simplex, limit)
    if walk.timing == BY_RIPPLE:
        return spread(plant, draft, times, walk.ripple, edit, score, limit)
    first = min(edit.extent[FIRST], walk.counters[TIMED_UP_TO])
    if walk.timing == IN_FULL:
        walk.counters[TIMED_UP_TO] = len(draft.sequence)
        return evaluate(plant, draft, times, first)
    stop = walk.counters[TIMED_UP_TO] = unit_end(plant, draft, edit.extent[LAST])
    time_draft(plant, draft, times, first, stop)
    makespan = joined_makespan(plant, draft, times, walk.tails, stop)
    return Score(0.0, makespan, makespan, score.completion)


@inline
def _pick_op(plant: Plant, walk: Walk, edit: Edit, focused: int) -> int:
    draft, length = walk.draft, len(walk.draft.sequence)
    op: int = walk.focus[pick(edit.dice, focused)] if focused and walk.timing != BY_WINDOW else NONE
    while op == NONE or not draft.size[op]:
        # Now and then from anywhere, as the stretch may hold no op that is in use.
        place = walk.stretch[0] + pick(edit.dice, walk.stretch[1] - walk.stretch[0])
        place = place if pick(edit.dice, 100) else pick(edit.dice, length)
        if walk.timing == BY_WINDOW:  # the window sweeps along, so that the heads and tails around it stay good
            walk.counters[SWEEP] += 1
            place = (walk.counters[SWEEP] * length // _LINGER + place) // len(plant.orders) % length
        op = draft.sequence[place]
    return op


@inline
def _energy(score: Score, climate: Climate) -> float:
    return (
        score.objective
        + climate.penalty * score.fault
        + climate.pull * score.completion
        + climate.haste * score.makespan
    )


@inline
def _pick_move(walk: Walk, edit: Edit) -> int:
    drawn, move = chance(edit.dice) * walk.odds[MOVES - 1], 0
    while walk.odds[move] < drawn:
        move += 1
    return move


@kernel
def _find_focus(plant: Plant, walk: Walk, times: Times, edit: Edit, score: Score) -> int:
    """Lists the ops whose waits lead to a missed pin, or else to a completion that counts. Returns their number."""
    count, goal = 0, plant.rules.goal
    if score.fault == math.inf:
        return 0
    for op in range(len(plant.ops) if score.fault else 0):
        if plant.ops[op].pinned_start >= 0:
            count = _trace(walk, times, edit, op, count)
    for index in range(0 if score.fault else len(plant.orders)):
        done = times.completion[index]
        is_last, is_late = done >= score.makespan - TINY, done > plant.orders[index].due
        if goal not in (MAKESPAN, TARDINESS) or (is_last if goal == MAKESPAN or not score.objective else is_late):
            count = _trace(walk, times, edit, times.closer[index], count)
    within = 0
    for index in range(count):
        op = walk.focus[within] = walk.focus[index]
        edit.marked[op] = False
        within += walk.stretch[0] <= walk.draft.place[op] < walk.stretch[1]
    return within


@inline
def _trace(walk: Walk, times: Times, edit: Edit, op: int, count: int) -> int:
    while op != NONE and not edit.marked[op] and walk.draft.place[op] != NONE:
        walk.focus[count], edit.marked[op] = op, True
        op, count = times.cause[op], count + 1
    return count
