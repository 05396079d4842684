"""When and how much a machine may work."""

from itertools import groupby

from lsdesk.solve.bounds.tasks import free_from
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import total


def keep_ready_times(model: Model) -> None:
    """Nothing is planned in the past, or before the end of begun work."""
    for machine, slots in model.queues.items():
        for slot in slots if (ready := free_from(model.shop, machine)) else ():
            model.at_most(ready * slot.on[machine], slot.setup_start)


def keep_last_shift(model: Model) -> None:
    for slot in model.open_slots if model.time.last < model.horizon else ():
        model.not_after(slot.end, model.time.last, unless=1 - slot.sublot.used)


def keep_capacities(model: Model) -> None:
    for name in model.queues:
        if (capacity := model.shop.machines[name].capacity) < float("inf"):
            model.at_most(model.busy(name), capacity)


def keep_no_idle(model: Model) -> None:
    for number, (machine, slots) in enumerate(model.queues.items(), 1):
        rule = model.shop.machines[machine].no_idle
        if rule == "machine":
            _keep_unbroken(model, machine, slots, f"m{number}")
        elif rule == "order":
            for task in (list(group) for _, group in groupby(slots, key=lambda slot: slot.task)):
                _keep_unbroken(model, machine, task, f"m{number}_{task[0].tag}")


def _keep_unbroken(model: Model, machine: str, slots: list[Slot], tag: str) -> None:
    """They leave no gap if they all lie in a span as long as their work."""
    opens = model.real(f"opens_{tag}", model.horizon)
    closes = model.real(f"closes_{tag}", model.horizon)
    model.equal(closes, opens + total(slot.busy(machine) for slot in slots))
    for slot in slots:
        model.not_after(opens, slot.setup_start, unless=model.elsewhere(slot, machine))
        model.not_after(slot.end, closes, unless=model.elsewhere(slot, machine))
