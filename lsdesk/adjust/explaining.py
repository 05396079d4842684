"""Why an order completes when it does, and what sets the finish, in plain words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from lsdesk.adjust.causes import largest_cause, merged, one_of, orders_in_words, overtime, wait_in_words
from lsdesk.adjust.critical_path import Link, critical_path, order_critical_path
from lsdesk.adjust.waits import Absence, Cause, Wait, Waits, awaited_material
from lsdesk.model.lateness import is_finished
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration, format_moment, format_share, format_some

__all__ = ["Explanation", "explain_finish", "explain_order", "orders_in_words", "wait_in_words"]

# Waits that add up to less than this share of an order's lateness are not why it is late.
_TELLING_SHARE = 0.25


class Reason(NamedTuple):
    duration: float
    text: str
    operation: Operation  # where to look
    wait: Wait | None = None


class Explanation(NamedTuple):
    question: str
    answer: str
    reasons: list[Reason]  # in the order of time, and last the transfers
    chain: list[Link]
    blockers: list[Operation]  # other orders' work that the chain waits behind
    bottleneck: str | None  # a machine, a crew or a tool
    lead: str = ""  # the largest cause that someone can act on; it comes before the answer
    advice: str = ""  # what to do about it, if the order is late


def explain_order(result: Result, name: str) -> Explanation:
    shop, chain, waits = result.shop, order_critical_path(result, name), Waits(result)
    reasons, work, waited = list(_opening(result, chain[0])), [], []
    waited += [(reason.wait, chain[0]) for reason in reasons if reason.wait]
    for (order, step, machine), group in groupby(chain, lambda link: (*link.operation[:2], link.operation.machine)):
        owner, links = "" if order == name else f"{shop.orders[order].product.name} (order {order}): ", list(group)
        told = _account(waits, links, f"step {step} on {machine}")
        reasons += [reason._replace(text=owner + reason.text) for reason in told]
        work += [reason for reason in told if not reason.wait]
        waited += [(reason.wait, links[0]) for reason in told if reason.wait]
    all_waits, lateness = [wait for wait, _ in waited], result.figures.orders[name].lateness
    lead, advice, bottleneck = "", "", None
    if lateness and _is_late_by_its_work(result, chain[-1].operation, all_waits):
        lead, advice = _too_much_work(result, name, chain, max(work, key=lambda reason: reason.duration))
    elif cause := largest_cause(result, waits, waited):
        lead, advice, bottleneck = cause
    return Explanation(
        "Why is it late?" if lateness else "What sets its finish?",
        _time_taken(result, name, chain, all_waits) + _supply_chain(result, chain),
        _noticeable(shop, [*reasons, _transfers(chain)]),
        chain,
        list(dict.fromkeys(op for wait in all_waits for op in wait.others if op.order != name)),
        bottleneck,
        lead,
        advice if lateness and not is_finished(result, name) else "",
    )


def explain_finish(result: Result) -> Explanation:
    shop, chain, question = result.shop, critical_path(result), "What sets the finish?"
    if not chain:
        return Explanation(question, "No order has anything left, so there is nothing to make.", [], [], [], None)
    reasons, waits = list(_opening(result, chain[0])), Waits(result)
    work: dict[str, float] = defaultdict(float)
    for machine, group in groupby(chain, lambda link: link.operation.machine):
        links = list(group)
        told = _account(waits, links, f"{machine} works on {orders_in_words(x.operation for x in links)}")
        work[machine] += sum(reason.duration for reason in told if not reason.wait)
        reasons += told
    answer, bottleneck = f"Order {chain[-1].operation.order} finishes last.", _largest(work, shop)
    if bottleneck:
        share, load = work[bottleneck] / sum(work.values()), result.figures.machines[bottleneck].load
        answer += (
            f" The bottleneck is {bottleneck}: it does {format_share(share)} of the work in the chain that leads"
            f" there, and is busy for {format_share(load)} of its time."
        )
    actionable = [reason.wait for reason in reasons if reason.wait and reason.wait.is_actionable]
    if down := _largest(stops := _by_subject(actionable, Cause.OFF), shop):
        answer += f" The chain loses {format_duration(shop.clock, stops[down])} while {down} is down."
    if scarce := _largest(shortages := _by_subject(actionable, Cause.RESOURCE, Cause.PAUSE), shop):
        answer += f" The chain waits {format_duration(shop.clock, shortages[scarce])} for {scarce}."
    if material := awaited_material(result, chain[0].operation, chain[0].ready):
        answer += f" It begins with {material}."
    return Explanation(question, answer, _noticeable(shop, [*reasons, _transfers(chain)]), chain, [], bottleneck)


def _is_late_by_its_work(result: Result, last: Operation, waits: list[Wait]) -> bool:
    """Both are counted in working time, or one night would outweigh any queue."""
    shop, due = result.shop, result.shop.orders[last.order].due or 0.0
    late = shop.machines[last.machine].calendar.working_time(max(due, shop.now), last.end)
    return sum(wait.duration for wait in waits if wait.is_actionable) <= _TELLING_SHARE * late


def _too_much_work(result: Result, name: str, chain: list[Link], longest: Reason) -> tuple[str, str]:
    """The lead and the advice for an order that waiting has not made late."""
    shop, op = result.shop, longest.operation
    step = longest.text if op.order == name else f"{longest.text} for order {op.order}"
    takes = f"{step} takes {format_duration(shop.clock, longest.duration)}"
    if (shop.orders[name].due or 0.0) <= max(shop.now, _could_begin(result, chain[0])):
        return f"It was due before its work could be done, and {takes}.", "Agree a new due date."
    order = shop.orders[op.order]
    may_split = result.figures.orders[op.order].sublots < order.sizing.max_count and len(order.steps) > 1
    advice = one_of("split it" * may_split, overtime(shop, op.machine), "agree a later date")
    return f"Its own work is too long for its due date: {takes}.", advice


def _time_taken(result: Result, name: str, chain: list[Link], waits: list[Wait]) -> str:
    shop, lateness = result.shop, result.figures.orders[name].lateness
    due, began = shop.orders[name].due, _could_begin(result, chain[0])
    if due is not None and lateness and due <= began:
        return "It was due before it could begin."
    off = sum(wait.duration for wait in waits if wait.absence is Absence.OFF_SHIFT)
    waiting = sum(wait.duration for wait in waits) - off
    parts = [
        words.format(format_duration(shop.clock, duration))
        for words, duration in (("{} of waiting", waiting), ("{} off shift", off))
        if duration > shop.clock.tolerance
    ]
    whole = format_duration(shop.clock, max(0.0, chain[-1].operation.end - began))
    answer = f"It takes {whole}, with {format_some(parts)}." if parts else f"It takes {whole} and never waits."
    is_hopeless = lateness > waiting + off + shop.clock.tolerance
    return f"{answer} Even with no wait it would be late." if is_hopeless else answer


def _supply_chain(result: Result, chain: list[Link]) -> str:
    """A sentence on the parts and the material that the chain leads through, after a space."""
    orders = [link.operation.order for link in reversed(chain)]
    suppliers = (result.shop.orders[supplier] for taker, supplier in pairwise(orders) if supplier != taker)
    awaited = [f"{order.product.name} from order {order.name}" for order in suppliers]
    if material := awaited_material(result, chain[0].operation, chain[0].ready):
        awaited.append(material)
    return f" It needs {', which needs '.join(awaited)}." if awaited else ""


def _could_begin(result: Result, head: Link) -> float:
    """But for its material."""
    if awaited_material(result, head.operation, head.ready):
        return max(result.shop.now, result.shop.orders[head.operation.order].release)
    return head.ready


def _opening(result: Result, head: Link) -> Iterator[Reason]:
    shop, op, begin = result.shop, head.operation, _could_begin(result, head)
    is_release, when = begin <= shop.orders[op.order].release + shop.clock.tolerance, format_moment(shop.clock, begin)
    awaited = "can go on" if shop.orders[op.order].is_held else "is released"
    yield Reason(begin, f"until order {op.order} {awaited}, {when}" if is_release else f"until now, {when}", op)
    if material := awaited_material(result, op, head.ready):
        text = f"waiting for {material}, until {format_moment(shop.clock, head.ready)}"
        yield Reason(head.ready - begin, text, op, Wait(Cause.MATERIAL, head.ready - begin, material))


def _transfers(chain: list[Link]) -> Reason:
    travel = sum(max(0.0, link.ready - link.cause.end) for link in chain if link.cause)
    return Reason(travel, "in all on the way between steps", chain[-1].operation)


def _account(waits: Waits, links: Sequence[Link], work: str) -> list[Reason]:
    """For links in a row on one machine: each kind of wait once, and the `work`."""
    before, during, held = [], [], 0.0
    for op, ready, _ in links:
        since = min(max(ready, op.setup_start), op.end)  # a detached setup may be over before the units come
        before += waits.before(op, ready)
        during += waits.during(op, since)
        held += op.end - since
    first, working = links[0].operation, held - sum(wait.duration for wait in during)
    reasons = [Reason(w.duration, wait_in_words(w), (first, *w.others)[-1], w) for w in merged([*before, *during])]
    reasons.insert(len(merged(before)), Reason(working, work, first))
    return reasons


def _by_subject(waits: Iterable[Wait], *causes: Cause) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for wait in waits:
        totals[wait.subject] += wait.duration * (wait.cause in causes)
    return totals


def _noticeable(shop: Shop, reasons: list[Reason]) -> list[Reason]:
    return [reason for reason in reasons if reason.duration > shop.clock.tolerance]


def _largest(times: Mapping[str, float], shop: Shop) -> str | None:
    return max((name for name in times if times[name] > shop.clock.tolerance), key=times.__getitem__, default=None)
