"""No more of a crew or tool is taken than there is: each use gets its amount from uses that have ended.

This is the resource flow model of Artigues, Michelon and Reusser.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from lsdesk.model.resources import AMOUNT_TOLERANCE
from lsdesk.model.routes import Mode
from lsdesk.solve.costs import begun_loads
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, is_settled, total
from lsdesk.solve.milp.scope import is_scarce

Phase = Literal["setup", "run"]


class Use(NamedTuple):
    tag: str
    slot: Slot | None  # None for begun work
    begin: Linear
    end: Linear
    amount: Linear  # 0 if it takes no time


def amount_of(model: Model, tag: str, slot: Slot, machine: str, name: str, phase: Phase, lasts: Linear = 1) -> Linear:
    """What `slot`, or the load that it leads, takes on `machine` if `lasts` is 1."""
    amounts = [(_amount(mode, name, phase), is_in) for mode, is_in in slot.load(machine)]
    most = max(amount for amount, _ in amounts)
    return model.product(f"{tag}_taken", model.largest(tag, amounts), lasts, most) if most else 0


def keep_count(model: Model, name: str, planned: Sequence[Use]) -> None:
    count, tag = model.shop.resources[name].availability.most, f"r{list(model.shop.resources).index(name) + 1}"
    if not is_scarce(model.shop, name):
        return
    uses = [use for use in (*_begun(model, name, count), *planned) if not is_settled(use.amount) or use.amount]
    room = count + AMOUNT_TOLERANCE / 2
    flows: dict[tuple[int, int], Linear] = {}
    for (i, a), (j, b) in combinations(enumerate(uses), 2):
        first, second = _order(model, a, b, tag)
        model.at_most(a.amount + b.amount, room + count * (first + second))  # implied, and all there is to a crew of 1
        for pair, comes_before in (((i, j), first), ((j, i), second)):
            if not is_settled(comes_before) or comes_before:
                flows[pair] = model.real(f"passed_{tag}_{uses[pair[0]].tag}_{uses[pair[1]].tag}", count)
                model.at_most(flows[pair], count * comes_before)
    fresh = [model.real(f"fresh_{tag}_{use.tag}", count) for use in uses]
    model.at_most(total(fresh), room)
    for i, use in enumerate(uses):
        model.equal(fresh[i] + total(flows.get((j, i), 0) for j in range(len(uses))), use.amount)
        model.at_most(total(flows.get((i, j), 0) for j in range(len(uses))), use.amount)
    if model.makespan is not None and count:
        model.at_most(total(_work(model, name)) / count, model.makespan)


def _order(model: Model, a: Use, b: Use, tag: str) -> tuple[Linear, Linear]:
    """1 if `a` has ended when `b` begins, and the same the other way round. `a` is listed first."""
    if a.slot is b.slot:
        return 1, 0
    if a.slot and b.slot and (first := model.turn(a.slot, b.slot)) is not None:
        return first, 1 - first
    first = model.if_before(f"before_{tag}_{a.tag}_{b.tag}", a.end, b.begin)
    second = model.if_before(f"before_{tag}_{b.tag}_{a.tag}", b.end, a.begin)
    model.at_most(first + second, 1)
    return first, second


def _work(model: Model, name: str) -> Iterator[Linear]:
    """Implied: the runs alone keep it busy for this long."""
    for slot in model.open_slots:
        yield from (_amount(mode, name, "run") * slot.runs[machine] for machine, mode in slot.step.modes.items())


def _begun(model: Model, name: str, count: float) -> Iterator[Use]:
    """What begun work still takes, span by span. It is a fact even where it takes more than there is."""
    shop, spans = model.shop, []
    for load in begun_loads(shop):
        op, modes = load[0], [shop.mode(op) for op in load]
        spans.append((op.setup_start, op.start, max(_amount(mode, name, "setup") for mode in modes)))
        spans.append((op.start, op.end, max(_amount(mode, name, "run") for mode in modes)))
    moments = sorted({max(shop.now, moment) for *span, amount in spans if amount for moment in span})
    for number, (begin, end) in enumerate(pairwise(moments), 1):
        taken = sum(amount for since, until, amount in spans if since <= begin < until)
        yield Use(f"begun{number}", None, begin, end, min(count, taken))


def _amount(mode: Mode, name: str, phase: Phase) -> float:
    return next((getattr(need, phase) for need in mode.needs if need.resource == name), 0)
