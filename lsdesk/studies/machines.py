"""Where one more machine, person, tool, shift or Saturday helps, and where a machine could be spared."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from lsdesk.model.headline import objective_name
from lsdesk.model.report import Report
from lsdesk.model.shop import Shop
from lsdesk.studies import formatting
from lsdesk.studies.centres import CannotChangeError, Change, Combination, changed, resolved, work_centres
from lsdesk.studies.crews import TeamChange, teams
from lsdesk.studies.hours import can_work_longer, next_saturday, off_on_saturday, with_one_more_shift, with_saturday
from lsdesk.studies.points import Answer, Point, Trial, row_of
from lsdesk.studies.runner import StudyRunner

QUESTION = "Where does more capacity help?"

_MOST_CENTRES, _MOST_TEAMS, _MOST_TOOLS = 15, 8, 4
_LITTLE = 1.03  # times the objective that a longer search may find for today
_BY_FAR = 3  # times the gain of the next best

_Singles = Mapping[str, Change | TeamChange]  # by label


def by_machines(shop: Shop, runner: StudyRunner, combinations: Sequence[Combination] = ()) -> Answer:
    """Raises LsdeskError if one of the `combinations` cannot be made."""
    singles, trials = {}, [Trial("As today", shop.problem)]
    notes = ["A new machine is like the most useful one of its work centre."]
    for change in _single_changes(shop, notes):
        try:
            trials.append(Trial(str(change), changed(shop, [change]), (0,)))
        except CannotChangeError as error:
            notes.append(str(error))
        else:
            singles[str(change)] = change
    trials += _longer_hours(shop, notes)
    for changes in (resolved(shop, each) for each in combinations):
        positions = {trial.label: position for position, trial in enumerate(trials)}
        if (label := ", ".join(map(str, changes))) not in positions:
            parts = [positions[str(change)] for change in changes if str(change) in positions]
            trials.append(Trial(label, changed(shop, changes), (0, *parts)))
    # What one machine gains is often less than the distance between two searches that start from nothing.
    return runner.run(trials, partial(_explain, shop, singles, notes), needs_start=True)


def _single_changes(shop: Shop, notes: list[str]) -> Iterator[Change | TeamChange]:
    centres, needed = work_centres(shop), teams(shop)
    crews, tools = ([team for team in needed if team.is_tool == is_tool] for is_tool in (False, True))
    for centre, machines in list(centres.items())[:_MOST_CENTRES]:
        yield from [Change(centre, +1), Change(centre, -1)][: len(machines)]
    yield from (TeamChange(team, +1) for team in (*crews[:_MOST_TEAMS], *tools[:_MOST_TOOLS]))
    for noun, count, most in (
        ("work centres", len(centres), _MOST_CENTRES),
        ("teams", len(crews), _MOST_TEAMS),
        ("tools", len(tools), _MOST_TOOLS),
    ):
        if count > most:
            notes.append(f"Of {count} {noun}, the {most} busiest were tried.")


def _longer_hours(shop: Shop, notes: list[str]) -> list[Trial]:
    """An unlimited machine is usually someone else's, and keeps its hours."""
    own, trials = [name for name, machine in shop.machines.items() if machine.kind != "unlimited"], []
    if can_work_longer(shop, own):
        trials.append(Trial("+1 shift everywhere", with_one_more_shift(shop, shop.problem, own), (0,)))
        notes.append("A further shift is 8 h after the last of each working day.")
    if (saturday := next_saturday(shop)) and off_on_saturday(shop, own):
        begin, end = saturday
        trials.append(Trial(f"Overtime on Sat {begin.day} {begin:%b}", with_saturday(shop, shop.problem, own), (0,)))
        notes.append(f"Overtime is from {begin:%H:%M} to {end:%H:%M}.")
    if trials and any(not team.is_tool for team in teams(shop)):
        notes.append("Further hours are staffed like each crew's smallest team; a new machine brings no people.")
    return trials


def _explain(shop: Shop, singles: _Singles, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    points = formatting.ranked(points)
    base, planned = points[0], [point for point in points[1:] if point.result]
    spare = {
        label: change.centre for label, change in singles.items() if isinstance(change, Change) and change.machines < 0
    }
    more = [point for point in planned if point.label in singles and point.label not in spare]
    helpful = [point for point in more if point.beats(base)]
    sentences = []
    if base.result and more:
        others = [point for point in planned if point.label not in singles]
        sentences += [_where(shop, base, helpful, more, singles), *_what_else(shop, base, others)[:2]]
        little = max(0.0, _LITTLE * (base.value - base.doubt))
        if idle := [spare[point.label] for point in planned if point.label in spare and point.value <= little]:
            sentences.append(f"One machine fewer makes little or no difference in {formatting.listed(idle, 'or')}.")
    chosen = row_of(points, helpful[0] if helpful else None)
    chart = formatting.change_chart(shop, points, "today", chosen)
    headings, rows = formatting.change_table(shop, "Capacity", points)
    report = Report(QUESTION, " ".join(sentences) or formatting.way_out(points), chart, headings, rows, notes)
    return Answer(report, points, chosen)


def _what_else(shop: Shop, base: Point, others: Sequence[Point]) -> list[str]:
    """That no order is late is a fact, whatever the noise."""
    return [
        f"With {point.label}, no order is late."
        if point.is_punctual and not base.is_punctual
        else f"With {point.label}, {objective_name(shop)} falls by {formatting.difference(point, base)}."
        for point in others
        if point.beats(base) or (point.is_punctual and not base.is_punctual)
    ]


def _where(shop: Shop, base: Point, helpful: list[Point], more: list[Point], singles: _Singles) -> str:
    changes = [singles[point.label] for point in more]
    if not helpful:
        kinds = formatting.listed(sorted(set(map(_kind, changes))), "or")
        return formatting.nothing_to_gain(base) or formatting.unclear(
            [base, *more],
            f"One more {kinds} gained nothing anywhere.",
            f"No single {kinds} helped by enough to trust.",
        )
    best, rivals = helpful[0], [point for point in more if point is not helpful[0]]
    close = [_name(singles[point.label]) for point in rivals if point.value < base.value and not best.beats(point)]
    is_far_ahead = rivals and not close and base.value - best.value >= _BY_FAR * (base.value - rivals[0].value)
    change = singles[best.label]
    what = f"machine helps most in {change.centre}" if isinstance(change, Change) else f"{change.team} helps most"
    sentence = (
        f"One more {what}{', by far' if is_far_ahead else ''}: "
        f"{objective_name(shop)} falls by {formatting.difference(best, base)}."
    )
    return f"{sentence} Too close to tell apart from it: {formatting.some_of(close)}." if close else sentence


def _kind(change: Change | TeamChange) -> str:
    return "machine" if isinstance(change, Change) else "tool" if change.team.is_tool else "person"


def _name(change: Change | TeamChange) -> str:
    return change.centre if isinstance(change, Change) else str(change.team)
