"""What splitting gains: by the way in which sizes are chosen, and as setups grow."""

from collections.abc import Sequence
from functools import partial

from lsdesk.model.columns import Row
from lsdesk.model.errors import LsdeskError
from lsdesk.model.features import Feature
from lsdesk.model.headline import objective_name
from lsdesk.model.problem import Problem
from lsdesk.model.report import Cell, Chart, Heading, Report, Stress
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_count, format_share
from lsdesk.studies import formatting
from lsdesk.studies.formatting import BLANK, NO_ANSWER, Measure
from lsdesk.studies.limits import SublotLimits, require_splitting, with_transfer_quantities
from lsdesk.studies.points import Answer, Point, Trial, can_be_judged, recommended, row_of, with_unsplit
from lsdesk.studies.runner import StudyRunner

BY_SIZES, BY_SETUPS = "What does splitting gain?", "Does splitting pay with longer setups?"

_FACTORS = {0: "None", 0.5: "Half", 1: "Today", 2: "Twice", 4: "Four times"}
_WHEN = {
    "None": "with no setups",
    "Half": "at half",
    "Today": "today",
    "Twice": "at twice",
    "Four times": "at four times today's",
}
_NO_GAIN = "Splitting gained nothing here that is large enough to trust."
_KINDS = (
    "Fixed: one quantity for each product, the smallest that Max sublots allows. "
    "Consistent: free sizes, the same at every step. Variable: new sizes at each step."
)


def by_sizes(shop: Shop, runner: StudyRunner) -> Answer:
    require_splitting(shop)
    limits, (fixed, left_free) = SublotLimits(shop), with_transfer_quantities(shop)
    trials = [
        Trial("Unsplit", limits.at_most(1)),
        Trial("Fixed transfer quantity", fixed, (0,)),
        Trial("Equal sublots", shop.problem.with_settings(sublots="equal"), (0, 1)),
        Trial("Consistent sublots", shop.problem.with_settings(sublots="consistent"), (0, 1, 2)),
        Trial("Variable sublots", shop.problem.with_settings(sublots="variable"), (3,)),
    ]
    notes = [_KINDS]
    if left_free:
        notes.append(f"Pins, begun work or size limits leave {format_count(len(left_free), 'product')} without one.")
    if Feature.REPORTED_WORK in shop.features:
        notes.append("Orders with reported work have variable sublots throughout.")
    return runner.run(trials, partial(_by_sizes, shop, [*notes, *limits.forced_splits()]))


def by_setups(shop: Shop, runner: StudyRunner) -> Answer:
    require_splitting(shop)
    if _scaled(shop, 0) == _scaled(shop, 1):
        raise LsdeskError("There are no setup, sublot or changeover times to vary.")
    trials: list[Trial] = []
    for factor, label in _FACTORS.items():
        problem, here = _scaled(shop, factor), len(trials)
        trials.append(Trial(label, SublotLimits(checked_shop(problem)).at_most(1), (here - 2,) if here else ()))
        trials.append(Trial(label, problem, (here, here - 1) if here else (here,)))
    notes = ["Setup, sublot and changeover times are all scaled.", *SublotLimits(shop).forced_splits()]
    if shop.features & {Feature.BATCH_MACHINES, Feature.UNLIMITED_MACHINES}:
        notes.append("On batch and unlimited machines the sublot time is the process, and stays.")
    return runner.run(trials, partial(_by_setups, shop, notes))


def _scaled(shop: Shop, factor: float) -> Problem:
    def scaled(row: Row, *keys: str) -> Row:
        return {**row, **{key: row[key] * factor for key in keys if key in row}}

    not_single = {name for each in shop.machines.values() if each.kind != "single" for name in (each.name, each.group)}
    routings = [
        scaled(row, "setup_time") if row["machine"] in not_single else scaled(row, "setup_time", "sublot_time")
        for row in shop.problem.rows("routings")
    ]
    changeovers = [scaled(row, "time") for row in shop.problem.rows("changeovers")]
    return shop.problem.with_rows("routings", routings).with_rows("changeovers", changeovers)


