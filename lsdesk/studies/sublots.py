"""How many sublots: for each order at most, and over all orders."""

from collections.abc import Sequence
from functools import partial

from lsdesk.model.errors import LsdeskError
from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.report import Cell, Chart, Heading, Report, Stress
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_share
from lsdesk.studies import formatting
from lsdesk.studies.formatting import BLANK, LONGER, NO_ANSWER
from lsdesk.studies.limits import SublotLimits
from lsdesk.studies.points import Answer, Point, Trial, can_be_judged, recommended, row_of, with_unsplit
from lsdesk.studies.runner import StudyRunner

BY_LIMIT, BY_BUDGET = "How many sublots?", "How many sublots in all?"
USUAL_LIMIT = 8

_ENOUGH = 0.9  # of the whole gain
_MOST_STEPS = 8
_STEPS = "Each row is judged against the one above. A move is one sublot carried to its next step."


def by_limit(shop: Shop, runner: StudyRunner, up_to: int = USUAL_LIMIT) -> Answer:
    limits = SublotLimits(shop)
    trials = [Trial(str(limit), limits.at_most(limit)) for limit in _steps(1, up_to)]
    notes = [_STEPS, *limits.notes()]
    return runner.run(_chained(trials), partial(_sweep, shop, BY_LIMIT, "Sublots per order", notes))


def by_budget(shop: Shop, runner: StudyRunner) -> Answer:
    fewest, most = (sum(order.sizing.counts[end] for order in shop.orders_to_make) for end in (0, -1))
    if fewest == most:
        raise LsdeskError("The rules leave no choice in the number of sublots. Raise Max sublots.")
    trials = [Trial(str(budget), shop.problem.with_settings(total_sublots=budget)) for budget in _steps(fewest, most)]
    notes = [_STEPS, "Each order also keeps its own limits."]
    return runner.run(_chained(trials), partial(_sweep, shop, BY_BUDGET, "Sublots in all", notes))


def _steps(first: int, last: int) -> list[int]:
    """Every number if they are few, else ever wider steps: the first sublots gain most."""
    steps = [first]
    for left in range(_MOST_STEPS - 1, 0, -1):
        if (reached := steps[-1] - first + 1) <= last - first:
            wanted = round(reached * ((last - first + 1) / reached) ** (1 / left))
            steps.append(first - 1 + max(reached + 1, wanted))
    return steps


def _chained(trials: Sequence[Trial]) -> list[Trial]:
    return [trial._replace(neighbours=(index - 1,) if index else ()) for index, trial in enumerate(trials)]


def _sweep(shop: Shop, question: str, counted: str, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    planned = [point for point in points if point.result]
    is_judged = bool(planned) and can_be_judged(points)
    enough = recommended(planned, _ENOUGH) if is_judged else None
    unit, before = formatting.goal_unit(shop), dict(zip(map(id, planned[1:]), planned, strict=False))
    headings = [Heading(counted), Heading(formatting.goal_title(shop), unit)]
    headings += [Heading("Gain of step", unit), Heading("Total gain", unit), Heading("In %", "%")]
    headings += [*(Heading(title, "") for title in ("Sublots used", "Extra setups", "Extra moves")), Heading("Verdict")]

    def row(point: Point) -> list[Cell]:
        if point.result is None:
            return formatting.row_without_plan(point.label, point.lack, headings)
        gains, extras, verdict = [BLANK] * 3, [BLANK] * 2, ""
        if (last := before.get(id(point))) and last.result:
            gain = planned[0].value - point.value
            gains = [formatting.amount(shop, each) for each in (max(0, last.value - point.value), max(0, gain))]
            gains.append(formatting.share(gain, planned[0].value))
            extras = [
                formatting.count_change(of(point.result), of(last.result))
                for of in (formatting.setups, formatting.moves)
            ]
            verdict = formatting.verdict(point, last)
        cells = [formatting.amount(shop, point.value), *gains, formatting.count(point.result.figures.sublots), *extras]
        return [Cell(point.label), *cells, Cell("Recommended" if point is enough else verdict)]

    def stress(point: Point) -> Stress:
        is_doubtful = id(point) in before and not point.beats(before[id(point)])
        return Stress.CHOSEN if point is enough else Stress.DOUBTFUL if is_doubtful else Stress.PLAIN

    title, labels = formatting.goal_title(shop), [point.label for point in points]
    bars = [formatting.value_bar(number, point, stress(point)) for number, point in enumerate(points)]
    chart = Chart(title, unit, labels, {title: bars}, across=f"{counted}, at most")
    sentence = _advice(shop, counted, planned, enough) if is_judged else NO_ANSWER
    report = Report(question, sentence, chart, headings, [row(point) for point in points], notes)
    return Answer(report, with_unsplit(points), row_of(points, enough))


def _advice(shop: Shop, counted: str, planned: Sequence[Point], enough: Point | None) -> str:
    first, best, name = planned[0], min(planned, key=lambda point: point.value), objective_name(shop)
    gain = formatting.difference(best, first)
    if enough is None:
        return f"No count is clearly best. More sublots gained {gain}, but that may be luck in the search. {LONGER}"
    sublots = f"{format_count(int(enough.label), 'sublot')} {counted.removeprefix('Sublots ')}"
    if enough is first:
        rest = "gained nothing" if formatting.are_level(best, first) else f"gained {gain}, which is too small to trust"
        return formatting.nothing_to_gain(first, f"with {sublots}") or f"Allow {sublots}. More sublots {rest}."
    assert enough.result
    assert first.result
    was, becomes = (format_objective(shop, point.value) for point in (first, enough))
    effect = f"{name} falls by {format_share(1 - enough.value / first.value)}, from {was} to {becomes}"
    if enough.is_punctual and not first.is_punctual:
        effect = f"no order is late, where the {name} was {was} with {first.label}"
    outlook = "More sublots gained nothing."
    if not formatting.are_level(best, enough):
        doubt = "" if best.beats(enough) else f", which {formatting.why_doubtful(best, enough)}"
        outlook = f"Allowing {best.label} gained {format_objective(shop, enough.value - best.value)} more{doubt}."
    moves, setups = (of(enough.result) - of(first.result) for of in (formatting.moves, formatting.setups))
    return f"Allow {sublots}: {effect}. That takes {_more(moves, 'move')} and {_more(setups, 'setup')}. {outlook}"


def _more(number: int, noun: str) -> str:
    return format_count(number, f"more {noun}") if number > 0 else f"no more {noun}s"
