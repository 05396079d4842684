"""Shops of each kind, drawn from a seed."""

import random
from collections import Counter
from collections.abc import Callable
from typing import Any

from lsdesk import Problem

Cells = dict[str, Any]

_MACHINING = ("Sawing", "Turning", "Milling", "Grinding")
_SHIFTS = {"Early": ("06:00", "14:00"), "Late": ("14:00", "22:00"), "Two shifts": ("06:00", "22:00")}
_WORKING_DAY = 16 * 60


def job_shop(seed: int, orders: int = 15, machines: int = 10, *, setups: bool = False, **settings: Any) -> Problem:
    """Every order visits every machine, in an order of its own."""
    dice = random.Random(seed)
    routes = [[[_times(dice, f"M{n}", setups)] for n in dice.sample(range(machines), machines)] for _ in range(orders)]
    return _problem(routes, [30] * orders, {"max_sublots": 3, **settings})


def flexible_shop(seed: int, orders: int = 15, machines: int = 8, **settings: Any) -> Problem:
    """Each step has up to three unlike machines to choose from."""
    dice = random.Random(seed)
    routes = [
        [
            [_times(dice, f"M{n}", True) for n in dice.sample(range(machines), dice.randint(1, 3))]
            for _ in range(dice.randint(5, 10))
        ]
        for _ in range(orders)
    ]
    return _problem(routes, [30] * orders, {"max_sublots": 3, **settings})


def flow_line(seed: int, orders: int = 30, stages: int = 8, width: int = 1, **settings: Any) -> Problem:
    """Stages of up to `width` unlike machines, in one sequence, with each order kept together."""
    dice = random.Random(seed)
    names = [[f"S{stage}-{n}" for n in range(dice.randint(1 + (width > 1), width))] for stage in range(stages)]
    routes = [[[_times(dice, name, width > 1) for name in stage] for stage in names] for _ in range(orders)]
    rules = {"max_sublots": 4, "same_sequence": True, "intermingling": False, **settings}
    return _problem(routes, [dice.randint(20, 60) for _ in range(orders)], rules)


