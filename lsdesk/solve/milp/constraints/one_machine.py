"""All sublots of a step run on one machine. Where some have begun, the rest keeps to one of theirs."""

from lsdesk.solve.milp.model import Model
from lsdesk.solve.milp.program import total


def keep_one_machine(model: Model) -> None:
    for slots in model.tasks.values():
        if not slots[0].order.rules.one_machine or len(slots[0].step.modes) == 1:
            continue
        begun, chosen = {slot.fact.machine for slot in slots if slot.fact}, []
        for place, machine in enumerate(slots[0].step.modes, 1):
            chosen.append(model.real(f"chosen_{slots[0].tag}_m{place}", int(not begun or machine in begun)))
            for slot in slots:
                if not slot.fact:
                    model.at_most(slot.on[machine], chosen[-1])
        model.at_most(total(chosen), 1)
