"""Formatting that all studies share: a difference in words, and points as rows and bars."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.report import Bar, Cell, Chart, Heading, Stress
from lsdesk.model.result import Result, meets
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration, format_moment, format_number, format_share
from lsdesk.studies.points import Lack, Point

BLANK = Cell("")
NO_ANSWER = "There is no answer yet."
LONGER = "A longer study may settle it."

_TOO_EARLY = "Too early to tell"
_MOST_NAMES = 4


class Measure(NamedTuple):
    """A column of a study's table."""

    heading: Heading
    cell: Callable[[Result], Cell]


def goal_title(shop: Shop) -> str:
    return objective_name(shop).capitalize()


def goal_unit(shop: Shop) -> str:
    return "" if shop.settings.objective == "cost" else shop.clock.unit


def amount(shop: Shop, value: float) -> Cell:
    return Cell(format_objective(shop, value), value)


def signed(cell: Callable[[float], str], value: float) -> Cell:
    value = round(value, 6)
    return Cell(f"{'+' if value > 0 else '−'}{cell(abs(value))}" if value else "0", value)


def count(value: int) -> Cell:
    return Cell(str(value), value)


def share(part: float, whole: float) -> Cell:
    return Cell(format_share(part / whole), part / whole) if whole else BLANK


def moment(shop: Shop, value: float) -> Cell:
    return Cell(format_moment(shop.clock, value), shop.clock.cell(value))


def duration(shop: Shop, value: float) -> Cell:
    return Cell(format_duration(shop.clock, value), value)


def setups(result: Result) -> int:
    return sum(machine.setups for machine in result.figures.machines.values())


def moves(result: Result) -> int:
    """How often a sublot is carried from one step to the next."""
    steps = result.plan.by_step.items()
    return sum(len(ops) * len(result.shop.orders[order].steps[step].feeds) for (order, step), ops in steps)


def side_effects(shop: Shop) -> list[Measure]:
    """What a scheduler wants to know of a plan besides its objective."""
    measures = [
        Measure(Heading("Finishes", shop.clock.unit), lambda result: moment(shop, result.figures.makespan)),
        Measure(Heading("Late orders", ""), lambda result: count(len(result.figures.late_orders))),
        Measure(Heading("Sublots", ""), lambda result: count(result.figures.sublots)),
    ]
    tells_more = shop.clock.start or shop.settings.objective != "makespan"
    is_dated = any(order.due is not None for order in shop.orders.values())
    return [measure for measure, matters in zip(measures, (tells_more, is_dated, True), strict=True) if matters]


def difference(point: Point, base: Point) -> str:
    """Such as "3 h 20 min (12 %)"."""
    assert base.result
    gap = abs(point.value - base.value)
    text = format_objective(base.result.shop, gap)
    return f"{text} ({format_share(gap / base.value)})" if gap < 2 * base.value else text


def are_level(point: Point, other: Point) -> bool:
    return meets(min(point.value, other.value), max(point.value, other.value))


def verdict(point: Point, base: Point) -> str:
    if not (point.result and base.result) or point is base:
        return point.lack or ""
    if are_level(point, base):
        if point.doubt_is_unknown or base.doubt_is_unknown:
            return _TOO_EARLY
        return "No difference" if point.result.status == base.result.status == "optimal" else "No difference found"
    better, worse = sorted((point, base), key=lambda each: each.value)
    if not better.beats(worse):
        if worse.doubt_is_unknown:
            return _TOO_EARLY
        return "May be luck" if better.is_far_from(worse) else "Too small to trust"
    word = "Better" if better is point else "Worse"
    return f"{word}, proven" if worse.least_loss(better) else f"Likely {word.lower()}"


def why_doubtful(point: Point, other: Point) -> str:
    """For a difference within the noise: it "is too small to trust", unless it does not look small."""
    return "may be luck in the search" if point.is_far_from(other) else "is too small to trust"


def stress(point: Point, base: Point) -> Stress:
    if point is base or point.beats(base):
        return Stress.PLAIN
    return Stress.WORSE if base.beats(point) else Stress.DOUBTFUL


def missing(row: int, point: Point) -> Bar:
    return Bar(row, None, point.lack.lower() if point.lack else "…")


