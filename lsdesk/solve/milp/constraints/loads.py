"""Batch machines. A load is led by its first slot in the machine's queue, and the others join it.

Only the leader takes a place in the sequence, and counts for the load's time, setup and needs.
"""

from itertools import combinations

from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.solve.milp.constraints.sizes import largest_size
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, total


def add_loads(model: Model) -> None:
    for number, (machine, slots) in enumerate(model.queues.items(), 1):
        if model.shop.machines[machine].kind == "batch":
            _form_loads(model, machine, slots, f"m{number}")


def _form_loads(model: Model, machine: str, slots: list[Slot], tag: str) -> None:
    units: dict[tuple[Slot, Slot], Linear] = {}  # of the second, in the load of the first
    for leader, slot in combinations(slots, 2):
        if leader.step.modes[machine].recipe == slot.step.modes[machine].recipe:
            leader.members[machine][slot] = joins = model.binary(f"joins_{tag}_{leader.tag}_{slot.tag}")
            slot.leads[machine] = slot.leads[machine] - joins
            units[leader, slot] = model.real(f"units_{tag}_{leader.tag}_{slot.tag}", largest_size(slot.sizing))
            model.at_most(units[leader, slot], largest_size(slot.sizing) * joins)
            for ours, theirs in zip(slot.times, leader.times, strict=True):
                model.not_after(ours, theirs, unless=1 - joins)
                model.not_after(theirs, ours, unless=1 - joins)
    for slot in slots:
        own = slot.units[machine] - total(units.get((leader, slot), 0) for leader in slots)
        model.at_most(0, own)
        model.at_most(own, largest_size(slot.sizing) * slot.leads[machine])
        contents = {slot: own} | {member: units[slot, member] for member in slot.members[machine]}
        _fill(model, machine, slot, contents, f"{tag}_{slot.tag}")


def _fill(model: Model, machine: str, leader: Slot, contents: dict[Slot, Linear], tag: str) -> None:
    """A load is full at 1. A sublot that is larger runs alone, and pays for each further load that it begins."""
    mode, leads = leader.step.modes[machine], leader.leads[machine]
    further = is_oversize = 0
    if most := mode.loads(largest_size(leader.sizing)) - 1:
        further, is_oversize = model.integer(f"further_{tag}", most), model.binary(f"oversize_{tag}")
        model.at_most(further, most * is_oversize)
        model.at_most(further + 1.1 * LOAD_TOLERANCE * is_oversize, mode.load_share * contents[leader])
    for joins in leader.members[machine].values():
        model.at_most(joins, leads - is_oversize)
    modes = [(slot.step.modes[machine], units) for slot, units in contents.items()]
    room = 1 + 0.9 * LOAD_TOLERANCE * leader.sizing.whole
    model.at_most(total(each.load_share * units for each, units in modes), room * leads + further)
    longest = model.largest(f"longest_{tag}", [(each.sublot_time, is_in) for each, is_in in leader.load(machine)])
    leader.sublot_times[machine] = longest + mode.sublot_time * further
    leader.runs[machine] = leader.sublot_times[machine] + total(each.unit_time * units for each, units in modes)
