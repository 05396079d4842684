"""What each rule of flow costs: today's rules, against the same with one of them changed."""

from collections.abc import Iterator, Sequence
from functools import partial

from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.shop import Shop
from lsdesk.studies import formatting
from lsdesk.studies.limits import with_rule
from lsdesk.studies.points import Answer, Lack, Point, Trial, row_of
from lsdesk.studies.runner import StudyRunner

QUESTION = "What does a rule cost?"

_IDLING = {
    "off": "Allowing idle machines",
    "order": "Forbidding gaps within an order",
    "machine": "Forbidding idle machines",
}
_TERMS = "Intermingling: other work between an order's sublots. Overtaking: machines take work in different sequences."
_UP_TO = "A loss is that of the best plan found; a longer search may lose less."


def by_rules(shop: Shop, runner: StudyRunner) -> Answer:
    trials = [Trial(label, problem, (0,)) for label, problem in _variants(shop)]
    return runner.run([Trial("As today", shop.problem), *trials], partial(_explain, shop))


def _variants(shop: Shop) -> Iterator[tuple[str, Problem]]:
    problem, settings = shop.problem, shop.settings
    intermingling = {order.rules.intermingling for order in shop.orders_to_make}
    for value, label in ((True, "Allowing intermingling"), (False, "Forbidding intermingling")):
        if intermingling != {value}:
            yield label, with_rule(problem, "intermingling", value)
    choosing = [order for order in shop.orders_to_make if any(len(step.modes) > 1 for step in order.steps.values())]
    for value, verb in ((False, "Allowing"), (True, "Forbidding")):
        if problem.format > 1 and any(order.rules.one_machine != value for order in choosing):
            yield f"{verb} several machines for one step", with_rule(problem, "one_machine", value)
    for idling, label in _IDLING.items():
        if any(machine.no_idle != idling for machine in shop.machines.values() if machine.kind == "single"):
            yield label, with_rule(problem, "no_idle", idling)
    for key, what in (("no_wait", "waiting between steps"), ("same_sequence", "overtaking")):
        is_on = getattr(settings, key)
        yield f"{'Allowing' if is_on else 'Forbidding'} {what}", problem.with_settings(**{key: not is_on})
    verb, setups = ("Allowing", "detached") if settings.setups == "attached" else ("Forbidding", "attached")
    yield f"{verb} setups ahead of the sublot", problem.with_settings(setups=setups)


def _explain(shop: Shop, points: Sequence[Point]) -> Answer:
    points = formatting.ranked(points)
    base, planned = points[0], [point for point in points[1:] if point.result]
    gains, losses = [point for point in planned if point.beats(base)], [p for p in planned if base.beats(p)]
    sentence = formatting.way_out(points)
    if base.result:
        parts = [_saving(shop, gains[0], base) if gains else _no_saving(base, planned)]
        parts += [_cost(shop, dearest, base) for dearest in losses[-1:]]
        sentence = " ".join(filter(None, [*parts, *_without_plan(points)])) or "No rule makes a clear difference."
    chosen = row_of(points, gains[0] if gains else None)
    notes = [_TERMS, *([_UP_TO] if any(not point.loses_firmly(base) for point in losses) else [])]
    if skipped := _listed(points, Lack.REFUSED):
        notes.append(f"Skipped, as today's other rules do not allow it: {skipped}.")
    chart = formatting.change_chart(shop, points, "today's rules", chosen)
    headings, rows = formatting.change_table(shop, "Rule", points)
    return Answer(Report(QUESTION, sentence, chart, headings, rows, notes), points, chosen)


def _saving(shop: Shop, looser: Point, base: Point) -> str:
    difference, name = formatting.difference(looser, base), objective_name(shop)
    if base.loses_firmly(looser):
        return f"{looser.label} would save {difference} of the {name}."
    return f"{looser.label} gave a better plan: {name} is {difference} lower than in the best found for today."


def _no_saving(base: Point, planned: Sequence[Point]) -> str | None:
    is_tried = any(point.label.startswith("Allowing") for point in planned)
    return formatting.nothing_to_gain(base) or ("No looser rule gained enough to trust." if is_tried else None)


def _cost(shop: Shop, stricter: Point, base: Point) -> str:
    difference, name = formatting.difference(stricter, base), objective_name(shop)
    if stricter.loses_firmly(base):
        return f"{stricter.label} would add {difference} to the {name}."
    least = stricter.least_loss(base)
    floor = f", but not under {format_objective(shop, least)}" if least else ""
    return f"{stricter.label} gave the worst plan: {name} is {difference} higher. The rule itself may cost less{floor}."


def _without_plan(points: Sequence[Point]) -> Iterator[str]:
    if impossible := _listed(points, Lack.IMPOSSIBLE):
        yield f"No plan exists when {impossible}."
    if unknown := _listed(points, Lack.NOT_FOUND):
        yield f"No plan was found when {unknown}: one may exist, but its cost is not known."


def _listed(points: Sequence[Point], lack: Lack) -> str:
    return formatting.listed([point.label.lower() for point in points[1:] if point.lack is lack], "or")
