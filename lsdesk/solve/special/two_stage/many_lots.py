"""Plans for many lots: longest or shortest first, each split by the closed form, on the machines in rotation."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.special.two_stage.line import Line, Lot
from lsdesk.solve.special.two_stage.one_lot import Sublot, best_split, split

_MOST_TIMINGS = 50_000  # of sublots, spent on trying smaller counts for one sequence

Splits = dict[Lot, list[Sublot]]  # in the order in which the lots run


class _Run(NamedTuple):
    lot: Lot
    number: int
    size: float
    machine: str  # the parallel one
    single_start: float
    parallel_start: float
    end: float


def constructions(line: Line, objective: str, should_stop: Callable[[], bool]) -> Iterator[Plan]:
    alone = {lot: best_split(lot) for lot in line.lots if not should_stop()}
    if len(alone) < len(line.lots):
        return
    for sequence in dict.fromkeys(map(tuple, _sequences(line.lots, objective))):
        splits = {lot: alone[lot] for lot in sequence}
        yield _plan(line, splits)
        if len(line.lots) > 1:
            yield _plan(line, _with_fewer_sublots(line, splits, objective, should_stop))


def _sequences(lots: Sequence[Lot], objective: str) -> Iterator[list[Lot]]:
    def length(lot: Lot) -> float:
        return lot.single_work(lot.order.sizing.counts[-1]) + lot.order.need * lot.parallel.unit_time

    def bottleneck(lot: Lot) -> float:
        return max(lot.single_work(1), lot.order.need * lot.parallel.unit_time / lot.lanes)

    if objective == "completion":
        yield sorted(lots, key=lambda lot: -lot.order.weight / bottleneck(lot))
    yield sorted(lots, key=length, reverse=True)
    yield sorted(lots, key=length)


def _with_fewer_sublots(line: Line, splits: Splits, objective: str, should_stop: Callable[[], bool]) -> Splits:
    """Each sublot delays all later lots, so a count that is best for a lot alone is often too high."""
    best = _value(line, splits, objective)
    trials = _MOST_TIMINGS // sum(map(len, splits.values()))
    for lot in splits:
        for count in range(len(splits[lot]) - 1, lot.order.sizing.counts[0] - 1, -1):
            if (trials := trials - 1) < 0 or should_stop():
                return splits
            trial = splits | {lot: split(lot, count)[1]}
            if (value := _value(line, trial, objective)) > best:
                break
            best, splits = value, trial
    return splits


def _value(line: Line, splits: Splits, objective: str) -> float:
    done = dict.fromkeys(splits, 0.0)
    for run in _runs(line, splits):
        done[run.lot] = max(done[run.lot], run.end)
    return max(done.values()) if objective == "makespan" else sum(lot.order.weight * end for lot, end in done.items())


def _runs(line: Line, splits: Splits) -> Iterator[_Run]:
    single_free, free = 0.0, dict.fromkeys(line.parallel_machines, 0.0)
    for lot, backwards in splits.items():
        sublots = backwards if line.mirrored else backwards[::-1]
        machines = _rotation(sublots, free)
        for number, (size, lane) in enumerate(sublots, 1):
            machine, on_single, on_parallel = machines[lane], lot.single.run_time(size), lot.parallel.run_time(size)
            if line.mirrored:
                parallel_start = free[machine]
                single_start = max(single_free, parallel_start + on_parallel + lot.transfer)
            else:
                single_start = single_free
                parallel_start = max(free[machine], single_start + on_single + lot.transfer)
            single_free, free[machine] = single_start + on_single, parallel_start + on_parallel
            yield _Run(lot, number, size, machine, single_start, parallel_start, max(single_free, free[machine]))


def _rotation(sublots: Sequence[Sublot], free: dict[str, float]) -> dict[int, str]:
    """The lane that is needed first gets the machine that is free first."""
    lanes = dict.fromkeys(sublot.lane for sublot in sublots)
    return dict(zip(lanes, sorted(free, key=free.__getitem__), strict=False))


def _plan(line: Line, splits: Splits) -> Plan:
    operations = []
    for lot, number, size, machine, single_start, parallel_start, _ in _runs(line, splits):
        for step, where, mode, start in (
            (lot.single_step, lot.single.machine, lot.single, single_start),
            (lot.parallel_step, machine, lot.parallel, parallel_start),
        ):
            end = start + mode.run_time(size)
            operations.append(Operation(lot.order.name, step, number, where, size, start, start, end))
    return Plan(tuple(operations))
