"""Each sublot runs on one machine at each step, for its run time."""

from lsdesk.model.routes import Step
from lsdesk.model.shop import Order
from lsdesk.solve.milp.constraints.sizes import add_sublots, largest_size
from lsdesk.solve.milp.model import Model, Piece, Slot, Sublot
from lsdesk.solve.milp.program import Linear, total


def add_operations(model: Model) -> None:
    for order_number, order in enumerate(model.shop.orders_to_make, 1):
        sublots: list[Sublot] = []
        for step_number, step in enumerate(order.steps.values(), 1):
            tag = f"o{order_number}s{step_number}"
            if order.sizing.kind == "variable":
                sublots = add_sublots(model, order.sizing_at(step.name), tag)
            sublots = sublots or add_sublots(model, order.sizing, f"o{order_number}")
            slots = [_slot(model, order, step, n, f"{tag}_{n}", sublot) for n, sublot in enumerate(sublots, 1)]
            model.tasks[order.name, step.name] = slots
            _queue(model, order, step, [slot for slot in slots if not slot.fact])


def keep_run_times(model: Model) -> None:
    for slot in model.open_slots:
        model.lasts(slot, slot.start, slot.end, total(slot.runs.values()))


def keep_budget(model: Model) -> None:
    if model.shop.settings.total_sublots is not None:
        model.at_most(sublot_count(model, "budget"), model.shop.settings.total_sublots)


def sublot_count(model: Model, name: str) -> Linear:
    """At least the sublots of all orders. An order counts its most split step."""
    counts = []
    for number, order in enumerate(model.shop.orders_to_make, 1):
        counts.append(model.real(f"{name}_o{number}", order.sizing.counts[-1]))
        for step in order.steps:
            model.at_most(total(slot.sublot.used for slot in model.tasks[order.name, step]), counts[-1])
    return total(counts)


def _slot(model: Model, order: Order, step: Step, number: int, tag: str, sublot: Sublot) -> Slot:
    if fact := model.shop.begun.get((order.name, step.name, number)):
        times = fact.setup_start, fact.start, fact.end
        return Slot(order, step, number, tag, sublot, {fact.machine: 1}, {fact.machine: sublot.size}, *times, fact)
    on: dict[str, Linear] = dict.fromkeys(step.modes, sublot.used)
    units: dict[str, Linear] = dict.fromkeys(step.modes, sublot.size)
    if len(step.modes) > 1:
        largest = largest_size(order.sizing_at(step.name))
        for place, machine in enumerate(step.modes, 1):
            on[machine] = model.binary(f"on_{tag}_m{place}")
            units[machine] = model.real(f"units_{tag}_m{place}", largest)
            model.at_most(units[machine], largest * on[machine])
        model.equal(total(on.values()), sublot.used)
        model.equal(total(units.values()), sublot.size)
    setup_start, start, end = (model.real(f"{name}_{tag}", model.horizon) for name in ("setup_start", "start", "end"))
    return Slot(order, step, number, tag, sublot, on, units, setup_start, start, end)


def _queue(model: Model, order: Order, step: Step, slots: list[Slot]) -> None:
    for machine in step.modes:
        model.queues[machine] += slots
        if model.shop.machines[machine].kind == "unlimited":
            continue
        if model.symmetry.is_one_piece(order, step.name, machine):
            model.pieces[machine].append(Piece(slots[0], slots[-1]))
        else:
            model.pieces[machine] += [Piece(slot, slot) for slot in slots]