def _by_sizes(shop: Shop, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    unsplit, planned = points[0], [point for point in points if point.result]
    sentence, chosen = formatting.way_out(points), None
    if unsplit.result and planned[1:] and can_be_judged(points):
        simplest = recommended(planned, 1)
        sentence, chosen = _sizes_sentence(shop, points, simplest), row_of(points, simplest)
    bars = [
        formatting.value_bar(row, point, Stress.CHOSEN if row == chosen else formatting.stress(point, unsplit))
        for row, point in enumerate(points)
    ]
    title = formatting.goal_title(shop)
    chart = Chart(title, formatting.goal_unit(shop), [point.label for point in points], {title: bars}, "Sublot sizes")
    moves = Measure(Heading("Moves", ""), lambda result: formatting.count(formatting.moves(result)))
    headings, rows = formatting.change_table(shop, "Sublot sizes", points, [moves])
    return Answer(Report(BY_SIZES, sentence, chart, headings, rows, notes), with_unsplit(points), chosen)


def _sizes_sentence(shop: Shop, points: Sequence[Point], simplest: Point | None) -> str:
    unsplit = points[0]
    if simplest is None or simplest is unsplit:
        return formatting.nothing_to_gain(unsplit, "even unsplit") or formatting.unclear(
            points, "Splitting gained nothing here.", _NO_GAIN
        )
    words = {id(point): point.label.lower().replace("fixed", "a fixed") for point in points}
    gain = formatting.difference(simplest, unsplit)
    sentence = f"With {words[id(simplest)]}, {objective_name(shop)} is {gain} lower than unsplit."
    if losses := [f"{formatting.difference(p, simplest)} with {words[id(p)]}" for p in points[1:] if simplest.beats(p)]:
        sentence += f" Simpler sizes add {formatting.listed(losses)}."
    is_freest = simplest is [point for point in points if point.result][-1]
    return sentence if is_freest else f"{sentence} Freer sizes gained nothing more that is large enough to trust."


def _by_setups(shop: Shop, notes: Sequence[str], points: Sequence[Point]) -> Answer:
    pairs = list(zip(points[::2], points[1::2], strict=True))
    unit, measures = formatting.goal_unit(shop), formatting.side_effects(shop)
    headings = [Heading("Setup times"), *(Heading(title, unit) for title in ("Unsplit", "Split", "Gain"))]
    headings += [Heading("Gain in %", "%"), *(measure.heading for measure in measures), Heading("Verdict")]

    def row(whole: Point, split: Point) -> list[Cell]:
        values = [formatting.amount(shop, point.value) if point.result else BLANK for point in (whole, split)]
        if not (whole.result and split.result):
            return formatting.row_without_plan(split.label, split.lack or whole.lack, headings, *values)
        gain = whole.value - split.value
        cells = [formatting.amount(shop, max(0, gain)), formatting.share(gain, whole.value)]
        cells += [measure.cell(split.result) for measure in measures]
        return [Cell(split.label), *values, *cells, Cell(formatting.verdict(split, whole))]

    series = {
        "Unsplit": [formatting.value_bar(n, whole) for n, (whole, _) in enumerate(pairs)],
        "Split": [
            formatting.value_bar(n, split, formatting.stress(split, whole)) for n, (whole, split) in enumerate(pairs)
        ],
    }
    chart = Chart(formatting.goal_title(shop), unit, list(_FACTORS.values()), series, across="Setup times")
    report = Report(BY_SETUPS, _setups_sentence(shop, pairs), chart, headings, [row(*pair) for pair in pairs], notes)
    return Answer(report, [with_unsplit(pair)[1] for pair in pairs])


def _setups_sentence(shop: Shop, pairs: Sequence[tuple[Point, Point]]) -> str:
    planned = [(whole, split) for whole, split in pairs if whole.result and split.result]
    gains = {_WHEN[split.label]: 1 - split.value / whole.value for whole, split in planned if split.beats(whole)}
    if not gains:
        today = [
            formatting.nothing_to_gain(whole, "even unsplit") for whole, _ in planned if whole.label == _FACTORS[1]
        ]
        return next(filter(None, today), _NO_GAIN) if planned else NO_ANSWER
    shares = formatting.listed([f"{format_share(gain)} {when}" for when, gain in gains.items()])
    rest = [_WHEN[split.label] for _, split in planned if _WHEN[split.label] not in gains]
    doubt = f" There is no clear gain {formatting.listed(rest, 'or')}." if rest else ""
    return f"Splitting cuts the {objective_name(shop)} by {shares}.{doubt}"
