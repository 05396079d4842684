"""Where one more machine or shift helps, and where one could be spared."""

from collections.abc import Mapping, Sequence
from functools import partial

from lsdesk.model.headline import objective_name
from lsdesk.model.report import Report
from lsdesk.model.shop import Shop
from lsdesk.studies import formatting
from lsdesk.studies.centres import (
    CannotChangeError,
    Change,
    can_work_longer,
    changed,
    with_one_more_shift,
    work_centres,
)
from lsdesk.studies.points import Answer, Point, Trial, row_of
from lsdesk.studies.runner import StudyRunner

QUESTION = "Where does one more machine help?"

_MOST_CENTRES = 15
_LITTLE = 1.03  # times the objective that a longer search may find for today
_BY_FAR = 3  # times the gain of the next best


def by_machines(shop: Shop, runner: StudyRunner, combinations: Sequence[Sequence[Change]] = ()) -> Answer:
    """Raises LsdeskError if one of the `combinations` cannot be made."""
    centres, singles = work_centres(shop), {}
    trials, notes = [Trial("As today", shop.problem)], ["A new machine is like the most useful one of its work centre."]
    for centre, machines in list(centres.items())[:_MOST_CENTRES]:
        for change in [Change(centre, +1), Change(centre, -1)][: len(machines)]:
            try:
                trials.append(Trial(str(change), changed(shop, [change]), (0,)))
            except CannotChangeError as error:
                notes.append(str(error))
            else:
                singles[str(change)] = change
    if len(centres) > _MOST_CENTRES:
        notes.append(f"Of {len(centres)} work centres, the {_MOST_CENTRES} busiest were tried.")
    if can_work_longer(shop, shop.machines):
        trials.append(Trial("+1 shift everywhere", with_one_more_shift(shop.problem, list(shop.machines)), (0,)))
        notes.append("A further shift is 8 h after the last of each working day.")
    for changes in combinations:
        positions = {trial.label: position for position, trial in enumerate(trials)}
        if (label := ", ".join(map(str, changes))) not in positions:
            parts = [positions[str(change)] for change in changes if str(change) in positions]
            trials.append(Trial(label, changed(shop, changes), (0, *parts)))
    # What one machine gains is often less than the distance between two searches that start from nothing.
    return runner.run(trials, partial(_explain, shop, singles, notes), needs_start=True)


def _explain(shop: Shop, singles: Mapping[str, Change], notes: Sequence[str], points: Sequence[Point]) -> Answer:
    points = formatting.ranked(points)
    base, planned = points[0], [point for point in points[1:] if point.result]
    more = [point for point in planned if point.label in singles and singles[point.label].machines > 0]
    fewer = [point for point in planned if point.label in singles and singles[point.label].machines < 0]
    helpful = [point for point in more if point.beats(base)]
    sentences = []
    if base.result and more:
        others = [point for point in planned if point.label not in singles]
        sentences += [_where(shop, base, helpful, more, singles), *_what_else(shop, base, others)[:1]]
        little = max(0.0, _LITTLE * (base.value - base.doubt))
        if spare := [singles[point.label].centre for point in fewer if point.value <= little]:
            sentences.append(f"One machine fewer makes little or no difference in {formatting.listed(spare, 'or')}.")
    chosen = row_of(points, helpful[0] if helpful else None)
    chart = formatting.change_chart(shop, points, "today", chosen)
    headings, rows = formatting.change_table(shop, "Capacity", points)
    report = Report(QUESTION, " ".join(sentences) or formatting.way_out(points), chart, headings, rows, notes)
    return Answer(report, points, chosen)


def _what_else(shop: Shop, base: Point, others: Sequence[Point]) -> list[str]:
    """That no order is late is a fact, whatever the noise."""
    return [
        f"With {point.label}, no order is late."
        if formatting.is_punctual(point)
        else f"With {point.label}, {objective_name(shop)} falls by {formatting.difference(point, base)}."
        for point in others
        if point.beats(base) or (formatting.is_punctual(point) and base.value)
    ]


def _where(shop: Shop, base: Point, helpful: list[Point], more: list[Point], singles: Mapping[str, Change]) -> str:
    if not helpful:
        return formatting.nothing_to_gain(base) or formatting.unclear(
            [base, *more],
            "One more machine gained nothing in any work centre.",
            "No single machine helped by enough to trust.",
        )
    best, rivals = helpful[0], [point for point in more if point is not helpful[0]]
    close = [singles[point.label].centre for point in rivals if point.value < base.value and not best.beats(point)]
    is_far_ahead = rivals and not close and base.value - best.value >= _BY_FAR * (base.value - rivals[0].value)
    sentence = (
        f"One more machine helps most in {singles[best.label].centre}{', by far' if is_far_ahead else ''}: "
        f"{objective_name(shop)} falls by {formatting.difference(best, base)}."
    )
    return f"{sentence} Too close to tell apart from it: {formatting.some_of(close)}." if close else sentence
