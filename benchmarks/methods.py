"""The figures of docs/methods.md: `python -m benchmarks.methods [proofs] [assembly] [closed-form] [bounds]`.

The proofs are of published examples. Assemblies and single lots are drawn from the ranges in Cheng's dissertation.
"""

import argparse
import random
import statistics
import time
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from benchmarks import shops
from lsdesk import LsdeskError, Problem, solve
from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.context import SolveContext
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.special import two_stage

Cells = dict[str, Any]


def problem_of(routes: Mapping[str, Sequence[Cells]], quantities: Sequence[int], **settings: Any) -> Problem:
    rows = [{"product": name, "step": n, **row} for name, route in routes.items() for n, row in enumerate(route, 1)]
    machines = [{"machine": name} for name in sorted({row["machine"] for row in rows})]
    orders = [{"order": name, "product": name, "quantity": each} for name, each in zip(routes, quantities, strict=True)]
    return Problem.from_dict({"settings": settings, "machines": machines, "routings": rows, "orders": orders})


def with_cells(problem: Problem, table: str, cells: Sequence[Cells]) -> Problem:
    return problem.with_rows(table, [{**row, **more} for row, more in zip(problem.rows(table), cells, strict=True)])


def line(*unit_times: float, **cells: Any) -> list[Cells]:
    return [{"machine": f"M{number}", "unit_time": each, **cells} for number, each in enumerate(unit_times, 1)]


def lot_sizing(sublots: str, intermingling: bool, no_wait: bool) -> Problem:
    """Mortezaei and Zulkifli's example."""
    routes = {
        "P1": line(2, 1, 2, 2, unit_cost=10),
        "P2": line(2, 4, 1, 1, unit_cost=15),
        "P3": line(4, 2, 2, 3, unit_cost=12),
    }
    counts = {"min_sublots": 3 if sublots == "identical" else 1, "max_sublots": 3}
    rules = {"sublots": sublots, "intermingling": intermingling, "no_wait": no_wait, "same_sequence": True}
    problem = problem_of(routes, [20, 20, 15], objective="cost", makespan_cost=5, **counts, **rules)
    holding = [{"product": name, "holding_cost": cost} for name, cost in zip(routes, (3, 4, 3), strict=True)]
    return with_cells(problem, "machines", [{"capacity": 400}] * 4).with_rows("products", holding)


def job_shop(setups: str) -> Problem:
    """Buscher and Shen's example."""
    times = {"J1": {1: 30, 2: 30, 3: 20}, "J2": {2: 20, 3: 30, 1: 30}, "J3": {2: 40, 1: 30, 3: 10}}
    routes = {
        name: [{"machine": f"M{number}", "unit_time": each, "setup_time": each / 2} for number, each in route.items()]
        for name, route in times.items()
    }
    return problem_of(routes, [12, 24, 36], max_sublots=3, setups=setups)


def published() -> Iterator[tuple[str, Problem]]:
    for sublots, mingled, no_wait in product(("consistent", "identical"), (True, False), (False, True)):
        name = f"lot sizing, {sublots}{', intermingled' * mingled}{', no wait' * no_wait}"
        yield name, lot_sizing(sublots, mingled, no_wait)
    routes = {"P1": line(1, 12, 3, 7, 5, 10), "P2": line(10, 1, 12, 4, 5, 4)}
    yield "flow shop 2_6_4, 4 sublots", problem_of(routes, [24, 24], whole_units=False, same_sequence=True)
    for setups in ("attached", "detached"):
        yield f"job shop 3 × 3, {setups}", job_shop(setups)


