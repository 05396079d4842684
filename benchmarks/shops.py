"""Shops of each kind, drawn from a seed."""

import random
from collections import Counter
from collections.abc import Callable
from typing import Any

from lsdesk import Problem

Cells = dict[str, Any]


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
