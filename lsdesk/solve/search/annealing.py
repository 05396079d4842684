"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), aimed mostly at ops on critical paths."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.data import MAKESPAN, TARDINESS, ProblemData
from lsdesk.solve.schedule.incremental import Incremental, commit, link_queues, propagate, roll_back
from lsdesk.solve.schedule.objective import Score, evaluate, hopeless, is_better, is_tie, overrun
from lsdesk.solve.schedule.preferences import after_resizing, after_timing, touches_planned_work, with_preferences
from lsdesk.solve.schedule.solution import FIRST, LAST, Edit, Solution, Times, copy_edit, copy_solution
from lsdesk.solve.search.moves.choice import MOVES, make_move, may_resize
from lsdesk.solve.search.rng import chance, pick
from lsdesk.solve.search.sizing.cutting_planes import Simplex, best_sizes

IN_FULL, WITH_BEST_SIZES, INCREMENTALLY = range(3)  # how a move is timed

_WORK_OF_A_MOVE = 20
_NEAR = 4  # places for each op of the reach
_SHORT = 2000  # a longer solution is not copied at every peak of the walk, only at the end of a call


class Walk(NamedTuple):
    solution: Solution  # on which moves are tried
    kept: Solution  # the same, but for the move being tried
    best: Solution
    score: Floats  # that of `kept`
    focus: Ints  # the ops on critical paths
    reach: int  # how far back these go, in ops; if that is limited, other moves stay near them too
    odds: Floats  # per move: the running sum of their probabilities
    timed_up_to: Ints  # one number: the place up to which the times hold
    timing: int
    has_preferences: bool  # else it follows only those that come at no cost in speed
    incremental: Incremental
    simplex: Simplex


class Acceptance(NamedTuple):
    temperature: float
    penalty: float  # per unit of violation
    completion_weight: float = 0.0  # tilts the plateaus of the objective, like the next three
    sublot_weight: float = 0.0
    setup_weight: float = 0.0
    makespan_weight: float = 0.0
    critical_odds: float = 0.0  # of a move being made on a critical op
    breaks_ties: bool = False  # it never gets worse, and the temperature is for ties alone


@entry
def begin_walk(data: ProblemData, walk: Walk, times: Times) -> None:
    """Times the solution in full, which also clears the rounding that piles up from move to move."""
    score = evaluate(data, walk.solution, times, 0)
    is_followed = walk.has_preferences or walk.timing == INCREMENTALLY
    _keep_score(walk, with_preferences(data, walk.solution, times, score) if is_followed else score)
    if walk.timing == INCREMENTALLY:
        link_queues(data, walk.solution, times, walk.incremental)
    copy_solution(walk.solution, walk.kept)
    walk.timed_up_to[0] = len(walk.solution.sequence)


@entry
def anneal(data: ProblemData, walk: Walk, times: Times, edit: Edit, rule: Acceptance, work: int, best: Score) -> Score:
    """Walks on until `work` ops are timed. Returns the score of `walk.best`, which was `best`."""
    solution, length = walk.solution, len(walk.solution.sequence)
    score = _kept_score(walk.score)
    focused, refocus = _find_focus(data, walk, times, edit, score), work - 2 * length
    is_unsaved = is_better(score, best)
    best = score if is_unsaved else best
    while work > 0 and (score.violation < math.inf or walk.timing != INCREMENTALLY):
        move, op = _pick_move(walk, edit), _pick_op(walk, edit, focused, chance(edit.rng) < rule.critical_odds)
        is_made = make_move(data, solution, times, edit, move, op) and edit.extent[FIRST] <= edit.extent[LAST]
        leeway = -rule.temperature * math.log(chance(edit.rng)) if is_made else 0.0
        times.work[0] = _WORK_OF_A_MOVE + max(0, edit.extent[LAST] - edit.extent[FIRST]) // 4
        trial = _judge(data, walk, times, edit, move, score, 0.0 if rule.breaks_ties else leeway) if is_made else score
        work -= times.work[0]
        if not (is_made and _is_accepted(trial, score, rule, leeway)):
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
def _kept_score(kept: Floats) -> Score:
    return Score(kept[0], kept[1], kept[2], kept[3], kept[4], kept[5], kept[6])


@inline
def _keep_score(walk: Walk, score: Score) -> None:
    walk.score[0], walk.score[1], walk.score[2], walk.score[3], walk.score[4], walk.score[5], walk.score[6] = score


@inline
def _judge(data: ProblemData, walk: Walk, times: Times, edit: Edit, move: int, score: Score, leeway: float) -> Score:
    """Scores the move in `edit`. One that will lose more than `leeway` may get an infinite violation instead."""
    solution, limit = walk.solution, score.objective + score.price + leeway
    if data.rules.keeps_planned and touches_planned_work(data, edit):
        return hopeless()
    if walk.timing == INCREMENTALLY:
        score = after_resizing(data, solution, walk.kept, edit, score) if may_resize(move) else score
        if score.price == math.inf:
            return hopeless()
        score = propagate(data, solution, times, walk.incremental, edit, score, limit - score.price)
        return after_timing(data, solution, times, walk.incremental, score) if walk.has_preferences else score
    if walk.timing == WITH_BEST_SIZES:
        score = best_sizes(data, solution, times, edit, walk.simplex, limit)
    else:
        first, walk.timed_up_to[0] = min(edit.extent[FIRST], walk.timed_up_to[0]), len(solution.sequence)
        score = evaluate(data, solution, times, first)
    return with_preferences(data, solution, times, score) if walk.has_preferences else score


@inline
def _is_accepted(trial: Score, score: Score, rule: Acceptance, leeway: float) -> bool:
    if rule.breaks_ties and not (trial.violation == score.violation and is_tie(trial, score)):
        return is_better(trial, score)
    return trial.violation < math.inf and _energy(trial, rule) - _energy(score, rule) <= leeway


@inline
def _pick_op(walk: Walk, edit: Edit, focused: int, is_critical: bool) -> int:
    op: int = walk.focus[pick(edit.rng, focused)] if focused else NONE
    if op != NONE and not is_critical:
        near = walk.solution.place[op] - pick(edit.rng, walk.reach * _NEAR) if walk.reach else NONE
        op = walk.solution.sequence[near] if near >= 0 else NONE
    while op == NONE or not walk.solution.size[op]:
        op = walk.solution.sequence[pick(edit.rng, len(walk.solution.sequence))]
    return op


@inline
def _energy(score: Score, rule: Acceptance) -> float:
    tilt = rule.completion_weight * score.completion + rule.makespan_weight * score.makespan
    tilt += rule.sublot_weight * score.sublots + rule.setup_weight * score.setup
    return score.objective + score.price + rule.penalty * score.violation + tilt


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
    stop = count + (walk.reach or len(walk.focus))
    while op != NONE and count < stop and not edit.marked[op] and walk.solution.place[op] != NONE:
        walk.focus[count], edit.marked[op] = op, True
        op, count = times.cause[op], count + 1
    return count
