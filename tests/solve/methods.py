"""Runs one method on its own, and writes small problems briefly."""

from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.context import SolveContext


def context_of(method, problem, *, start=None, seconds=60, stop=None):
    context = SolveContext(checked_shop(problem), seconds, stop)
    assert method.refusal(context.shop) is None
    assert start is None or context.offer(start)
    method.run(context)
    return context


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
