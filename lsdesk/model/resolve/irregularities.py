"""What the record says that no plan would: work that overlaps, runs ahead of its units, or was booked elsewhere."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from lsdesk.model.clock import Clock
from lsdesk.model.orders import Order
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.progress import as_recorded
from lsdesk.model.resources import Machine


def irregularities(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine], clock: Clock
) -> list[tuple[str, str]]:
    """Orders, each with a remark. An order gets the first of each kind."""
    kinds = (_overlaps, _out_of_sequence, _booked_elsewhere)
    return [pair for kind in kinds for pair in dict(reversed(list(kind(problem, orders, machines, clock)))).items()]


def _overlaps(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine], clock: Clock
) -> Iterator[tuple[str, str]]:
    single = {name for name, machine in machines.items() if machine.kind == "single"}
    done = (as_recorded(row, clock, 0) for row in problem.rows("progress") if "end" in row and row["machine"] in single)
    for one, two in pairwise(sorted(done, key=lambda op: (op.machine, op.start, op.end))):
        if one.machine == two.machine and two.start < one.end - clock.tolerance and two.order in orders:
            yield two.order, f"by the record, step {two.step} ran on {two.machine} while order {one.order} did."


def _out_of_sequence(
    problem: Problem, orders: Mapping[str, Order], _: Mapping[str, Machine], clock: Clock
) -> Iterator[tuple[str, str]]:
    starts: dict[tuple[str, str], float] = {}
    for row in problem.rows("progress"):
        task, start = (row["order"], row["step"]), clock.moment(row["start"])
        starts[task] = min(start, starts.get(task, start))
    for (name, step), start in starts.items():
        order = orders.get(name)
        for feeder in order.steps[step].after if order and step in order.steps and not order.left else ():
            if start < starts.get((name, feeder), start) - clock.tolerance:
                yield name, f"by the record, step {step} began before step {feeder}, which comes first."


def _booked_elsewhere(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine], _: Clock
) -> Iterator[tuple[str, str]]:
    recorded = {(row["order"], row["step"], row["machine"]) for row in problem.rows("progress")}
    for row in problem.rows("bookings"):
        name, machine = row["order"], row.get("machine")
        step = orders[name].product.steps.get(row["step"]) if name in orders else None
        if not step or machine is None or (name, step.name, machine) in recorded:
            continue
        if machine not in step.modes and all(machines[each].group != machine for each in step.modes):
            yield name, f"step {step.name} was booked on {machine}, which its routing lacks."