def plant(seed: int, orders: int = 100, *, shifts: bool = False, overload: float = 1, **settings: Any) -> Problem:
    """Work centres, repeat orders, releases, and due dates that the shop can barely meet, or with `overload` cannot."""
    dice = random.Random(seed)
    centres = {f"WC{n}": dice.randint(1, 4) for n in range(max(5, round(orders**0.5 * 0.8)))}
    routes = {
        f"P{n}": [
            {"machine": centre, "unit_time": dice.randint(3, 20) * centres[centre] / 10}
            | {"setup_time": dice.choice((10, 20, 45)), "sublot_time": dice.randint(0, 2), "transfer_time": 10}
            for centre in dice.sample(sorted(centres), dice.randint(3, min(7, len(centres))))
        ]
        for n in range(orders // 2)
    }
    wanted = [(dice.choice(sorted(routes)), dice.choice((20, 40, 80, 150, 300))) for _ in range(orders)]
    load: Counter[str] = Counter()
    for product, quantity in wanted:
        for row in routes[product]:
            load[row["machine"]] += (row["unit_time"] * quantity + row["setup_time"]) / centres[row["machine"]]
    horizon = max(load.values()) * (2.1 if shifts else 1) / overload
    days = ("Mon", "Tue", "Wed", "Thu", "Fri") if shifts else ()
    return Problem.from_dict(
        {
            "settings": {"objective": "tardiness", "max_sublots": 3, "min_sublot_size": 10, "start": "2027-03-01T06:00"}
            | settings,
            "machines": [
                {"machine": f"{centre}-{n}", "group": centre, "calendar": "Two shifts" if shifts else None}
                for centre, count in centres.items()
                for n in range(count)
            ],
            "shifts": [{"calendar": "Two shifts", "day": day, "from": "06:00", "to": "22:00"} for day in days],
            "routings": [
                {"product": product, "step": step, **row}
                for product, route in routes.items()
                for step, row in enumerate(route, 1)
            ],
            "orders": [
                {"order": f"O{n}", "product": product, "quantity": quantity, "weight": dice.choice((1, 1, 2, 4))}
                | _dates(dice, horizon)
                for n, (product, quantity) in enumerate(wanted)
            ],
        }
    )


def works(seed: int, orders: int = 100, *, overload: float = 1, **settings: Any) -> Problem:
    """Assemblies and their parts, with shifts, operators, setters, fixtures, ovens, a subcontractor and deliveries.

    Each order is due about when the busiest work centre, crew or fixture can have done it and all before it.
    """
    rng, width = random.Random(seed), max(1, round(orders**0.5 / 5))
    parts = {f"Part {n}": _part_route(rng) for n in range(max(4, orders // 4))}
    bills = {f"Unit {n}": rng.sample(sorted(parts), 2) for n in range(max(1, orders // 10))}
    routes = parts | {
        name: [{"machine": "Assembly", "unit_time": rng.randint(4, 12), "setup_time": 15}] for name in bills
    }
    machines = dict.fromkeys(_MACHINING, 2 * width) | {"Assembly": width, "Ovens": width}
    crews = {"Operators": 4 * width, "Setters": width}
    fixtures = {name: f"Fixture {rng.randrange(2 * width)}" for name in parts}
    needs: list[Cells] = [
        *({"resource": "Operators", "machine": centre, "amount": 0.5, "during": "run"} for centre in _MACHINING),
        *({"resource": "Setters", "machine": centre, "during": "setup"} for centre in _MACHINING),
        {"resource": "Operators", "machine": "Assembly"},
        *(
            {"resource": fixtures[name], "machine": "Milling", "product": name}
            for name, route in parts.items()
            if any(row["machine"] == "Milling" for row in route)
        ),
    ]
    capacity = Counter(machines | crews | dict.fromkeys(fixtures.values(), 1))
    rows, deliveries, load = list[Cells](), list[Cells](), Counter[str]()
    while len(rows) < orders:
        product = rng.choice(sorted(bills if orders - len(rows) > 2 and rng.random() < 0.4 else parts))
        name, quantity, made = f"O{len(rows)}", rng.choice((20, 40, 60, 100)), bills.get(product, [])
        queue = max((load[each] / capacity[each] for each in load), default=0) / overload
        for each in (*made, product):
            _add_load(load, routes[each], quantity, [need for need in needs if need.get("product", each) == each])
        passage = max((_passage(routes[each], quantity) for each in made), default=0)
        due = _on_the_clock(queue + passage + _passage(routes[product], quantity))
        rows += [{"order": name, "product": product, "quantity": quantity, "due": due, "weight": rng.choice((1, 1, 3))}]
        rows += [{"order": f"{name}-{each}", "product": each, "quantity": quantity, "feeds": name} for each in made]
        if made:
            deliveries.append({"product": "Bearing", "quantity": 2 * quantity, "at": _on_the_clock(queue)})
    return Problem.from_dict(
        {
            "settings": {"objective": "tardiness", "max_sublots": 3, "min_sublot_size": 10, "start": "2027-03-01T06:00"}
            | settings,
            "machines": [
                {"machine": f"{centre} {n + 1}", "group": centre}
                | ({"kind": "batch"} if centre == "Ovens" else {"calendar": "Two shifts"})
                for centre, count in machines.items()
                for n in range(count)
            ]
            + [{"machine": "Plater", "kind": "unlimited", "calendar": "Two shifts"}],
            "shifts": [
                {"calendar": name, "day": day, "from": begin, "to": end}
                for name, (begin, end) in _SHIFTS.items()
                for day in ("Mon", "Tue", "Wed", "Thu", "Fri")
            ],
            "resources": [
                {"resource": name, "count": count + (name == "Operators") * more, "calendar": shift}
                for name, count in crews.items()
                for shift, more in (("Early", 1), ("Late", -1))
            ]
            + [{"resource": name, "count": 1, "kind": "tool"} for name in sorted(set(fixtures.values()))],
            "needs": needs,
            "routings": [
                {"product": product, "step": step, **row}
                for product, route in routes.items()
                for step, row in enumerate(route, 1)
            ],
            "components": [
                {"product": product, "component": each, "quantity": 2 if each == "Bearing" else 1}
                for product, made in bills.items()
                for each in (*made, "Bearing")
            ],
            "deliveries": deliveries,
            "orders": rows,
        }
    )


KINDS: dict[str, Callable[[int], Problem]] = {
    "small job shop, setups": lambda seed: job_shop(seed, 5, 5, setups=True),
    "job shop": job_shop,
    "job shop, setups": lambda seed: job_shop(seed, setups=True),
    "job shop, completion": lambda seed: job_shop(seed, objective="completion"),
    "flexible shop": flexible_shop,
    "hybrid flow shop": lambda seed: flow_line(seed, 20, 4, 3, same_sequence=False, intermingling=True),
    "plant, 30 orders": lambda seed: plant(seed, 30),
    "plant, 300 orders": lambda seed: plant(seed, 300),
    "overloaded plant, 300 orders": lambda seed: plant(seed, 300, overload=1.5),
}


def _times(dice: random.Random, machine: str, has_setup: bool) -> Cells:
    return {"machine": machine, "unit_time": dice.randint(1, 20), "setup_time": dice.randint(10, 60) * has_setup}


def _dates(dice: random.Random, horizon: float) -> Cells:
    due = round(dice.uniform(0.15, 1) * horizon)
    return {"due": due, "release": round(dice.uniform(0, 0.5) * due) * (dice.random() < 0.3)}


def _part_route(rng: random.Random) -> list[Cells]:
    centres = sorted(rng.sample(_MACHINING, rng.randint(2, 4)), key=_MACHINING.index)
    route: list[Cells] = [
        {"machine": centre, "unit_time": rng.randint(10, 60) / 10, "setup_time": rng.choice((15, 30, 45))}
        for centre in centres
    ]
    if rng.random() < 0.5:
        route.insert(-1, {"machine": "Ovens", "unit_time": 0, "sublot_time": 180, "load_size": 120})
        route[-2]["recipe"] = rng.choice(("Hardening", "Tempering"))
    if rng.random() < 0.25:
        route.append({"machine": "Plater", "unit_time": 0, "sublot_time": 480})
    return [row | {"transfer_time": 10} for row in route]


def _run_time(row: Cells, quantity: int) -> float:
    return row["unit_time"] * quantity + row.get("sublot_time", 0)


def _passage(route: list[Cells], quantity: int) -> float:
    """In one sublot, through an empty shop."""
    return sum(row.get("setup_time", 0) + _run_time(row, quantity) + row.get("transfer_time", 0) for row in route)


def _add_load(load: Counter[str], route: list[Cells], quantity: int, needs: list[Cells]) -> None:
    for row in (row for row in route if row["machine"] != "Plater"):
        times = {"setup": row.get("setup_time", 0), "run": _run_time(row, quantity)}
        both = sum(times.values())
        load[row["machine"]] += both * quantity / row.get("load_size", quantity)
        for need in (need for need in needs if need["machine"] == row["machine"]):
            load[need["resource"]] += need.get("amount", 1) * times.get(need.get("during", ""), both)


def _on_the_clock(worked: float) -> int:
    """Minutes from Monday 06:00 until two shifts on weekdays have worked so long."""
    days, rest = divmod(round(worked), _WORKING_DAY)
    return (days + 2 * (days // 5)) * 24 * 60 + rest


def _problem(routes: list[list[list[Cells]]], quantities: list[int], settings: Cells) -> Problem:
    rows = [
        {"product": f"P{product}", "step": step, **row}
        for product, route in enumerate(routes)
        for step, options in enumerate(route, 1)
        for row in options
    ]
    return Problem.from_dict(
        {
            "settings": settings,
            "machines": [{"machine": name} for name in sorted({row["machine"] for row in rows})],
            "routings": rows,
            "orders": [{"order": f"O{n}", "product": f"P{n}", "quantity": each} for n, each in enumerate(quantities)],
        }
    )
