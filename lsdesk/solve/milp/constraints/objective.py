"""The objectives, and implied limits that lift their bound."""

from collections.abc import Iterator

from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.shop import Order
from lsdesk.model.sizing import Sizing
from lsdesk.solve.bounds.tasks import free_from
from lsdesk.solve.costs import begun_cost, transfer_cost
from lsdesk.solve.milp.constraints.breaks import last_moment, on_clock
from lsdesk.solve.milp.constraints.operations import sublot_count
from lsdesk.solve.milp.model import Model, Slot, Sublot
from lsdesk.solve.milp.program import Linear, is_settled, total
from lsdesk.solve.milp.scope import pays_wip, possible_sizes


def add_objective(model: Model) -> None:
    splits = sublot_count(model, "sublots") - len(model.shop.orders_to_make)
    model.minimise(_goal(model) + model.shop.settings.split_penalty * splits)
    setups = total(time for slot in model.open_slots for time in slot.setups.values())
    model.ties = splits + setups / (1 + model.horizon * len(model.tasks))  # all setups together weigh less than a split


def _goal(model: Model) -> Linear:
    shop, settings = model.shop, model.shop.settings
    done = {order.name: _completion(model, order, f"o{n}") for n, order in enumerate(shop.orders_to_make, 1)}
    if settings.objective == "makespan":
        return _makespan(model, done)
    if settings.objective == "completion":
        weights = sum(order.weight for order in shop.orders.values()) or 1
        return total(
            order.weight / weights * on_clock(model, f"o{number}", done[order.name], [order.name])
            for number, order in enumerate(shop.orders_to_make, 1)
        )
    if settings.objective == "tardiness":
        return _tardiness(model, done)
    rates = ((settings.makespan_cost, _makespan), (settings.late_cost, _tardiness))
    timing = total(rate * part(model, done) for rate, part in rates if rate)
    return total((timing, *_work_costs(model), *_holding_costs(model), *_wip_costs(model, done)))


def _completion(model: Model, order: Order, tag: str) -> Linear:
    done = model.real(f"completion_{tag}", model.horizon)
    for step in order.steps.values():
        slots = model.tasks[order.name, step.name]
        for slot in slots:
            model.not_after(slot.end, done)
        if model.symmetry.is_named(order):
            continue
        in_order = step.name in model.symmetry.numbered_steps(order)
        for machine in filter(model.pieces.__contains__, step.modes):
            model.at_most(order.release + total(slot.runs[machine] for slot in slots), done)
            for index, slot in enumerate(slots if in_order and len(step.modes) > 1 else ()):
                model.at_most(model.begin(slot) + total(later.runs[machine] for later in slots[index:]), done)
    return done


def _makespan(model: Model, done: dict[str, Linear]) -> Linear:
    model.makespan = makespan = model.real("makespan", model.horizon)
    for moment in done.values():
        model.not_after(moment, makespan)
    for machine in model.pieces:
        surely_works = any(is_settled(slot.on[machine]) for slot in model.queues[machine])
        model.at_most(surely_works * free_from(model.shop, machine) + model.busy(machine), makespan)
    return on_clock(model, "all", makespan, done)


def _tardiness(model: Model, done: dict[str, Linear]) -> Linear:
    terms = []
    for number, order in enumerate(model.shop.orders_to_make, 1):
        if order.due is not None:
            late = model.real(f"late_o{number}", max(0, last_moment(model) - order.due))
            model.at_most(on_clock(model, f"o{number}", done[order.name], [order.name], order.due) - order.due, late)
            terms.append(order.weight * late)
    return total(terms)


def _work_costs(model: Model) -> Iterator[Linear]:
    yield begun_cost(model.given)
    for slot in model.open_slots:
        for name, on in slot.on.items():
            machine, mode = model.shop.machines[name], slot.step.modes[name]
            yield machine.setup_cost * slot.setups.get(name, 0) + machine.sublot_cost * slot.sublot_times[name]
            yield transfer_cost(model.shop, slot.step, mode) * on + mode.unit_cost * slot.units[name]


def _holding_costs(model: Model) -> Iterator[Linear]:
    yield idle_stock_cost(model.shop)
    for order in model.shop.orders_to_make:
        slots = model.tasks[order.name, next(iter(order.steps))]
        yield order.product.holding_cost * (total(slot.sublot.size for slot in slots) - slots[0].sizing.need)


def _wip_costs(model: Model, done: dict[str, Linear]) -> Iterator[Linear]:
    """Size times waiting time is linear once binaries pick the size from a list."""
    choices: dict[str, dict[float, Linear]] = {}
    for slot in model.slots:
        if not slot.step.feeds or not pays_wip(model.shop, slot.order):
            continue
        wait, sublot = done[slot.order.name] - slot.end, slot.sublot
        if is_settled(sublot.size):
            yield model.shop.settings.wip_cost * sublot.size * wait
            continue
        if sublot.tag not in choices:
            choices[sublot.tag] = _pick_size(model, slot.sizing, sublot)
        yield model.shop.settings.wip_cost * _unit_waits(model, slot, wait, choices[sublot.tag])


def _pick_size(model: Model, sizing: Sizing, sublot: Sublot) -> dict[float, Linear]:
    sizes = possible_sizes(sizing) or ()
    has_size = {size: model.binary(f"has_size_{sublot.tag}_{n}") for n, size in enumerate(sizes, 1)}
    model.equal(total(has_size.values()), sublot.used)
    model.equal(total(size * has for size, has in has_size.items()), sublot.size)
    return has_size


def _unit_waits(model: Model, slot: Slot, wait: Linear, has_size: dict[float, Linear]) -> Linear:
    waits = {size: model.real(f"wait_{slot.tag}_{n}", model.horizon) for n, size in enumerate(has_size, 1)}
    for size, has in has_size.items():
        model.at_most(waits[size], model.horizon * has)
    model.not_after(wait, total(waits.values()), unless=1 - slot.sublot.used)
    return total(size * each for size, each in waits.items())
