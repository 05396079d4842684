"""What the record says that no plan would: work that overlaps, runs ahead of its units, or was booked elsewhere."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lsdesk.model.bookings import booked_at
from lsdesk.model.clock import Clock
from lsdesk.model.orders import Order
from lsdesk.model.problem import Problem
from lsdesk.model.resources import Machine


def irregularities(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine], clock: Clock
) -> list[tuple[str, str]]:
    """Orders, each with a remark. An order gets the first of each kind."""
    runs = [run for run in _runs(problem, clock) if run.order in orders]
    kinds = (
        _overlaps(runs, machines, clock),
        _out_of_sequence(runs, orders, clock),
        _booked_elsewhere(problem, orders, machines),
    )
    return [pair for kind in kinds for pair in dict(reversed(list(kind))).items()]


class _Run(NamedTuple):
    machine: str
    start: float
    end: float
    order: str
    step: str


def _runs(problem: Problem, clock: Clock) -> Iterator[_Run]:
    """Work with known times. Where an order's counts come from outside, its progress rows may hold estimates."""
    counted = {row["order"] for table in ("bookings", "reported") for row in problem.rows(table)}
    for row in (*problem.rows("bookings"), *(row for row in problem.rows("progress") if row["order"] not in counted)):
        start, end = booked_at(clock, row, "start"), booked_at(clock, row, "end")
        if start is not None and end is not None and start < end:
            yield _Run(row.get("machine", ""), start, end, row["order"], row["step"])


def _overlaps(runs: Sequence[_Run], machines: Mapping[str, Machine], clock: Clock) -> Iterator[tuple[str, str]]:
    single = {name for name, machine in machines.items() if machine.kind == "single"}
    for one, two in pairwise(sorted(run for run in runs if run.machine in single)):
        if one.machine == two.machine and two.start < one.end - clock.tolerance:
            yield two.order, f"by the record, step {two.step} ran on {two.machine} while order {one.order} did."


def _out_of_sequence(runs: Sequence[_Run], orders: Mapping[str, Order], clock: Clock) -> Iterator[tuple[str, str]]:
    starts = {(run.order, run.step): run.start for run in sorted(runs, key=lambda run: -run.start)}
    for (name, step), start in starts.items():
        steps = orders[name].product.steps
        for feeder in steps[step].after if step in steps and not orders[name].left else ():
            if start < starts.get((name, feeder), start) - clock.tolerance:
                yield name, f"by the record, step {step} began before step {feeder}, which comes first."


def _booked_elsewhere(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine]
) -> Iterator[tuple[str, str]]:
    recorded = {(row["order"], row["step"], row["machine"]) for row in problem.rows("progress")}
    for row in problem.rows("bookings"):
        name, machine = row["order"], row.get("machine")
        step = orders[name].product.steps.get(row["step"]) if name in orders else None
        if not step or machine is None or (name, step.name, machine) in recorded:
            continue
        if machine not in step.modes and all(machines[each].group != machine for each in step.modes):
            yield name, f"step {step.name} was booked on {machine}, which its routing lacks."
