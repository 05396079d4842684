"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), aimed mostly at ops on critical paths."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.data import MAKESPAN, TARDINESS, ProblemData
from lsdesk.solve.schedule.incremental import Incremental, commit, link_queues, propagate, roll_back
from lsdesk.solve.schedule.objective import Score, evaluate, is_better, overrun, sublots_of
from lsdesk.solve.schedule.solution import FIRST, LAST, TOUCHED, Edit, Solution, Times, copy_edit, copy_solution
from lsdesk.solve.search.moves.choice import MOVES, make_move
from lsdesk.solve.search.rng import chance, pick
from lsdesk.solve.search.sizing.cutting_planes import Simplex, best_sizes

IN_FULL, WITH_BEST_SIZES, INCREMENTALLY = range(3)  # how a move is timed

_WORK_OF_A_MOVE = 20
_SHORT = 2000  # a longer solution is not copied at every peak of the walk, only at the end of a call


class Walk(NamedTuple):
    solution: Solution  # on which moves are tried
    kept: Solution  # the same, but for the move being tried
    best: Solution
    score: Floats  # that of `kept`
    focus: Ints  # the ops on critical paths
    odds: Floats  # per move: the running sum of their probabilities
    timed_up_to: Ints  # one number: the place up to which the times hold
    timing: int
    incremental: Incremental
    simplex: Simplex


class Acceptance(NamedTuple):
    temperature: float
    penalty: float  # per unit of violation
    completion_weight: float = 0.0  # tilts the plateaus of the objective, like the next
    makespan_weight: float = 0.0
    least_gain: float = 0.0
    critical_odds: float = 0.0  # of a move being made on a critical op


@entry
def begin_walk(data: ProblemData, walk: Walk, times: Times) -> None:
    """Times the solution in full, which also clears the rounding that piles up from move to move."""
    _keep_score(walk, evaluate(data, walk.solution, times, 0))
    if walk.timing == INCREMENTALLY:
        link_queues(data, walk.solution, times, walk.incremental)
    copy_solution(walk.solution, walk.kept)
    walk.timed_up_to[0] = len(walk.solution.sequence)


@entry
def anneal(data: ProblemData, walk: Walk, times: Times, edit: Edit, rule: Acceptance, work: int, best: Score) -> Score:
    """Walks on until `work` ops are timed. Returns the score of `walk.best`, which was `best`."""
    solution, length = walk.solution, len(walk.solution.sequence)
    score = Score(walk.score[0], walk.score[1], walk.score[2], walk.score[3])
    focused, refocus = _find_focus(data, walk, times, edit, score), work - 2 * length
    is_unsaved = is_better(score, best)
    best = score if is_unsaved else best
    while work > 0 and (score.violation < math.inf or walk.timing != INCREMENTALLY):
        move, op = _pick_move(walk, edit), _pick_op(walk, edit, focused * (chance(edit.rng) < rule.critical_odds))
        is_made = make_move(data, solution, times, edit, move, op) and edit.extent[FIRST] <= edit.extent[LAST]
        leeway = -rule.temperature * math.log(chance(edit.rng)) - rule.least_gain
        times.work[0] = _WORK_OF_A_MOVE + max(0, edit.extent[LAST] - edit.extent[FIRST]) // 4
        trial = _judge(data, walk, times, edit, score, score.objective + leeway) if is_made else score
        work -= times.work[0]
        if not (is_made and _energy(trial, rule) - _energy(score, rule) <= leeway and trial.violation < math.inf):
            walk.timed_up_to[0] = min(walk.timed_up_to[0], edit.extent[FIRST] if is_made else length)
            copy_edit(walk.kept, solution, edit)
            roll_back(data, solution, times, walk.incremental)
            continue
        if is_better(trial, best):
            best, is_unsaved = trial, True
        elif is_unsaved and length <= _SHORT:  # copying waits until the walk leaves its best
            copy_solution(walk.kept, walk.best)
            is_unsaved = False
        copy_edit(solution, walk.kept, edit)
        commit(data, solution, times, walk.incremental)
        if work < refocus:
            focused, refocus = _find_focus(data, walk, times, edit, trial), work - 2 * length
        score = trial
    if is_unsaved:
        copy_solution(solution, walk.best)
    _keep_score(walk, score)
    return score if is_unsaved else best


