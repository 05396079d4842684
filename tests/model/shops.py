"""Small shops and plans that can be followed by hand."""

from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify

MONDAY = "2027-03-01T00:00"


def route(product, step, machine, unit_time, **more):
    return {"product": product, "step": step, "machine": machine, "unit_time": unit_time, **more}


def order(name="A", product="P", quantity=10, **more):
    return {"order": name, "product": product, "quantity": quantity, **more}


def shifts(calendar, days, opens, closes):
    return [{"calendar": calendar, "day": day, "from": opens, "to": closes} for day in days.split()]


def problem_with(settings=None, **tables):
    """Unless told otherwise: order A, 10 units of P, 1 min each on the Saw and then 2 min each on the Mill."""
    usual = {
        "machines": [{"machine": "Saw"}, {"machine": "Mill"}],
        "routings": [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2)],
        "orders": [order()],
    }
    return Problem.from_dict({"settings": settings, **usual, **tables})


def shop_with(settings=None, **tables):
    return checked_shop(problem_with(settings, **tables))


def two_orders(settings=None, on_saw=None, **tables):
    """Order A is 10 units of P on the Saw, and B is 10 of Q on the Mill, at 1 min each."""
    routings = [route("P", "10", "Saw", 1, **(on_saw or {})), route("Q", "10", "Mill", 1)]
    return problem_with(settings, **{"routings": routings, "orders": [order(), order("B", "Q")], **tables})


def crew(count=1, **need):
    """The tables for operators that all work needs, unless `need` says otherwise."""
    return {"resources": [{"resource": "Operator", "count": count}], "needs": [{"resource": "Operator", **need}]}


def tool(**need):
    return {"resources": [{"resource": "Die", "count": 1, "kind": "tool"}], "needs": [{"resource": "Die", **need}]}


def oven(recipe="Hot", **tables):
    """Orders A and B in an oven that takes 25 of P or 20 of Q."""
    routings = [
        route("P", "10", "Oven", 0, sublot_time=60, setup_time=5, load_size=25, recipe="Hot"),
        route("Q", "10", "Oven", 0.5, sublot_time=40, setup_time=8, load_size=20, recipe=recipe),
    ]
    machines = [{"machine": "Oven", "kind": "batch", "setup_cost": 1, "sublot_cost": 2}]
    return {"machines": machines, "routings": routings, "orders": [order(), order("B", "Q")], **tables}


def begun(name="A", step="10", sublot=1, machine="Saw", quantity=10, start=0, **more):
    """A row of progress."""
    return {
        "order": name,
        "step": step,
        "sublot": sublot,
        "machine": machine,
        "quantity": quantity,
        "start": start,
        **more,
    }


def plan_of(*lines, pauses=None):
    """Each line is "order step sublot machine quantity start end", or has a setup start before the start.

    `pauses` gives spans by the number of a line, from 0.
    """

    def operation(name, step, sublot, machine, quantity, *times):
        return Operation(name, step, int(sublot), machine, float(quantity), *map(float, (times[0], *times[-2:])))

    operations = tuple(operation(*line.split()) for line in lines)
    return Plan(operations, {operations[line].key: tuple(spans) for line, spans in (pauses or {}).items()})


def result_of(shop, plan, bound=0, unsplit=None):
    assert verify(shop, plan) == []
    return Result(shop, plan, measure(shop, plan), bound, unsplit and measure(shop, unsplit))


UNSPLIT = ("A 10 1 Saw 10 0 10", "A 20 1 Mill 10 10 30")
SPLIT = ("A 10 1 Saw 4 0 4", "A 10 2 Saw 6 4 10", "A 20 1 Mill 4 4 12", "A 20 2 Mill 6 12 24")
