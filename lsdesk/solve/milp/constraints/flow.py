"""How sublots get from step to step."""

from collections.abc import Iterator
from itertools import pairwise, product

from lsdesk.solve.milp.constraints.sizes import largest_size
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, total


def keep_releases(model: Model) -> None:
    for slot in model.slots:
        if slot.order.release and not slot.fact:
            model.at_most(slot.order.release * slot.sublot.used, model.begin(slot))


def keep_arrivals(model: Model) -> None:
    for sources, targets in _links(model):
        if targets[0].sizing.kind == "variable":
            _regroup(model, sources, targets)
            continue
        for source, target in zip(sources, targets, strict=True):
            if not target.fact:
                model.not_after(source.end + source.transfer, model.begin(target))


def keep_no_wait(model: Model) -> None:
    for sources, targets in _links(model) if model.shop.settings.no_wait else ():
        for source, target in zip(sources, targets, strict=True):
            if not source.fact:
                model.not_after(model.begin(target), source.end + source.transfer, unless=1 - target.sublot.used)


def has_arrived(model: Model, source: Slot, target: Slot) -> Linear:
    """A binary that can be 1 only if `source` has arrived when `target` begins."""
    there = model.binary(f"arrived_{source.tag}_{target.tag}")
    model.at_most(there, source.sublot.used)
    if not target.fact:
        travel = max(mode.transfer_time for mode in source.step.modes.values())
        model.not_after(source.end + source.transfer - travel * (1 - there), model.begin(target), unless=1 - there)
        model.orderings.append((there, source.end, model.begin(target)))
    return there


def _links(model: Model) -> Iterator[tuple[list[Slot], list[Slot]]]:
    """The slots of each step that feeds another, and those of the other."""
    for (order, _), targets in model.tasks.items():
        for feeder in targets[0].step.after:
            yield model.tasks[order, feeder], targets


def _regroup(model: Model, sources: list[Slot], targets: list[Slot]) -> None:
    """Variable sublots, as a transport problem: each draws on sublots that have arrived, or on reported units."""
    order, largest = targets[0].order, largest_size(targets[0].sizing)
    arrived: dict[tuple[Slot, Slot], Linear] = {}
    drawn: dict[tuple[Slot, Slot], Linear] = {}
    for source, target in product(sources, targets):
        arrived[source, target] = there = has_arrived(model, source, target)
        drawn[source, target] = model.real(f"drawn_{source.tag}_{target.tag}", largest)
        model.at_most(drawn[source, target], largest * there)
    spent = _spent(model, sources, targets, arrived)
    for source in sources:
        model.equal(total(drawn[source, target] for target in targets) + spent.get(source, 0), source.sublot.size)
    for target in targets:
        supplied = total(drawn[source, target] for source in sources)
        if target.sizing.need > sources[0].sizing.need:
            model.at_most(supplied, target.sublot.size)
        else:
            model.equal(supplied, target.sublot.size)
            model.at_most(target.sublot.used, total(arrived[source, target] for source in sources))

    # What has arrived for one sublot has arrived for those that begin later. Begun work was first.
    named = model.symmetry.is_named(order)
    in_order = [(a, b) for a, b in product(targets, repeat=2) if a.fact and not b.fact] if named else pairwise(targets)
    for (earlier, later), source in product(in_order, sources):
        model.at_most(arrived[source, earlier], arrived[source, later] + 1 - later.sublot.used)
    if model.symmetry.is_anchored(order, sources[0].step.name):
        for (earlier, later), target in product(pairwise(sources), targets):
            model.at_most(arrived[later, target], arrived[earlier, target])


def _spent(
    model: Model, sources: list[Slot], targets: list[Slot], arrived: dict[tuple[Slot, Slot], Linear]
) -> dict[Slot, Linear]:
    """The units of each source that went into work which the next step only counts. That was before all its sublots."""
    if (units := sources[0].sizing.need - targets[0].sizing.need) <= 0:
        return {}
    spent = {source: model.real(f"spent_{source.tag}_{targets[0].tag}", units) for source in sources}
    model.equal(total(spent.values()), units)
    for (source, target), there in arrived.items():
        model.at_most(spent[source], units * (there + 1 - target.sublot.used))
    return spent
