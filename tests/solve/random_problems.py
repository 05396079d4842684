"""Tiny problems over random mixes of all rules. The same seed always gives the same problem.

Every problem is valid data, but pins, capacities, no_wait and no_idle leave some without a plan.
"""

import random

from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop, validate
from tests.solve.random_works import add_works

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def random_problem(seed, *, operations=12, calendars=True, pins=True, begun=True, fractions=True, works=False):
    """A problem whose plans have at most `operations` operations. The flags allow a rule; they do not force it.

    `works` adds the rules of format 2. Tools, and crews that must meet a pinned start, leave more without a plan.
    """
    dice = Dice(seed)
    while True:
        data = _shop(dice, calendars, fractions)
        if works:
            add_works(dice, data, calendars)
        problem = Problem.from_dict(data)
        if not _is_valid(problem) or not 0 < _most_operations(problem) <= operations:
            continue
        if works and problem.format == 1:
            continue
        if begun and dice.chance(0.15):
            problem = _with_begun_work(dice, problem)
        if pins and dice.chance(0.2):
            problem = problem.with_rows("pins", [_pin(dice, checked_shop(problem)) for _ in range(dice.randint(1, 2))])
        if _is_valid(problem):
            return problem


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def maybe(self, share, *choices):
        """One of `choices` in this share of throws, else an empty cell."""
        return self.choice(choices) if self.chance(share) else None


def _is_valid(problem):
    return not any(finding.is_error for finding in validate(problem))


def _most_operations(problem):
    orders = checked_shop(problem).orders_to_make
    return sum(order.sizing_at(step).counts[-1] for order in orders for step in order.steps)


def _shop(dice, calendars, fractions):
    settings = _settings(dice, fractions)
    machines = [_machine(dice, f"M{number}") for number in range(1, dice.randint(2, 4) + 1)]
    products = ["P", "Q", "R"][: dice.choice((1, 2, 2, 3))]
    data = {
        "settings": settings,
        "machines": machines,
        "products": [_product(dice, name) for name in products],
        "routings": [row for name in products for row in _routing(dice, name, machines, settings["same_sequence"])],
        "orders": [
            _order(dice, name, products[number % len(products)], settings["whole_units"])
            for number, name in enumerate("ABC"[: dice.choice((1, 2, 2, 2, 3, 3))])
        ],
        "changeovers": _changeovers(dice, products, machines) if dice.chance(0.3) else [],
    }
    if calendars and dice.chance(0.3):
        _add_calendars(dice, data)
    return data


def _settings(dice, fractions):
    objective = dice.choice(("makespan", "makespan", "completion", "tardiness", "cost"))
    costs = {
        "makespan_cost": dice.maybe(0.7, 1, 2),
        "late_cost": dice.maybe(0.5, 1, 3),
        "transfer_cost": dice.maybe(0.3, 1),
        "wip_cost": dice.maybe(0.4, 0.1, 0.5),
    }
    return {
        "objective": objective,
        "sublots": dice.choice(("consistent", "consistent", "equal", "identical", "variable")),
        "whole_units": not (fractions and dice.chance(0.25)),
        "min_sublots": dice.maybe(0.15, 2),
        "max_sublots": dice.choice((1, 2, 2, 2, 2, 3, 3, None)),
        "min_sublot_size": dice.maybe(0.15, 2, 3),
        "max_sublot_size": dice.maybe(0.15, 3, 4),
        "pack_size": dice.maybe(0.12, 2, 3),
        "intermingling": dice.chance(0.7),
        "total_sublots": dice.maybe(0.15, 2, 3, 4),
        "same_sequence": dice.chance(0.25),
        "setups": dice.choice(("attached", "attached", "detached")),
        "no_wait": dice.chance(0.2),
        "no_idle": dice.maybe(0.25, "order", "machine"),
        **(costs if objective == "cost" else {}),
    }


def _machine(dice, name):
    return {
        "machine": name,
        "group": dice.maybe(0.35, "Cell"),
        "capacity": dice.maybe(0.08, 10, 20, 30),
        "no_idle": dice.maybe(0.1, "off", "order", "machine"),
        "setup_cost": dice.maybe(0.3, 1, 2),
        "sublot_cost": dice.maybe(0.3, 1),
    }


def _product(dice, name):
    return {
        "product": name,
        "family": dice.maybe(0.5, "Light", "Dark"),
        "on_hand": dice.maybe(0.12, 1, 2, 5),
        "holding_cost": dice.maybe(0.4, 1, 3),
        "min_sublots": dice.maybe(0.04, 2),
        "max_sublots": dice.maybe(0.15, 1, 2, 3),
        "min_sublot_size": dice.maybe(0.04, 2),
        "max_sublot_size": dice.maybe(0.04, 4),
        "pack_size": dice.maybe(0.05, 2),
        "intermingling": dice.maybe(0.15, True, False),
    }


