"""Fits a new order into a plan's slack: each operation takes the first place from which no deadline is missed."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from operator import attrgetter

from lsdesk.model.flow import part_sources, sources
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.studies.capable_to_promise import keeps
from lsdesk.studies.new_order import NewOrder
from lsdesk.studies.solution_sharing import carried_over

# The slack is an estimate that knows no crews or tools, so many places are tried: the first few, then ever sparser.
_SPARSER = 1.3


class OrderInsertion:
    def __init__(self, new: NewOrder, plan: Plan, deadlines: Mapping[str, float]) -> None:
        """`plan` has neither the new order nor those for its parts."""
        self._shop, self._plan, self._deadlines = new.shop, plan, deadlines
        self._orders = [new.shop.orders[name] for name in new.orders]

    def inserted(self, count: int, stop: Callable[[], bool]) -> Result | None:
        """Each order, in about `count` even sublots, begins behind all other work and moves up an operation at a time.

        Parts go first.
        """
        waiting = [
            Operation(order.name, step.name, number, next(iter(step.modes)), size, 0, 0, 0)
            for order in self._orders
            for sizes in [order.sizing.even_sizes(min(order.sizing.counts, key=lambda each: abs(each - count)))]
            for step in order.steps.values()
            for number, size in enumerate(sizes, 1)
        ]
        last = max((op.end for op in self._plan.operations), default=0.0)
        result = self._timed([*self._plan.operations, *_behind(waiting, last)])
        while result and waiting and not stop():
            op, *waiting = waiting
            unplaced = {each.key for each in (op, *waiting)}
            placed = [each for each in result.plan.operations if each.key not in unplaced]
            places = sorted(self._places(result.plan, op, unplaced), key=attrgetter("end"))
            tried = (places[rank] for rank in _ranks(len(places)))
            behind = _behind(waiting, 2 * result.figures.makespan)
            result = next(filter(None, (self._timed([*placed, place, *behind]) for place in tried)), result)
        return result

    def _timed(self, wanted: Sequence[Operation]) -> Result | None:
        result = carried_over(self._shop, Plan(tuple(wanted)), retimed=True)
        is_whole = result and len(result.plan.operations) == len(wanted)  # over Total sublots, timing merges some
        return result if result and is_whole and keeps(result, self._deadlines) else None

    def _places(self, plan: Plan, op: Operation, unplaced: Collection[Key]) -> Iterator[Operation]:
        """`op` in each place that seems to have room: its start marks its turn, and its end is an estimate."""
        from lsdesk.solve.schedule.timing import Replay  # with numpy, which is slow to load

        feeders = (each for of in (sources, part_sources) for each in of(self._shop, plan, plan.by_key[op.key]))
        turn = max((each.start for each in feeders), default=-1.0)
        for machine, before, after, end in Replay(self._shop, plan).gaps(op.key, self._deadlines, unplaced):
            earliest = max(turn, plan.by_key[before].start if before else turn)
            latest = plan.by_key[after].start if after else earliest + 1
            if latest > turn:
                yield op._replace(
                    machine=machine, setup_start=(earliest + latest) / 2, start=(earliest + latest) / 2, end=end
                )


def _ranks(count: int) -> Iterator[int]:
    rank = 0
    while rank < count:
        yield rank
        rank = max(rank + 1, round(rank * _SPARSER))


def _behind(operations: Sequence[Operation], moment: float) -> list[Operation]:
    """In turn, each at a time of its own: equal times would make one load of them."""
    times = (moment + 2 + number for number in range(len(operations)))
    return [op._replace(setup_start=at, start=at, end=at) for op, at in zip(operations, times, strict=True)]