def row_without_plan(label: str, lack: Lack | None, headings: Sequence[Heading], *cells: Cell) -> list[Cell]:
    return [Cell(label), *cells, *[BLANK] * (len(headings) - len(cells) - 2), Cell(lack or "")]


def value_bar(row: int, point: Point, emphasis: Stress = Stress.PLAIN) -> Bar:
    if point.result is None:
        return missing(row, point)
    return Bar(row, point.value, format_objective(point.result.shop, point.value), emphasis)


def change_chart(shop: Shop, points: Sequence[Point], against: str, chosen: int | None) -> Chart:
    """Each later point against the first."""
    base = points[0]

    def bar(row: int, point: Point) -> Bar:
        if not (point.result and base.result):
            return Bar(row, None, format_objective(shop, point.value)) if point.result else missing(row, point)
        change = 0.0 if are_level(point, base) else point.value - base.value
        caption = f"{'+' if change > 0 else '−'}{difference(point, base)}" if change else "no difference"
        if change > 0 and not point.loses_firmly(base):
            caption = f"up to {caption}"
        return Bar(row, change, caption, Stress.CHOSEN if row == chosen else stress(point, base))

    shown = [(row, point) for row, point in enumerate(points) if row and point.lack is not Lack.REFUSED]
    title = f"{goal_title(shop)}, against {against}"
    return Chart(
        title, goal_unit(shop), [point.label for _, point in shown], {"Change": [bar(*each) for each in shown]}
    )


def change_table(
    shop: Shop, first: str, points: Sequence[Point], more: Sequence[Measure] = ()
) -> tuple[list[Heading], list[list[Cell]]]:
    """Each point against the first."""
    base, measures, unit = points[0], [*side_effects(shop), *more], goal_unit(shop)
    headings = [Heading(first), Heading(goal_title(shop), unit), Heading("Change", unit), Heading("Change in %", "%")]
    headings += [*(measure.heading for measure in measures), Heading("Verdict")]

    def row(point: Point) -> list[Cell]:
        if point.result is None:
            return row_without_plan(point.label, point.lack, headings)
        changes = [BLANK, BLANK]
        if base.result and point is not base:
            change = point.value - base.value
            changes[0] = signed(lambda value: format_objective(shop, value), change)
            changes[1] = signed(format_share, change / base.value) if base.value else BLANK
        cells = [measure.cell(point.result) for measure in measures]
        return [Cell(point.label), amount(shop, point.value), *changes, *cells, Cell(verdict(point, base))]

    return headings, [row(point) for point in points]


def count_change(new: int, old: int) -> Cell:
    return signed(format_number, new - old)


def nothing_to_gain(base: Point, how: str = "as it is") -> str | None:
    if base.is_punctual:
        return f"No order is late {how}. To see what makes the work finish sooner, set the goal to Earliest finish."
    return None


def unclear(points: Sequence[Point], flat: str, doubtful: str) -> str:
    """`flat` only if the plans are all as good as the first, and settled; else the search may have hidden an effect."""
    is_flat = all(are_level(point, points[0]) and point.is_settled for point in points if point.result)
    return flat if is_flat else f"{doubtful} {LONGER}"


def listed(parts: Sequence[str], joint: str = "and") -> str:
    """Such as "A, B and C"."""
    return f" {joint} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def some_of(names: Sequence[str]) -> str:
    more = [f"{len(names) - _MOST_NAMES} more"] if len(names) > _MOST_NAMES else []
    return listed([*names[:_MOST_NAMES], *more])


def way_out(points: Sequence[Point]) -> str:
    """For when the first point, which is today's, may have no plan."""
    if not (reason := points[0].excuse):
        return NO_ANSWER
    planned = [f'"{point.label}"' for point in points if point.result]
    return f"{reason} There is a plan for {some_of(planned)}." if planned else reason


def ranked(points: Sequence[Point], *, worst_first: bool = False) -> list[Point]:
    """The first stays first, and those without a plan come last."""
    planned = sorted((point for point in points[1:] if point.result), key=lambda p: p.value, reverse=worst_first)
    return [points[0], *planned, *(point for point in points[1:] if not point.result)]
