"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), aimed mostly at ops that hold the objective up."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import MAKESPAN, TARDINESS, ProblemData
from lsdesk.solve.schedule.decode import time_solution
from lsdesk.solve.schedule.incremental import Incremental, calm, link_queues, spread
from lsdesk.solve.schedule.objective import Score, evaluate, is_better
from lsdesk.solve.schedule.solution import (
    FIRST,
    LAST,
    TOUCHED,
    Edit,
    Solution,
    Times,
    chance,
    copy_solution,
    pick,
    settle,
)
from lsdesk.solve.search.moves.choice import MOVES, make_move
from lsdesk.solve.search.sizing.cutting_planes import Simplex, best_sizes
from lsdesk.solve.search.special.window import Tails, forget_tails, joined_makespan, unit_end

IN_FULL, WITH_BEST_SIZES, INCREMENTALLY, BY_WINDOW = range(4)  # how a move is timed
TIMED_UP_TO, SWEEP = range(2)  # the place up to which the times hold, and the moves so far

_LINGER = 8  # moves for which the window stays at an order
_WORK_OF_A_MOVE = 20
_SHORT = 2000  # a longer solution is not copied at every peak of the walk, only at the end of a call


class Walk(NamedTuple):
    solution: Solution  # on which moves are tried
    kept: Solution  # the same, but for the move being tried
    best: Solution
    focus: Ints  # the ops on critical paths
    odds: Floats  # per move: the running sum of their probabilities
    counters: Ints  # see the indices above
    stretch: Ints  # the first place that moves may change, and the one behind the last
    timing: int
    incremental: Incremental
    tails: Tails
    simplex: Simplex


class AnnealingParameters(NamedTuple):
    temperature: float
    penalty: float  # per unit of violation
    completion_weight: float  # per unit of mean completion, which tilts the plateaus of the objective
    makespan_weight: float  # per unit of makespan, for the same purpose
    least_gain: float  # what a move has to gain at least
    aim: float  # the share of moves made on critical ops


@kernel
def anneal(
    data: ProblemData, walk: Walk, times: Times, edit: Edit, parameters: AnnealingParameters, work: int, best: Score
) -> Score:
    """Walks on from `walk.solution` until `work` ops are timed. Returns the score of `walk.best`, which was `best`."""
    solution, length = walk.solution, len(walk.solution.sequence)
    score = _take_stock(data, walk, times)
    focused, refocus = _find_focus(data, walk, times, edit, score), work - 2 * length
    is_unsaved = is_better(score, best)
    best = score if is_unsaved else best
    while work > 0:
        move, op = _pick_move(walk, edit), _pick_op(data, walk, edit, focused * (chance(edit.rng) < parameters.aim))
        is_made = make_move(data, solution, times, edit, move, op) and _is_within(walk, edit)
        leeway = -parameters.temperature * math.log(chance(edit.rng)) - parameters.least_gain
        times.work[0] = _WORK_OF_A_MOVE + max(0, edit.extent[LAST] - edit.extent[FIRST]) // 4
        trial = _judge(data, walk, times, edit, score, score.objective + leeway) if is_made else score
        work -= times.work[0]
        rise = _energy(trial, parameters) - _energy(score, parameters)
        if not (is_made and rise <= leeway and trial.violation < math.inf):
            walk.counters[TIMED_UP_TO] = min(walk.counters[TIMED_UP_TO], edit.extent[FIRST] if is_made else length)
            settle(walk.kept, solution, edit)
            calm(data, solution, times, walk.incremental, True)
            continue
        if is_better(trial, best):
            best, is_unsaved = trial, True
        elif is_unsaved and length <= _SHORT:  # copying waits until the walk leaves its best
            copy_solution(walk.kept, walk.best)
            is_unsaved = False
        for index in range(edit.extent[TOUCHED] if walk.timing == BY_WINDOW else 0):
            _fix_machine(solution, times, edit.touched[index])
        settle(solution, walk.kept, edit)
        calm(data, solution, times, walk.incremental, False)
        if work < refocus and walk.timing != BY_WINDOW:
            focused, refocus = _find_focus(data, walk, times, edit, trial), work - 2 * length
        score = trial
    if is_unsaved:
        copy_solution(solution, walk.best)
    return score if is_unsaved else best


