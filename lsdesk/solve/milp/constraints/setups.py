"""A setup depends on what ran just before.

Each machine's pieces form one chain. The links need not be binaries: only one chain runs forward all the way
through a given sequence.
"""

from collections import defaultdict

from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, is_settled, total

SetupState = tuple[str, str]  # the product and step that a machine is set up for
Links = dict[tuple[Slot | None, Slot], Linear]  # 1 if the second comes right after the first, or after nothing


def add_setups(model: Model) -> None:
    for number, (machine, pieces) in enumerate(model.pieces.items(), 1):
        slots = [piece.first for piece in pieces]
        times = {(a, b): _time(model, machine, a, b) for a in (None, *slots) for b in slots if a is not b}
        if not any(times.values()):
            continue
        links = _chain(model, machine, slots, f"m{number}")
        for slot in slots:
            slot.setups[machine] = total(
                times[a, slot] * links.get((a, slot), 0) for a in (None, *slots) if a is not slot
            )
        _set_up_each_setup_state(model, machine, slots, links)
    for slot in model.slots:
        model.equal(slot.start, slot.setup_start + total(slot.setups.values()))


def _setup_state(slot: Slot) -> SetupState:
    return slot.order.product.name, slot.step.name


def _time(model: Model, machine: str, earlier: Slot | None, slot: Slot) -> float:
    shop, last = model.shop, model.shop.last_begun.get(machine)
    left_behind = (shop.orders[last.order].product.name, last.step) if last else None
    return shop.setup_time(machine, _setup_state(earlier) if earlier else left_behind, _setup_state(slot))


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
        model.equal(total(links.get((earlier, slot), 0) for earlier in (None, *slots)), slot.on[machine])
        model.at_most(total(links.get((slot, later), 0) for later in slots), slot.on[machine])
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


def _set_up_each_setup_state(model: Model, machine: str, slots: list[Slot], links: Links) -> None:
    """Implied, but without it the relaxation saves every setup by linking a job's slots in a ring."""
    entries = defaultdict(list)
    for (earlier, slot), link in links.items():
        if earlier is None or _setup_state(earlier) != _setup_state(slot):
            entries[_setup_state(slot)].append(link)
    for slot in slots:
        model.at_most(slot.on[machine], total(entries[_setup_state(slot)]))