@inline
def _keep_score(walk: Walk, score: Score) -> None:
    walk.score[0], walk.score[1], walk.score[2], walk.score[3] = score


@inline
def _judge(data: ProblemData, walk: Walk, times: Times, edit: Edit, score: Score, limit: float) -> Score:
    """Scores the move in `edit`. One whose objective will pass `limit` may get an infinite violation instead."""
    if walk.timing == WITH_BEST_SIZES:
        return best_sizes(data, walk.solution, times, edit, walk.simplex, limit)
    if walk.timing == INCREMENTALLY:
        objective = score.objective + (_split_penalty(data, walk, edit) if data.rules.split_penalty else 0.0)
        score = Score(score.violation, objective, score.makespan, score.completion)
        return propagate(data, walk.solution, times, walk.incremental, edit, score, limit)
    first, walk.timed_up_to[0] = min(edit.extent[FIRST], walk.timed_up_to[0]), len(walk.solution.sequence)
    return evaluate(data, walk.solution, times, first)


@kernel
def _split_penalty(data: ProblemData, walk: Walk, edit: Edit) -> float:
    """What the move adds to it."""
    added = 0
    for index in range(edit.extent[TOUCHED]):
        order = data.ops[edit.touched[index]].order
        added += (
            0 if edit.marked[order] else sublots_of(data, walk.solution, order) - sublots_of(data, walk.kept, order)
        )
        edit.marked[order] = True
    for index in range(edit.extent[TOUCHED]):
        edit.marked[data.ops[edit.touched[index]].order] = False
    return data.rules.split_penalty * added


@inline
def _pick_op(walk: Walk, edit: Edit, focused: int) -> int:
    op: int = walk.focus[pick(edit.rng, focused)] if focused else NONE
    while op == NONE or not walk.solution.size[op]:
        op = walk.solution.sequence[pick(edit.rng, len(walk.solution.sequence))]
    return op


@inline
def _energy(score: Score, rule: Acceptance) -> float:
    tilt = rule.completion_weight * score.completion + rule.makespan_weight * score.makespan
    return score.objective + rule.penalty * score.violation + tilt


@inline
def _pick_move(walk: Walk, edit: Edit) -> int:
    drawn, move = chance(edit.rng) * walk.odds[MOVES - 1], 0
    while walk.odds[move] < drawn:
        move += 1
    return move


@kernel
def _find_focus(data: ProblemData, walk: Walk, times: Times, edit: Edit, score: Score) -> int:
    """Lists the ops whose waits lead to a missed limit, or else to a completion that counts. Returns their number."""
    count, goal = 0, data.rules.goal
    if score.violation == math.inf:
        return 0
    for op in range(len(data.ops) if score.violation else 0):
        if walk.solution.size[op] and walk.solution.place[op] != NONE and overrun(data, times, op):
            count = _trace(walk, times, edit, op, count)
    for index in range(0 if score.violation else len(data.orders)):
        done = times.completion[index]
        is_last, is_late = done >= score.makespan - TINY, done > data.orders[index].due
        if goal not in (MAKESPAN, TARDINESS) or (is_last if goal == MAKESPAN or not score.objective else is_late):
            count = _trace(walk, times, edit, times.closer[index], count)
    for index in range(count):
        edit.marked[walk.focus[index]] = False
    return count


@inline
def _trace(walk: Walk, times: Times, edit: Edit, op: int, count: int) -> int:
    while op != NONE and not edit.marked[op] and walk.solution.place[op] != NONE:
        walk.focus[count], edit.marked[op] = op, True
        op, count = times.cause[op], count + 1
    return count
