"""What each rule of flow costs: today's rules, against the same with one of them changed."""

from collections.abc import Iterator, Sequence
from functools import partial

from lsdesk.model.headline import objective_name
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.shop import Shop
from lsdesk.studies import telling
from lsdesk.studies.lab import Lab
from lsdesk.studies.limits import with_rule
from lsdesk.studies.points import Answer, Point, Trial

QUESTION = "What does a rule cost?"

_IDLING = {
    "off": "Allowing idle machines",
    "order": "Forbidding gaps within an order",
    "machine": "Forbidding idle machines",
}


def by_rules(shop: Shop, lab: Lab) -> Answer:
    trials = [Trial(label, problem, (0,)) for label, problem in _variants(shop)]
    return lab.run([Trial("As today", shop.problem), *trials], partial(_explain, shop))


def _variants(shop: Shop) -> Iterator[tuple[str, Problem]]:
    problem, settings = shop.problem, shop.settings
    intermingling = {order.product.rules.intermingling for order in shop.orders_to_make}
    for value, label in ((True, "Allowing intermingling"), (False, "Forbidding intermingling")):
        if intermingling != {value}:
            yield label, with_rule(problem, "products", "intermingling", value)
    for idling, label in _IDLING.items():
        if {machine.no_idle for machine in shop.machines.values()} != {idling}:
            yield label, with_rule(problem, "machines", "no_idle", idling)
    for key, what in (("no_wait", "waiting between steps"), ("same_sequence", "overtaking")):
        is_on = getattr(settings, key)
        yield f"{'Allowing' if is_on else 'Forbidding'} {what}", problem.with_settings(**{key: not is_on})
    verb, setups = ("Allowing", "detached") if settings.setups == "attached" else ("Forbidding", "attached")
    yield f"{verb} setups ahead of the sublot", problem.with_settings(setups=setups)


def _explain(shop: Shop, points: Sequence[Point]) -> Answer:
    points = telling.ranked(points)
    base, planned = points[0], [point for point in points[1:] if point.result]
    gains, losses = [point for point in planned if point.beats(base)], [p for p in planned if base.beats(p)]
    sentences = []
    if base.result and planned:
        sentences.append(
            f"{gains[0].label} would save {telling.difference(gains[0], base)} of the {objective_name(shop)}."
            if gains
            else "No rule of today has a cost large enough to trust."
        )
        sentences += [f"{each.label} would cost most: {telling.difference(each, base)}." for each in losses[-1:]]
    chosen = next((row for row, point in enumerate(points) if gains and point is gains[0]), None)
    skipped = [point.label.lower() for point in points[1:] if point.refusal]
    notes = [f"Skipped, for the reason in the table: {', '.join(skipped)}."] if skipped else []
    chart = telling.change_chart(shop, points, "today's rules", chosen)
    headings, rows = telling.change_table(shop, "Rule", points)
    report = Report(QUESTION, " ".join(sentences) or telling.way_out(points), chart, headings, rows, notes)
    return Answer(report, points, chosen)