def _routing(dice, product, machines, same_sequence):
    names = [row["machine"] for row in machines]
    steps = dice.choice((1, 2, 2, 2, 3, 3, 4))
    revisits = steps > len(names) or (not same_sequence and dice.chance(0.25))
    route = dice.choices(names, k=steps) if revisits else dice.sample(names, steps)
    if dice.chance(0.4):
        route.sort()
    has_setups = dice.chance(0.55)
    feeders = _feeders(dice, steps)
    for number, machine in enumerate(route, 1):
        alternative = dice.maybe(0.25, *names, "Cell")
        for name in dict.fromkeys(filter(None, (machine, alternative))):
            yield {
                "product": product,
                "step": str(10 * number),
                "machine": name,
                "unit_time": 0 if dice.chance(0.05) else dice.choice((0.5, 1, 1, 2, 2, 3, 4)),
                "setup_time": dice.maybe(0.8 * has_setups, 1, 2, 3, 6),
                "sublot_time": dice.maybe(0.25, 1, 2),
                "transfer_time": dice.maybe(0.2, 1, 3, 5),
                "unit_cost": dice.maybe(0.25, 1, 2),
                "after": feeders.get(number),
            }


def _feeders(dice, steps):
    """Mostly a line; else an assembly, a fork, or both."""
    shapes = {
        2: [{2: []}],
        3: [{2: [], 3: ["10", "20"]}, {2: [], 3: ["10", "20"]}, {3: ["10"]}],
        4: [{3: [], 4: ["20", "30"]}, {2: [], 3: ["10", "20"]}, {3: ["10"], 4: ["20", "30"]}],
    }
    return dice.choice(shapes[steps]) if steps > 1 and dice.chance(0.05 if steps == 2 else 0.35) else {}


def _order(dice, name, product, whole):
    return {
        "order": name,
        "product": product,
        "quantity": dice.randint(1, 7) + (0 if whole else dice.choice((0, 0.5))),
        "release": dice.maybe(0.25, 2, 5, 11),
        "due": dice.maybe(0.7, 4, 8, 12, 20, 30),
        "weight": dice.maybe(0.3, 0.5, 2, 3),
        "from_stock": dice.maybe(0.05, 0, 1),
    }


def _changeovers(dice, products, machines):
    names, scopes = [*products, "Light", "Dark"], [None, None, *(row["machine"] for row in machines), "Cell"]
    keys = dict.fromkeys((dice.choice(scopes), *dice.choices(names, k=2)) for _ in range(dice.randint(1, 3)))
    return [{"machine": scope, "from": a, "to": b, "time": dice.choice((0, 1, 4, 9))} for scope, a, b in keys]


def _add_calendars(dice, data):
    """In hours, so that the plans run into nights and weekends."""
    data["settings"] |= {"time_unit": "h", "start": f"2027-03-0{dice.randint(1, 7)}T{dice.choice((0, 6, 9)):02}:00"}
    patterns = [[("06:00", "22:00")], [("08:00", "12:00"), ("13:00", "20:00")], [("20:00", "08:30")]]
    data["shifts"] = []
    for calendar in ("Early", "Late"):
        hours, days = dice.choice(patterns), DAYS[: dice.choice((5, 6, 7))]
        data["shifts"] += [{"calendar": calendar, "day": day, "from": a, "to": b} for day in days for a, b in hours]
    for machine in data["machines"]:
        machine["calendar"] = dice.maybe(0.6, "Early", "Early", "Late")
    if dice.chance(0.5):
        down = dice.randint(0, 15)
        scope = dice.maybe(0.7, *(row["machine"] for row in data["machines"]))
        data["downtime"] = [{"machine": scope, "from": down, "to": down + dice.randint(1, 8)}]


def _pin(dice, shop):
    order = dice.choice(shop.orders_to_make)
    step = dice.choice(list(order.steps.values()))
    sizing = order.sizing_at(step.name)
    count = dice.choice(sizing.counts)
    return {
        "order": order.name,
        "step": step.name,
        "sublot": dice.randint(1, count),
        "machine": dice.maybe(0.5, *step.modes),
        "quantity": dice.maybe(0.35, *sizing.even_sizes(count)),
        "start": dice.maybe(0.6, *(shop.now + delay for delay in (0, 3, 7, 12, 18, 26))),
    }


def _with_begun_work(dice, problem):
    """One sublot of some orders has done its first steps, not always at the routing's pace; some still run."""
    rows, free = [], {}
    for order in checked_shop(problem).orders_to_make:
        sizing = order.sizing_at(next(iter(order.steps)))
        sizes = sizing.even_sizes(dice.choice(sizing.counts))
        sublot, arrives = dice.randrange(len(sizes)), 0
        for step in list(order.steps.values())[: dice.choice((0, 1, 1, 2))]:
            mode = dice.choice(list(step.modes.values()))
            start = max(arrives, free.get(mode.machine, 0)) + dice.choice((0, 1))
            arrives = free[mode.machine] = start + mode.run_time(sizes[sublot]) + dice.choice((0, 0, 2))
            what = {"order": order.name, "step": step.name, "sublot": sublot + 1, "quantity": sizes[sublot]}
            rows.append({**what, "machine": mode.machine, "start": start, "end": arrives})
    now = max((row["start"] for row in rows), default=0) + dice.choice((0, 1, 4))
    return problem.with_settings(now=now).with_rows(
        "progress", [{**row, "end": row["end"] if row["end"] <= now else None} for row in rows]
    )
