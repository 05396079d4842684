"""A crew is taken while a setup or a run is under way. Its count is fixed, so work pauses only where a setup ends."""

from collections import defaultdict

from lsdesk.solve.milp.constraints.cumulative import Use, amount_of, keep_count
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, total


def keep_crews(model: Model) -> None:
    uses = defaultdict(list)
    for slot in model.open_slots:
        for number, name in enumerate(model.needed(slot, are_tools=False), 1):
            setup, run = [], []
            for place, machine in enumerate(slot.step.modes, 1):
                tag = f"{slot.tag}_m{place}_c{number}"
                is_set_up = slot.is_set_up.get(machine, 0)
                setup.append(amount_of(model, f"setters_{tag}", slot, machine, name, "setup", is_set_up))
                if slot.step.modes[machine].run_time(1):
                    run.append(amount_of(model, f"crew_{tag}", slot, machine, name, "run"))
            uses[name].append(Use(f"{slot.tag}_setup", slot, slot.setup_start, slot.setup_end, total(setup)))
            uses[name].append(Use(f"{slot.tag}_run", slot, slot.start, slot.end, total(run)))
        _keep_pause(model, slot)
    for name, each in uses.items():
        keep_count(model, name, each)


def _keep_pause(model: Model, slot: Slot) -> None:
    if slot.setup_end is slot.start:
        return
    allowed: list[Linear] = []
    for place, (machine, is_set_up) in enumerate(slot.is_set_up.items(), 1):
        crewed = [is_in for mode, is_in in slot.load(machine) if model.has_crew(mode)]
        allowed.append(may_pause := model.real(f"may_pause_{slot.tag}_m{place}", 1))
        model.at_most(may_pause, is_set_up)
        model.at_most(may_pause, total(crewed))
    model.not_after(slot.setup_end, slot.start)
    model.not_after(slot.start, slot.setup_end, unless=total(allowed) + slot.joins)
