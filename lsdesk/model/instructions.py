"""What papers and sheets say about an operation besides its machine and times."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from lsdesk.model.details import DESCRIBED, Details, Texts
from lsdesk.model.flow import operations_of, part_sources, sources
from lsdesk.model.material import Demand
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.sublots import done_keys
from lsdesk.model.usage import Load, loads_of, pauses_of, started_quantity
from lsdesk.model.wording import format_count, format_moment, format_number, format_share

FINISHED = "Finished"  # where the last step's units go

_DESCRIPTION = re.compile(
    r"descri|\bdesc\b|d[eé]signation|libell|bezeichnung|beschreibung|benennung|omschrijving|text\b|描述|名称"
    r"|^((part|item|product|machine|op|operation|step)\W*)?name$",
    re.IGNORECASE,
)
_MONEY = re.compile(
    r"[$€£¥]|preis|kosten|价|\b(prices?|costs?|margin|revenue|(net|order|sales) value"
    r"|prix|co[uû]t|precio|prezzo|pre[cç]o|c[ou]st[eo]|eur|usd|gbp|chf)\b",
    re.IGNORECASE,
)


class Instructions:
    """Each text is empty where its rule does not apply."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self.shop, self.plan = shop, plan
        self.has_scrap = any(step.started != 1 for order in shop.orders_to_make for step in order.steps.values())
        self.loads: dict[Key, tuple[int, Load]] = {  # with their numbers, from 1 on each machine
            op.key: (number, load)
            for _, loads in groupby(loads_of(shop, plan), attrgetter("machine"))
            for number, load in enumerate(loads, 1)
            for op in load.members
        }
        self._demands = shop.demands_by_task
        self._makers = {op.key: part_sources(shop, plan, op) for task in self._demands for op in plan.by_step[task]}
        self._parents: dict[Key, list[str]] = defaultdict(list)
        for (parent, _, _), makers in self._makers.items():
            for maker in makers:
                self._parents[maker.key].append(f"Order {parent}")
        self._sources: dict[Key, list[Operation]] = {}
        self._takers: dict[Key, list[Operation]] = defaultdict(list)

    def dispatch_queues(self) -> dict[str, list[list[Operation]]]:
        """For each machine, what it has yet to finish, turn by turn: one operation, or the members of a load."""
        done = done_keys(self.shop)

        def turns(machine: str) -> list[list[Operation]]:
            members = defaultdict(list)
            for op in self.plan.by_machine.get(machine, ()):
                if op.key not in done:
                    members[self._members(op)[0].key].append(op)
            return list(members.values())

        return {name: turns(name) for name in self.shop.machines}

    def goes_to(self, op: Operation) -> str:
        """The machines that take its units next, or after the last step the orders that take them as parts."""
        self._trace(op)
        places = [each.machine for each in self._takers[op.key]] or self._parents.get(op.key, [])
        return ", ".join(dict.fromkeys(places)) or FINISHED

    def comes_from(self, op: Operation) -> str:
        """The machines that bring its units, or the steps that reported them; at first, the orders of its parts."""
        self._trace(op)
        order, bringing = self.shop.orders[op.order], self._sources[op.key]
        places = [each.machine for each in bringing]
        for step in (feeders := order.product.steps[op.step].after):
            if sum(each.quantity for each in bringing if each.step == step) < op.quantity - SIZE_TOLERANCE:
                places.append(f"Step {step} (done)")
        if not feeders:
            places = [f"Order {maker.order}" for maker in self._makers.get(op.key, ())]
        return ", ".join(dict.fromkeys(places)) or "Stores"

    def setup_time(self, op: Operation) -> float:
        """Without breaks and pauses."""
        worked = self.shop.machines[op.machine].calendar.working_time
        pauses = pauses_of(self.shop, self.plan, op)
        paused = sum(worked(begin, min(end, op.start)) for begin, end in pauses if begin < op.start)
        return worked(op.setup_start, op.start) - paused

    def resources(self, op: Operation) -> str:
        """Such as "Setter (setup), 0.5 × Operator (run), Die 4". A load takes the most that a member needs."""
        amounts: dict[str, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
        for name, setup, run in (need for each in self._members(op) for need in self.shop.mode(each).needs):
            amounts[name] = max(setup, amounts[name][0]), max(run, amounts[name][1])
        has_setup = bool(amounts) and self.setup_time(op) > self.shop.clock.tolerance
        parts = []
        for name, (setup, run) in amounts.items():
            phases = {"": run} if setup == run else {" (setup)": setup * has_setup, " (run)": run}
            parts += [f"{_times(amount)}{name}{phase}" for phase, amount in phases.items() if amount]
        return ", ".join(parts)

    def parts(self, op: Operation) -> str:
        """Such as "40 × Shaft from stock or order B #1; 20 × Bar from the delivery of Thu 4 Mar 10:00"."""
        return "; ".join(
            f"{format_number(self._units(op, demand), 3)} × {demand.component} "
            f"from {' or '.join(dict.fromkeys(self._supplies(op, demand))) or 'its supply'}"
            for demand in self._demands.get(op[:2], ())
        )

    def load(self, op: Operation) -> str:
        """Such as "Load 3: 2 sublots, recipe Hot, 85 % full"."""
        if op.key not in self.loads:
            return ""
        number, load = self.loads[op.key]
        runs = self.shop.mode(op).loads(op.quantity)
        fill = f"{format_share(load.fill)} full" if runs == 1 else f"run as {runs} loads in a row"
        recipe = f"recipe {load.recipe}, " if load.recipe else ""
        return f"Load {number}: {format_count(len(load.members), 'sublot')}, {recipe}{fill}"

    def notes(self, op: Operation, *, shared_too: bool = True) -> list[str]:
        """What has no column on paper. The members of a load share all of it but their parts."""
        pauses = ", ".join(self._span(*span) for span in pauses_of(self.shop, self.plan, op))
        shared = {"": self.load(op), "Needs ": self.resources(op), "Pauses ": pauses} if shared_too else {}
        return [lead + text for lead, text in {"Takes ": self.parts(op), **shared}.items() if text]

    def _span(self, begin: float, end: float) -> str:
        """Such as "Thu 4 Mar 10:00 to 10:30"."""
        first, last = (format_moment(self.shop.clock, moment) for moment in (begin, end))
        day = first.rpartition(" ")[0] if self.shop.clock.start else None
        return f"{first} to {last.removeprefix(f'{day} ') if day else last}"

    def _trace(self, op: Operation) -> None:
        """Finds which sublot feeds which, once for its whole order."""
        if op.key not in self._sources:
            for each in operations_of(self.shop, self.plan, op.order):
                self._sources[each.key] = sources(self.shop, self.plan, each)
                for source in self._sources[each.key]:
                    self._takers[source.key].append(each)

    def _members(self, op: Operation) -> Sequence[Operation]:
        return self.loads[op.key][1].members if op.key in self.loads else [op]

    def _units(self, op: Operation, demand: Demand) -> float:
        """For the pieces that are put in, which are rounded up."""
        per_piece = demand.per_unit / self.shop.orders[op.order].steps[op.step].started
        return per_piece * started_quantity(self.shop, op)

    def _supplies(self, op: Operation, demand: Demand) -> Iterator[str]:
        """The step's stock and deliveries that are there by then, and the very sublots that make its parts."""
        clock = self.shop.clock
        there = op.start + clock.tolerance
        for peg in demand.pegs:
            if peg.order is None and peg.at <= there:
                yield f"the delivery of {format_moment(clock, peg.at)}" if peg.at else "stock"
            elif sublots := sorted({each.sublot for each in self._makers[op.key] if each.order == peg.order}):
                yield f"order {peg.order} {', '.join(f'#{number}' for number in sublots)}"
        if demand.short and max([demand.short_from, *(peg.at for peg in demand.pegs)]) <= there:
            yield "a supply that is not yet ordered"


class Description(NamedTuple):
    """Some details as the floor reads them."""

    words: str  # what the thing is, such as "Input shaft – Turn complete"
    others: list[str]  # such as "Customer: Acme"


def describe(details: Iterable[Texts], hidden: Container[str]) -> Description:
    """A text that an order repeats from its product is given once."""
    cells = dict.fromkeys(cell for texts in details for cell in texts.items() if cell[0] not in hidden)
    words = dict.fromkeys(text for title, text in cells if _DESCRIPTION.search(title))
    others = [f"{title}: {text}" for title, text in cells if not _DESCRIPTION.search(title)]
    return Description(" – ".join(words), others)


def money_titles(details: Details) -> frozenset[str]:
    """The details that look like prices. They stay off the floor's papers unless they are asked for."""
    return frozenset(title for table in DESCRIBED for title in details.titles(table) if _MONEY.search(title))


def _times(amount: float) -> str:
    return "" if amount == 1 else f"{format_number(amount)} × "
