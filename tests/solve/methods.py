"""Runs one method on its own, and writes small problems briefly."""

import json
from pathlib import Path

from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.context import SolveContext

CASES = Path(__file__).parent / "cases"


def context_of(method, problem, *, start=None, seconds=60, stop=None):
    context = SolveContext(checked_shop(problem), seconds, stop)
    assert method.refusal(context.shop) is None
    assert start is None or context.offer(start)
    method.run(context)
    return context


def case(name):
    return Problem.from_dict(json.loads((CASES / f"{name}.json").read_text()))


def slowed(problem, factor):
    """The same shop with every time multiplied. It must have no shifts."""
    times = {"unit_time", "setup_time", "sublot_time", "transfer_time", "time", "capacity"}
    times |= {"release", "due", "start", "end", "now"}

    def scaled(row):
        return {key: value * factor if key in times else value for key, value in row.items()}

    data = problem.to_dict()
    tables = {name: [scaled(row) for row in rows] for name, rows in data.items() if isinstance(rows, list)}
    return Problem.from_dict(tables | {"settings": scaled(data["settings"])})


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
