"""Valid results to write and print, made without the search so that they are quick and never change."""

from dataclasses import replace

from lsdesk.files.reading import read_problem
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.validation import checked_shop
from lsdesk.paths import RESOURCES
from tests.model.shops import MONDAY, order, plan_of, problem_with, result_of, route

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


def works():
    """A plan made by hand under most rules of format 2.

    Shafts (B) go into gears (A), and both share the oven with C, whose first step is reported as mostly done.
    """
    routings = [
        route("Shaft", "10", "Saw", 1, setup_time=5),
        route("Gear", "10", "Mill", 1, scrap=0.2),
        route("Gear", "20", "Oven", 0, sublot_time=30, setup_time=5, load_size=40, recipe="Hot"),
        route("Gear", "30", "Plater", 0, sublot_time=60),
        route("Pin", "10", "Saw", 1),
        route("Pin", "20", "Oven", 0, sublot_time=30, load_size=20, recipe="Hot"),
        route("Pin", "30", "Plater", 0, sublot_time=40),
    ]
    kinds = {"Saw": "single", "Mill": "single", "Oven": "batch", "Plater": "unlimited"}
    problem = problem_with(
        {"start": MONDAY},
        machines=[{"machine": name, "kind": kind} for name, kind in kinds.items()],
        routings=routings,
        orders=[order("A", "Gear"), order("B", "Shaft"), order("C", "Pin"), order("D", "Pin", 5)],
        products=[{"product": "Shaft", "on_hand": 3}, {"product": "Bar", "lead_time": 2}],
        components=[{"product": "Gear", "component": "Shaft"}, {"product": "Shaft", "component": "Bar", "quantity": 2}],
        deliveries=[{"product": "Bar", "quantity": 12, "at": 1}],
        resources=[{"resource": "Operator", "count": 1}, {"resource": "Die", "count": 1, "kind": "tool"}],
        needs=[
            {"resource": "Operator", "machine": "Saw", "during": "setup"},
            {"resource": "Operator", "machine": "Saw", "during": "run", "amount": 0.5},
            {"resource": "Die", "machine": "Mill"},
        ],
        downtime=[{"resource": "Operator", "from": 10, "to": 20}],
        reported=[{"order": "C", "step": "10", "done": 6}, {"order": "D", "step": "30", "complete": True}],
    )
    plan = plan_of(
        *("B 10 1 Saw 10 2 7 27", "C 10 1 Saw 4 27 31", "A 10 1 Mill 10 27 39.5"),
        *("A 20 1 Oven 10 39.5 44.5 74.5", "C 20 1 Oven 10 39.5 44.5 74.5"),
        *("A 30 1 Plater 10 74.5 134.5", "C 30 1 Plater 10 74.5 114.5"),
        pauses={0: [(10, 20)]},
    )
    return result_of(checked_shop(problem), plan)
