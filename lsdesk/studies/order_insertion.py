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
        """Each order begins behind all other work, and moves up an operation at a time."""
        waiting = self._sublots(count)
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

    def inserted_in_gaps(self, count: int, stop: Callable[[], bool]) -> Iterator[Result]:
        """Where crews or tools are scarce, a free machine says little, so this looks for gaps in all of them at once.

        Other work is held back to open gaps. That leaves most room at the front, so each operation is settled in turn,
        and the work behind it is held back anew for the rest.
        """
        waiting, plan, settled = self._sublots(count), self._plan, list[Key]()
        while waiting and not stop():
            if result := next(filter(None, map(self._timed, self._with_gaps(plan, waiting, settled))), None):
                plan = result.plan
                yield result
            elif not settled:
                return
            settled.append(waiting.pop(0).key)

    def _with_gaps(
        self, plan: Plan, waiting: Sequence[Operation], settled: Sequence[Key]
    ) -> Iterator[Sequence[Operation]]:
        from lsdesk.solve.schedule.gaps import in_gaps  # with numpy, which is slow to load
        from lsdesk.solve.schedule.timing import by_beginnings

        new, last = [op.key for op in waiting], max((op.end for op in plan.operations), default=0.0)
        others = [op for op in plan.operations if op.key not in new]
        reached = plan.by_key[settled[-1]].end if settled else 0.0
        kept = [*settled, *(op.key for op in others if op.end <= reached)]
        deadlines = {name: self._deadlines.get(name, last) for name in self._shop.orders}
        for passes in (True, False):
            found = in_gaps(self._shop, Plan((*others, *_behind(waiting, last))), new, deadlines, kept, passes=passes)
            yield from (each.operations for each in by_beginnings(found)) if found else ()

    def _sublots(self, count: int) -> list[Operation]:
        """Each order in about `count` even ones. Parts go first."""
        from lsdesk.solve.schedule.insertion import new_operations  # with numpy, which is slow to load

        return [op for order in self._orders for op in new_operations(order, count, 0)]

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
