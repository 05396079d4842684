"""Valid results to write and print, made without the search so that they are quick and never change."""

from dataclasses import replace

from lsdesk.files.reading import read_problem
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.validation import checked_shop
from lsdesk.paths import RESOURCES
from tests.model.shops import MONDAY, order, problem_with, result_of, route

AWKWARD_NAMES = [
    "=1+1",
    "<b>A</b>",
    "+1",
    "-2",
    "@SUM(A1)",
    "#N/A",
    "007",
    "1,5",
    'say "x"',
    "Müller 轴",
    "a\x01b",
    "_x0041_",
]


def factory():
    return read_problem(RESOURCES / "examples" / "pump-factory.json").problem


def awkward_problem():
    return problem_with(
        {"name": "=2+2", "start": MONDAY},
        machines=[{"machine": name} for name in AWKWARD_NAMES],
        routings=[route(name, name, name, 1) for name in AWKWARD_NAMES],
        orders=[order(name, name, due=5) for name in AWKWARD_NAMES],
    )


def dispatched(problem, sublots=3):
    """Order after order, each sublot on the machine that is free first."""
    shop = checked_shop(problem)
    return replace(result_of(shop, _plan(shop, sublots)), unsplit=result_of(shop, _plan(shop, 1)).figures)


def _plan(shop, sublots):
    free, made, operations = dict.fromkeys(shop.machines, 0), {}, {}
    for each in shop.orders_to_make:
        sizes = each.sizing.even_sizes(min(each.sizing.counts, key=lambda count: abs(count - sublots)))
        for step in each.steps.values():
            for sublot, size in enumerate(sizes, 1):
                machine, making = min(step.modes, key=free.get), (each.product.name, step.name)
                calendar = shop.machines[machine].calendar
                feeders = [operations[each.name, name, sublot] for name in step.after]
                ready = max(each.release, free[machine], *(op.end + shop.mode(op).transfer_time for op in feeders))
                setup = shop.setup_time(machine, made.get(machine), making)
                times = [calendar.resume(calendar.worked(ready) + done) for done in (0, setup)]
                free[machine], made[machine] = calendar.finish(times[1], step.modes[machine].run_time(size)), making
                op = Operation(each.name, step.name, sublot, machine, size, *times, free[machine])
                operations[op.key] = op
    return Plan(tuple(operations.values()))
