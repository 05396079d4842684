"""Waits in words, and the largest of an order's waits that someone can act on."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lsdesk.adjust.critical_path import Link
from lsdesk.adjust.sharing import queue_on
from lsdesk.adjust.waits import Absence, Cause, Wait, Waits
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_duration

_MOST_NAMES = 3
_WAITS = {  # the wait, and how it goes on where other work is to blame
    Cause.QUEUE: ("waiting for {}", ", behind {}"),
    Cause.LOAD: ("waiting on {} for the rest of its load", ", {}"),
    Cause.RESOURCE: ("waiting for {}", ", taken by {}"),
    Cause.PIN: ("waiting for its pinned start on {}", ""),
    Cause.RECORD: ("until it was started on {}", ""),
    Cause.RULES: ("held back before {}, to fit the rules and the work around it", ""),
    Cause.TIMING: ("held back before {}, to start just in time", ""),
    Cause.PAUSE: ("paused, waiting for {}", ", taken by {}"),
    Cause.MATERIAL: ("waiting for {}", ""),
}
_ABSENCES = {  # by whether it is a machine's
    (True, Absence.OFF_SHIFT): "while {} is off shift",
    (True, Absence.DOWNTIME): "while {} is down",
    (False, Absence.OFF_SHIFT): "waiting for {} to be there",
    (False, Absence.DOWNTIME): "waiting while {} is away",
}


class LargestCause(NamedTuple):
    sentence: str
    advice: str
    subject: str | None  # a machine, a crew or a tool


def wait_in_words(wait: Wait) -> str:
    if wait.absence:
        paused = "paused, " if wait.cause is Cause.PAUSE else ""
        return paused + _ABSENCES[wait.cause is Cause.OFF, wait.absence].format(wait.subject)
    text, blame = _WAITS[wait.cause]
    return text.format(wait.subject) + (blame.format(orders_in_words(wait.others)) if wait.others else "")


def orders_in_words(ops: Iterable[Operation]) -> str:
    names = list(dict.fromkeys(op.order for op in ops))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else f"order {names[0]}"


def merged(waits: Iterable[Wait]) -> list[Wait]:
    """Each kind of wait once, where it first comes."""
    kinds: dict[object, Wait] = {}
    for wait in waits:
        known = kinds.get(kind := (wait.cause, wait.subject, wait.absence), wait._replace(duration=0.0, others=()))
        kinds[kind] = wait._replace(duration=known.duration + wait.duration, others=(*known.others, *wait.others))
    return list(kinds.values())


def largest_cause(result: Result, waits: Waits, waited: Sequence[tuple[Wait, Link]]) -> LargestCause | None:
    """Of these waits, each with where it happens. Those for one crew count together, before a start or in a pause."""
    shop = result.shop
    alike = (wait._replace(cause=Cause.RESOURCE) if wait.cause is Cause.PAUSE else wait for wait, _ in waited)
    kinds = (each for each in merged(alike) if each.is_actionable and each.duration > shop.clock.tolerance)
    if not (ranked := sorted(kinds, key=lambda each: -each.duration)):
        return None
    wait, stop = ranked[0], next((each for each in ranked[1:] if each.absence is Absence.DOWNTIME), None)
    here = (pair for pair in waited if pair[0].subject == wait.subject and pair[0].absence is wait.absence)
    _, link = max(here, key=lambda pair: pair[0].duration)
    sentence = f"It loses {format_duration(shop.clock, wait.duration)} {wait_in_words(wait)}."
    if stop:
        sentence += f" It loses another {format_duration(shop.clock, stop.duration)} {wait_in_words(stop)}."
    elif wait.cause is Cause.QUEUE and (down := _downtime_behind_queue(result, waits, link)) > shop.clock.tolerance:
        sentence += f" The queue has built up while {wait.subject} was down for {format_duration(shop.clock, down)}."
    subject = None if wait.cause is Cause.MATERIAL else wait.subject
    return LargestCause(sentence, _advice(shop, wait, link.operation), subject)


def one_of(*remedies: str) -> str:
    """A sentence of those that are not empty."""
    *first, last = filter(None, remedies)
    text = f"{', '.join(first)}, or {last}." if first else f"{last}."
    return text[0].upper() + text[1:]


def overtime(shop: Shop, machine: str) -> str:
    """As a remedy, if the machine has shifts."""
    return f"add overtime on {machine}" if shop.machines[machine].calendar.week < shop.clock.horizon else ""


def _advice(shop: Shop, wait: Wait, op: Operation) -> str:
    others = [name for name in shop.orders[op.order].steps[op.step].modes if name != op.machine]
    move = f"move it to {others[0] if len(others) == 1 else 'another machine'}" if others else ""
    match wait.cause:
        case Cause.OFF:
            return one_of("shorten the downtime", move, overtime(shop, op.machine))
        case Cause.QUEUE:
            return one_of("give it a higher weight", move, overtime(shop, op.machine))
        case Cause.RESOURCE if wait.absence:
            return one_of(f"find a replacement for {wait.subject}")
        case Cause.RESOURCE:
            return one_of("give it a higher weight", f"add to {wait.subject}")
        case Cause.LOAD:
            return one_of("drag it to an earlier load", move)
        case Cause.PIN:
            return one_of("unpin it, and plan again")
        case Cause.MATERIAL:
            return one_of("ask the supplier for an earlier date")
    return one_of("plan again", "relax a rule")


def _downtime_behind_queue(result: Result, waits: Waits, link: Link) -> float:
    """Its machine's downtime between the last time that it stood idle and this operation's arrival."""
    shop, op = result.shop, link.operation
    calendar, busy_since = shop.machines[op.machine].calendar, op.setup_start
    for ahead in reversed([each for each in queue_on(shop, result.plan, op.machine) if each.start < op.start]):
        if calendar.working_time(ahead.end, busy_since) > shop.clock.tolerance:
            break
        busy_since = ahead.setup_start
    stops = waits.off(op.machine, (busy_since, max(busy_since, link.ready)))
    return sum(stop.duration for stop in stops if stop.absence is Absence.DOWNTIME)
