"""A setup depends on what ran just before.

Each machine's pieces form one chain. The links need not be binaries: only one chain runs forward all the way
through a given sequence.
"""

from collections import defaultdict
from collections.abc import Hashable

from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, is_settled, total

Links = dict[tuple[Slot | None, Slot], Linear]  # 1 if the second comes right after the first, or after nothing


def add_setups(model: Model) -> None:
    for number, (machine, slots) in enumerate(model.queues.items(), 1):
        if model.shop.machines[machine].kind == "unlimited":
            for slot in slots:
                _pay(slot, machine, [(slot.step.modes[machine].setup_time, slot.on[machine])])
        else:
            _set_up_in_turn(model, machine, f"m{number}")
    for slot in model.open_slots:
        if slot.setups and model.needed(slot, are_tools=False):
            slot.setup_end = model.real(f"setup_end_{slot.tag}", model.horizon)
        model.lasts(slot, slot.setup_start, slot.setup_end, total(slot.setups.values()))


def _set_up_in_turn(model: Model, machine: str, tag: str) -> None:
    slots = [piece.first for piece in model.pieces[machine]]
    times = {(a, b): _time(model, machine, a, b) for a in (None, *slots) for b in slots if a is not b}
    if not any(times.values()) and not any(model.symmetry.may_lose_tools(slot.step.modes[machine]) for slot in slots):
        return
    links = _chain(model, machine, slots, tag)
    for slot in slots:
        entries = {a: link for a in (None, *slots) if (link := links.get((a, slot))) is not None}
        if model.shop.machines[machine].kind == "batch":
            _set_up_load(model, machine, slot, entries, f"{tag}_{slot.tag}")
            continue
        options = [(times[a, slot], link) for a, link in entries.items()]
        if model.symmetry.may_lose_tools(slot.step.modes[machine]):
            options += _set_up_again(model, machine, slot, entries, f"{tag}_{slot.tag}")
        _pay(slot, machine, options)
    _set_up_each_state(model, machine, slots, links)


def _pay(slot: Slot, machine: str, options: list[tuple[float, Linear]]) -> None:
    """Each option is a time, with 1 if it applies."""
    if any(time for time, _ in options):
        slot.setups[machine] = total(time * applies for time, applies in options)
        slot.is_set_up[machine] = total(applies for time, applies in options if time)


def _set_up_again(
    model: Model, machine: str, slot: Slot, entries: dict[Slot | None, Linear], tag: str
) -> list[tuple[float, Linear]]:
    """After its own product and step, it either keeps its tools or pays the setup."""
    options = []
    for earlier, link in entries.items():
        if _state(model, machine, earlier) == _state(model, machine, slot):
            slot.keeps_tools[machine, earlier] = keeps = model.binary(f"keeps_{tag}_{earlier.tag if earlier else 0}")
            model.at_most(keeps, link)
            options.append((slot.step.modes[machine].setup_time, link - keeps))
    return options


def _set_up_load(model: Model, machine: str, slot: Slot, entries: dict[Slot | None, Linear], tag: str) -> None:
    """When the recipe changes, for the longest setup among its members."""
    changes = total(link for a, link in entries.items() if _state(model, machine, a) != _state(model, machine, slot))
    times = [(mode.setup_time, is_in) for mode, is_in in slot.load(machine)]
    if most := max(time for time, _ in times):
        slot.setups[machine] = model.product(
            f"setup_{tag}", model.largest(f"longest_setup_{tag}", times), changes, most
        )
        has_setup = model.largest(f"has_setup_{tag}", [(bool(time), is_in) for time, is_in in times])
        slot.is_set_up[machine] = model.product(f"is_set_up_{tag}", has_setup, changes, 1)


def _work(model: Model, machine: str, slot: Slot | None) -> tuple[str, str] | None:
    """Its product and step. No slot stands for what begun work has left behind."""
    if slot:
        return slot.order.product.name, slot.step.name
    last = model.shop.last_begun.get(machine)
    return (model.shop.orders[last.order].product.name, last.step) if last else None


def _state(model: Model, machine: str, slot: Slot | None) -> Hashable:
    """What the machine is set up for."""
    work = _work(model, machine, slot)
    return work and (model.shop.products[work[0]].steps[work[1]].modes[machine].recipe or work)


def _time(model: Model, machine: str, earlier: Slot | None, slot: Slot) -> float:
    return model.shop.setup_time(machine, _work(model, machine, earlier), (slot.order.product.name, slot.step.name))


def _chain(model: Model, machine: str, slots: list[Slot], tag: str) -> Links:
    links: Links = {}
    for slot in slots:
        for earlier in (None, *slots):
            if earlier is not slot and _may_follow(model, earlier, slot):
                links[earlier, slot] = link = model.real(f"next_{tag}_{earlier.tag if earlier else 0}_{slot.tag}", 1)
                if earlier and not is_settled(first := model.precedence[earlier, slot, machine]):
                    model.at_most(link, first)
    model.at_most(total(links.get((None, slot), 0) for slot in slots), 1)
    for slot in slots:
        model.equal(total(links.get((earlier, slot), 0) for earlier in (None, *slots)), slot.leads[machine])
        model.at_most(total(links.get((slot, later), 0) for later in slots), slot.leads[machine])
    return links


def _may_follow(model: Model, earlier: Slot | None, slot: Slot) -> bool:
    order, step, symmetry = slot.order, slot.step.name, model.symmetry
    if not symmetry.in_turn(order, step):
        return True
    if earlier is None:
        return slot.number == 1 or not symmetry.is_anchored(order, step)
    if earlier.task != slot.task:
        return True
    return earlier.number == slot.number - 1 if symmetry.is_anchored(order, step) else earlier.number < slot.number


def _set_up_each_state(model: Model, machine: str, slots: list[Slot], links: Links) -> None:
    """Implied, but without it the relaxation saves every setup by linking a task's slots in a ring."""
    entries = defaultdict(list)
    for (earlier, slot), link in links.items():
        if earlier is None or _state(model, machine, earlier) != _state(model, machine, slot):
            entries[_state(model, machine, slot)].append(link)
    for slot in slots:
        model.at_most(slot.leads[machine], total(entries[_state(model, machine, slot)]))