@inline
def _take_stock(data: ProblemData, walk: Walk, times: Times) -> Score:
    """Times the solution in full, which also clears the rounding that piles up from move to move."""
    score = evaluate(data, walk.solution, times, 0)
    for op in range(len(data.ops) if walk.timing >= INCREMENTALLY else 0):
        _fix_machine(walk.solution, times, op)
    if walk.timing == INCREMENTALLY:
        link_queues(data, walk.solution, times, walk.incremental)
    forget_tails(data, walk.solution, walk.tails)
    copy_solution(walk.solution, walk.kept)
    walk.counters[TIMED_UP_TO] = len(walk.solution.sequence)
    return score


@inline
def _is_within(walk: Walk, edit: Edit) -> bool:
    return bool(walk.stretch[0] <= edit.extent[FIRST] <= edit.extent[LAST] < walk.stretch[1])


@inline
def _fix_machine(solution: Solution, times: Times, op: int) -> None:
    if solution.size[op] and solution.choice[op] == NONE:
        solution.choice[op] = times.mode[op]


@inline
def _judge(data: ProblemData, walk: Walk, times: Times, edit: Edit, score: Score, limit: float) -> Score:
    """Scores the move in `edit`. One whose objective will pass `limit` may get an infinite violation instead."""
    solution = walk.solution
    if walk.timing == WITH_BEST_SIZES:
        return best_sizes(data, solution, times, edit, walk.simplex, limit)
    if walk.timing == INCREMENTALLY:
        return spread(data, solution, times, walk.incremental, edit, score, limit)
    first = min(edit.extent[FIRST], walk.counters[TIMED_UP_TO])
    if walk.timing == IN_FULL:
        walk.counters[TIMED_UP_TO] = len(solution.sequence)
        return evaluate(data, solution, times, first)
    stop = walk.counters[TIMED_UP_TO] = unit_end(data, solution, edit.extent[LAST])
    time_solution(data, solution, times, first, stop)
    makespan = joined_makespan(data, solution, times, walk.tails, stop)
    return Score(0.0, makespan, makespan, score.completion)


@inline
def _pick_op(data: ProblemData, walk: Walk, edit: Edit, focused: int) -> int:
    solution, length = walk.solution, len(walk.solution.sequence)
    op: int = walk.focus[pick(edit.rng, focused)] if focused and walk.timing != BY_WINDOW else NONE
    while op == NONE or not solution.size[op]:
        # Now and then from anywhere, as the stretch may hold no op that is in use.
        place = walk.stretch[0] + pick(edit.rng, walk.stretch[1] - walk.stretch[0])
        place = place if pick(edit.rng, 100) else pick(edit.rng, length)
        if walk.timing == BY_WINDOW:  # the window sweeps along, so that the heads and tails around it stay good
            walk.counters[SWEEP] += 1
            place = (walk.counters[SWEEP] * length // _LINGER + place) // len(data.orders) % length
        op = solution.sequence[place]
    return op


@inline
def _energy(score: Score, parameters: AnnealingParameters) -> float:
    return (
        score.objective
        + parameters.penalty * score.violation
        + parameters.completion_weight * score.completion
        + parameters.makespan_weight * score.makespan
    )


@inline
def _pick_move(walk: Walk, edit: Edit) -> int:
    drawn, move = chance(edit.rng) * walk.odds[MOVES - 1], 0
    while walk.odds[move] < drawn:
        move += 1
    return move


@kernel
def _find_focus(data: ProblemData, walk: Walk, times: Times, edit: Edit, score: Score) -> int:
    """Lists the ops whose waits lead to a missed pin, or else to a completion that counts. Returns their number."""
    count, goal = 0, data.rules.goal
    if score.violation == math.inf:
        return 0
    for op in range(len(data.ops) if score.violation else 0):
        if data.ops[op].pinned_start >= 0:
            count = _trace(walk, times, edit, op, count)
    for index in range(0 if score.violation else len(data.orders)):
        done = times.completion[index]
        is_last, is_late = done >= score.makespan - TINY, done > data.orders[index].due
        if goal not in (MAKESPAN, TARDINESS) or (is_last if goal == MAKESPAN or not score.objective else is_late):
            count = _trace(walk, times, edit, times.closer[index], count)
    within = 0
    for index in range(count):
        op = walk.focus[within] = walk.focus[index]
        edit.marked[op] = False
        within += walk.stretch[0] <= walk.solution.place[op] < walk.stretch[1]
    return within


@inline
def _trace(walk: Walk, times: Times, edit: Edit, op: int, count: int) -> int:
    while op != NONE and not edit.marked[op] and walk.solution.place[op] != NONE:
        walk.focus[count], edit.marked[op] = op, True
        op, count = times.cause[op], count + 1
    return count
