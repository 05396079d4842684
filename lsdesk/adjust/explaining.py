"""Why an order completes when it does, and what sets the finish, in plain words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from lsdesk.adjust.critical_path import Link, critical_path, order_critical_path
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration, format_moment, format_share

_MOST_NAMES = 3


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
    bottleneck: str | None  # a machine


def explain_order(result: Result, name: str) -> Explanation:
    shop, chain = result.shop, order_critical_path(result, name)
    reasons, blockers = list(_opening(shop, chain[0])), []
    queues: dict[str, float] = defaultdict(float)
    for _, group in groupby(chain, lambda link: (link.operation.step, link.operation.machine)):
        links = list(group)
        first, ahead = links[0].operation, [op for link in links for op in _ahead_of(result, link)]
        waits = list(_waits(shop, links, ahead))
        queues[first.machine] += waits[0].duration if ahead else 0
        reasons += [*waits, *_work(shop, links, f"step {first.step} on {first.machine}")]
        blockers += ahead
    bottleneck = _largest(queues, shop)
    question = "Why is it late?" if result.figures.orders[name].lateness else "What sets its finish?"
    answer = _order_answer(result, name, chain, reasons)
    if bottleneck:
        answer += (
            f" Its bottleneck is {bottleneck}, where it queues for {format_duration(shop.clock, queues[bottleneck])}."
        )
    return Explanation(question, answer, _noticeable(shop, [*reasons, _transfers(chain)]), chain, blockers, bottleneck)


def explain_finish(result: Result) -> Explanation:
    shop, chain, question = result.shop, critical_path(result), "What sets the finish?"
    if not chain:
        return Explanation(question, "Stock covers every order, so there is nothing to make.", [], [], [], None)
    reasons = list(_opening(shop, chain[0]))
    work: dict[str, float] = defaultdict(float)
    for machine, group in groupby(chain, lambda link: link.operation.machine):
        links = list(group)
        orders = _orders_in_words(link.operation for link in links)
        busy = list(_work(shop, links, f"{machine} works on {orders}"))
        work[machine] += busy[0].duration
        reasons += [*_waits(shop, links, []), *busy]
    answer, bottleneck = f"Order {chain[-1].operation.order} finishes last.", _largest(work, shop)
    if bottleneck:
        share, load = work[bottleneck] / sum(work.values()), result.figures.machines[bottleneck].load
        answer += (
            f" The bottleneck is {bottleneck}: it does {format_share(share)} of the work in the chain that leads"
            f" there, and is busy for {format_share(load)} of its time."
        )
    return Explanation(question, answer, _noticeable(shop, [*reasons, _transfers(chain)]), chain, [], bottleneck)


def _order_answer(result: Result, name: str, chain: list[Link], reasons: list[Reason]) -> str:
    shop, lateness = result.shop, result.figures.orders[name].lateness
    due, began = shop.orders[name].due, chain[0].ready
    if due is not None and lateness and due <= began:
        return "It was due before it could begin."
    waiting = sum(reason.duration for reason in reasons if reason.is_wait)
    whole = format_duration(shop.clock, max(0.0, chain[-1].operation.end - began))
    if waiting <= shop.clock.tolerance:
        answer = f"It takes {whole} and never waits."
    else:
        answer = f"It takes {whole}, and waits for {format_duration(shop.clock, waiting)} of that."
    return f"{answer} Even with no wait it would be late." if lateness > waiting + shop.clock.tolerance else answer


def _opening(shop: Shop, head: Link) -> Iterator[Reason]:
    op, when = head.operation, format_moment(shop.clock, head.ready)
    is_release = head.ready <= shop.orders[op.order].release + shop.clock.tolerance
    yield Reason(head.ready, f"until order {op.order} is released, {when}" if is_release else f"until now, {when}", op)


def _transfers(chain: list[Link]) -> Reason:
    travel = sum(max(0.0, link.ready - link.cause.end) for link in chain if link.cause)
    return Reason(travel, "in all on the way between steps", chain[-1].operation)


def _ahead_of(result: Result, link: Link) -> list[Operation]:
    op = link.operation
    queue = result.plan.by_machine[op.machine]
    return [each for each in queue if each.order != op.order and each.end > link.ready and each.start < op.start]


def _waits(shop: Shop, links: Sequence[Link], ahead: list[Operation]) -> Iterator[Reason]:
    """The wait for one machine while it works, and the wait while it is off."""
    op = links[0].operation
    calendar = shop.machines[op.machine].calendar
    gaps = [(link.ready, link.operation.setup_start) for link in links if link.ready < link.operation.setup_start]
    working = sum(calendar.working_time(*gap) for gap in gaps)
    keys = {link.operation.key for link in links}
    queued = sum(calendar.working_time(max(each.setup_start, links[0].ready), each.end) for each in ahead)
    if queued < working / 2 and any(pin.key in keys and pin.start is not None for pin in shop.pins):
        why = f"waiting for its pinned start on {op.machine}"
    elif ahead:
        why = f"waiting for {op.machine}, behind {_orders_in_words(ahead)}"
    elif keys <= shop.begun.keys():
        why = f"until it was started on {op.machine}"
    else:
        why = f"held back before {op.machine}, to fit the rules and the work around it"
    yield Reason(working, why, ahead[-1] if ahead else op, is_wait=True)
    yield Reason(sum(end - begin for begin, end in gaps) - working, f"while {op.machine} is off", op, is_wait=True)


def _work(shop: Shop, links: Sequence[Link], text: str) -> Iterator[Reason]:
    op = links[0].operation
    calendar = shop.machines[op.machine].calendar
    # A detached setup may be over before the units come, and then delays nothing.
    spans = [
        (min(max(link.ready, link.operation.setup_start), link.operation.end), link.operation.end) for link in links
    ]
    working = sum(calendar.working_time(*span) for span in spans)
    yield Reason(working, text, op)
    yield Reason(sum(end - begin for begin, end in spans) - working, f"while {op.machine} is off", op, is_wait=True)


def _noticeable(shop: Shop, reasons: list[Reason]) -> list[Reason]:
    """Without those that take no time, and with a machine's time off told once."""
    kept: list[Reason] = []
    for reason in (reason for reason in reasons if reason.duration > shop.clock.tolerance):
        if len(kept) > 1 and kept[-2].text == reason.text:
            kept[-2] = kept[-2]._replace(duration=kept[-2].duration + reason.duration)
        else:
            kept.append(reason)
    return kept


def _largest(times: Mapping[str, float], shop: Shop) -> str | None:
    return max((name for name in times if times[name] > shop.clock.tolerance), key=times.__getitem__, default=None)


def _orders_in_words(ops: Iterable[Operation]) -> str:
    names = list(dict.fromkeys(op.order for op in ops))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else f"order {names[0]}"