def assembly(lots: int, objective: str) -> Problem:
    dice = random.Random(lots)

    def draw(low: float, high: float) -> float:
        return round(dice.uniform(low, high), 1)

    def row(machine: str, after: list[str]) -> Cells:
        times = {"unit_time": draw(0.1, 2), "setup_time": draw(5, 10), "sublot_time": draw(0.1, 2)}
        return {"machine": machine, "after": after, "transfer_time": draw(5, 10), **times}

    routes = {}
    for name in (f"L{number}" for number in range(lots)):
        parts = [row(f"Part {number}", []) for number in dice.sample(range(7), dice.randint(3, 6))]
        routes[name] = [*parts, row(f"Assembly {dice.randrange(3)}", [str(n + 1) for n in range(len(parts))])]
    rates = {name: draw(0.1, 1) for name in ("makespan_cost", "late_cost", "transfer_cost")} | {"wip_cost": 0.003}
    rules = {"sublots": "equal", "max_sublots": 15, "intermingling": False, "same_sequence": True}
    problem = problem_of(routes, [dice.randint(1000, 2000) for _ in routes], objective=objective, **rules, **rates)
    machines = [
        {
            "setup_cost": draw(0.1, 1),
            "sublot_cost": draw(0.1, 1),
            "no_idle": "order" if "Ass" in each["machine"] else None,
        }
        for each in problem.rows("machines")
    ]
    dues = [{"due": dice.randint(2000, 1200 * lots)} for _ in routes]
    return with_cells(with_cells(problem, "machines", machines), "orders", dues)


def one_lot(dice: random.Random, machines: int, whole: bool) -> Problem:
    def draw() -> float:
        return round(dice.uniform(*dice.choice(((0.02, 0.2), (0.2, 1), (1, 5), (5, 50)))), 2)

    route = [{"machine": "Feeder", "unit_time": 1, "sublot_time": draw()}, {"machine": "Cell", "unit_time": draw()}]
    problem = problem_of({"P": route}, [dice.choice((500, 1000, 2000))], max_sublots=20, whole_units=whole)
    cell = [{"machine": f"M{number}", "group": "Cell"} for number in range(machines)]
    return problem.with_rows("machines", [{"machine": "Feeder"}, *cell])


def row_of(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head_of(*titles: str) -> None:
    print()
    row_of(*titles)
    print("|---" * len(titles) + "|")


def proofs() -> None:
    head_of("problem", "binaries", "plan", "bound", "seconds")
    for name, problem in published():
        result = solve(problem, method="exact", seconds=60)
        row_of(name, milp.binaries(result.shop), f"{result.objective:g}", f"{result.bound:g}", f"{result.seconds:.1f}")


def assemblies() -> None:
    def outcome(problem: Problem, method: str) -> str:
        try:
            result = solve(problem, method=method)
        except LsdeskError:
            return "refused"
        return f"{result.objective:,.0f}{' (proved)' * (result.status == 'optimal')}"

    methods = ("columns", "heuristic", "exact", "auto")
    head_of("lots", "goal", *methods)
    for objective, lots in product(("makespan", "cost"), (7, 10)):
        row_of(lots, objective, *(outcome(assembly(lots, objective), method) for method in methods))


def closed_forms() -> None:
    head_of("parallel machines", "sizes", "proved optimal", "largest gap", "median ms")
    for machines, whole in product((2, 5), (False, True)):
        dice, gaps, times = random.Random(machines), [], []
        for _ in range(100):
            context, began = SolveContext(checked_shop(one_lot(dice, machines, whole)), 60), time.perf_counter()
            two_stage.run(context)
            times.append(1000 * (time.perf_counter() - began))
            gaps.append(0 if context.is_optimal else 1 - context.bound / context.objective)
        sizes, proved = "whole" if whole else "fractional", f"{gaps.count(0)} of {len(gaps)}"
        row_of(machines, sizes, proved, f"{100 * max(gaps):.2f} %", f"{statistics.median(times):.1f}")


def bounds() -> None:
    head_of("shop", "goal", "bound", "CPU seconds")
    problems = {name: draw(1) for name, draw in shops.KINDS.items()}
    problems |= {"assembly": assembly(10, "cost"), "plant, 3,000 orders, shifts": shops.plant(1, 3000, shifts=True)}
    for name, problem in problems.items():
        shop, began = checked_shop(problem), time.process_time()
        row_of(name, shop.settings.objective, f"{lower_bound(shop):,.0f}", f"{time.process_time() - began:.2f}")


def main() -> None:
    parts = {"proofs": proofs, "assembly": assemblies, "closed-form": closed_forms, "bounds": bounds}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=[*parts, []], metavar="PART")
    chosen = parser.parse_args().parts or parts
    compiled_engine()
    for name in chosen:
        parts[name]()


if __name__ == "__main__":
    main()
