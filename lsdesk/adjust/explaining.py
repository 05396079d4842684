"""Why an order completes when it does, and what sets the finish, in plain words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from lsdesk.adjust.critical_path import Link, critical_path, order_critical_path
from lsdesk.adjust.waits import Cause, Wait, Waits, awaited_material
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration, format_moment, format_share

_MOST_NAMES = 3
_WAITS = {  # the wait, and how it goes on where other work is to blame
    Cause.QUEUE: ("waiting for {}", ", behind {}"),
    Cause.LOAD: ("waiting on {} for the rest of its load", ", {}"),
    Cause.RESOURCE: ("waiting for {}", ", taken by {}"),
    Cause.PIN: ("waiting for its pinned start on {}", ""),
    Cause.RECORD: ("until it was started on {}", ""),
    Cause.RULES: ("held back before {}, to fit the rules and the work around it", ""),
    Cause.OFF: ("while {} is off", ""),
    Cause.PAUSE: ("paused, waiting for {}", ", taken by {}"),
}


class Reason(NamedTuple):
    duration: float
    text: str
    operation: Operation  # where to look
    is_wait: bool = False


class Explanation(NamedTuple):
    question: str
    answer: str
    reasons: list[Reason]  # in the order of time, and last the transfers
    chain: list[Link]
    blockers: list[Operation]  # other orders' work that the chain waits behind
    bottleneck: str | None  # a machine, a crew or a tool


def explain_order(result: Result, name: str) -> Explanation:
    shop, chain, waits = result.shop, order_critical_path(result, name), Waits(result)
    reasons, all_waits = list(_opening(result, chain[0])), []
    for (order, step, machine), links in groupby(chain, lambda link: (*link.operation[:2], link.operation.machine)):
        owner = "" if order == name else f"{shop.orders[order].product.name} (order {order}): "
        told, waited = _account(waits, list(links), f"step {step} on {machine}")
        reasons += [reason._replace(text=owner + reason.text) for reason in told]
        all_waits += waited
    queues = _by_subject(all_waits, Cause.QUEUE, Cause.RESOURCE, Cause.PAUSE)
    question = "Why is it late?" if result.figures.orders[name].lateness else "What sets its finish?"
    answer = _order_answer(result, name, chain, reasons) + _supply_chain(result, chain)
    if bottleneck := _largest(queues, shop):
        verb = "for which it waits" if bottleneck in shop.resources else "where it queues for"
        answer += f" Its bottleneck is {bottleneck}, {verb} {format_duration(shop.clock, queues[bottleneck])}."
    blockers = list(dict.fromkeys(op for wait in all_waits for op in wait.others if op.order != name))
    return Explanation(question, answer, _noticeable(shop, [*reasons, _transfers(chain)]), chain, blockers, bottleneck)


def explain_finish(result: Result) -> Explanation:
    shop, chain, question = result.shop, critical_path(result), "What sets the finish?"
    if not chain:
        return Explanation(question, "Stock covers every order, so there is nothing to make.", [], [], [], None)
    reasons, waits, all_waits = list(_opening(result, chain[0])), Waits(result), []
    work: dict[str, float] = defaultdict(float)
    for machine, group in groupby(chain, lambda link: link.operation.machine):
        links = list(group)
        told, waited = _account(waits, links, f"{machine} works on {orders_in_words(x.operation for x in links)}")
        work[machine] += sum(reason.duration for reason in told if not reason.is_wait)
        reasons += told
        all_waits += waited
    answer, bottleneck = f"Order {chain[-1].operation.order} finishes last.", _largest(work, shop)
    if bottleneck:
        share, load = work[bottleneck] / sum(work.values()), result.figures.machines[bottleneck].load
        answer += (
            f" The bottleneck is {bottleneck}: it does {format_share(share)} of the work in the chain that leads"
            f" there, and is busy for {format_share(load)} of its time."
        )
    if scarce := _largest(shortages := _by_subject(all_waits, Cause.RESOURCE, Cause.PAUSE), shop):
        answer += f" The chain waits {format_duration(shop.clock, shortages[scarce])} for {scarce}."
    if material := awaited_material(result, chain[0].operation, chain[0].ready):
        answer += f" It begins with {material}."
    return Explanation(question, answer, _noticeable(shop, [*reasons, _transfers(chain)]), chain, [], bottleneck)


def wait_in_words(wait: Wait) -> str:
    text, blame = _WAITS[wait.cause]
    if wait.others:
        return text.format(wait.subject) + blame.format(orders_in_words(wait.others))
    return text.format(wait.subject) + (" to be there" if wait.cause in (Cause.RESOURCE, Cause.PAUSE) else "")


def _order_answer(result: Result, name: str, chain: list[Link], reasons: list[Reason]) -> str:
    shop, lateness = result.shop, result.figures.orders[name].lateness
    due, began = shop.orders[name].due, _could_begin(result, chain[0])
    if due is not None and lateness and due <= began:
        return "It was due before it could begin."
    waiting = sum(reason.duration for reason in reasons if reason.is_wait)
    whole = format_duration(shop.clock, max(0.0, chain[-1].operation.end - began))
    if waiting <= shop.clock.tolerance:
        answer = f"It takes {whole} and never waits."
    else:
        answer = f"It takes {whole}, and waits for {format_duration(shop.clock, waiting)} of that."
    return f"{answer} Even with no wait it would be late." if lateness > waiting + shop.clock.tolerance else answer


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
    yield Reason(begin, f"until order {op.order} is released, {when}" if is_release else f"until now, {when}", op)
    if material := awaited_material(result, op, head.ready):
        text = f"waiting for {material}, until {format_moment(shop.clock, head.ready)}"
        yield Reason(head.ready - begin, text, op, is_wait=True)


def _transfers(chain: list[Link]) -> Reason:
    travel = sum(max(0.0, link.ready - link.cause.end) for link in chain if link.cause)
    return Reason(travel, "in all on the way between steps", chain[-1].operation)


def _account(waits: Waits, links: Sequence[Link], work: str) -> tuple[list[Reason], list[Wait]]:
    """For links in a row on one machine: each kind of wait once, and the `work`."""
    before, during, held = [], [], 0.0
    for op, ready, _ in links:
        since = min(max(ready, op.setup_start), op.end)  # a detached setup may be over before the units come
        before += waits.before(op, ready)
        during += waits.during(op, since)
        held += op.end - since
    first, working = links[0].operation, held - sum(wait.duration for wait in during)
    merged: dict[tuple[Cause, str], Wait] = {}
    for wait in (*before, *during):
        known = merged.get(kind := (wait.cause, wait.subject), wait._replace(duration=0.0, others=()))
        merged[kind] = wait._replace(duration=known.duration + wait.duration, others=(*known.others, *wait.others))
    reasons = [Reason(w.duration, wait_in_words(w), (first, *w.others)[-1], is_wait=True) for w in merged.values()]
    reasons.insert(len({(wait.cause, wait.subject) for wait in before}), Reason(working, work, first))
    return reasons, list(merged.values())


def _by_subject(waits: Iterable[Wait], *causes: Cause) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for wait in waits:
        totals[wait.subject] += wait.duration * (wait.cause in causes)
    return totals


def _noticeable(shop: Shop, reasons: list[Reason]) -> list[Reason]:
    return [reason for reason in reasons if reason.duration > shop.clock.tolerance]


def _largest(times: Mapping[str, float], shop: Shop) -> str | None:
    return max((name for name in times if times[name] > shop.clock.tolerance), key=times.__getitem__, default=None)


def orders_in_words(ops: Iterable[Operation]) -> str:
    names = list(dict.fromkeys(op.order for op in ops))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else f"order {names[0]}"
