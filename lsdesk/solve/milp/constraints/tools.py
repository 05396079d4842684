"""A tool is held from setup to end. To save a setup it has to stay in the machine; else the setup is paid again."""

from collections import defaultdict

from lsdesk.solve.bounds.tasks import free_from
from lsdesk.solve.milp.constraints.cumulative import Use, amount_of, keep_count
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, total


def keep_tools(model: Model) -> None:
    uses = defaultdict(list)
    for slot in model.open_slots:
        if tools := model.needed(slot, are_tools=True):
            since = _held_from(model, slot)
            for number, name in enumerate(tools, 1):
                amounts = (
                    amount_of(
                        model, f"tools_{slot.tag}_m{place}_t{number}", slot, machine, name, "run", _lasts(slot, machine)
                    )
                    for place, machine in enumerate(slot.step.modes, 1)
                )
                uses[name].append(Use(slot.tag, slot, since, slot.end, total(amounts)))
    for name, each in uses.items():
        keep_count(model, name, each)


def _held_from(model: Model, slot: Slot) -> Linear:
    if not slot.keeps_tools:
        return slot.setup_start
    since = model.real(f"held_{slot.tag}", model.horizon)
    model.not_after(since, slot.setup_start)
    for (machine, earlier), keeps in slot.keeps_tools.items():
        model.not_after(since, earlier.end if earlier else free_from(model.shop, machine), unless=1 - keeps)
    return since


def _lasts(slot: Slot, machine: str) -> Linear:
    """1 if its hold on `machine` may take any time."""
    if slot.step.modes[machine].run_time(1):
        return 1
    return slot.is_set_up.get(machine, 0) + total(
        keeps for (its, _), keeps in slot.keeps_tools.items() if its == machine
    )
