"""Runs one method on its own, and writes small problems briefly."""

from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.race import Race


def race_of(method, problem, *, start=None, seconds=60, stop=None):
    race = Race(checked_shop(problem), seconds, stop)
    assert method.refusal(race.shop) is None
    assert start is None or race.offer(start)
    method.run(race)
    return race


def problem_of(routes, quantities, tables=None, **settings):
    """One order for each product. A step is (its machines, separated by spaces; the unit time; more cells)."""
    routings = [
        {"product": product, "step": str(10 * number), "machine": machine, "unit_time": unit_time, **dict(*cells)}
        for product, steps in routes.items()
        for number, (machines, unit_time, *cells) in enumerate(steps, 1)
        for machine in machines.split()
    ]
    machines = [{"machine": name} for name in sorted({row["machine"] for row in routings})]
    orders = [{"order": name, "product": name, "quantity": each} for name, each in zip(routes, quantities, strict=True)]
    data = {"settings": settings, "machines": machines, "routings": routings, "orders": orders}
    return Problem.from_dict(data | (tables or {}))
