"""A step never has begun more units than the components that are pegged to it and have arrived allow."""

from functools import cache
from itertools import accumulate, combinations

from lsdesk.model.material import Demand, Peg
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.solve.milp.constraints.flow import has_arrived
from lsdesk.solve.milp.constraints.sizes import largest_size, most_made
from lsdesk.solve.milp.model import Model, Slot
from lsdesk.solve.milp.program import Linear, total
from lsdesk.solve.milp.scope import may_wait


def keep_material(model: Model) -> None:
    supplies = _Supplies(model)
    for number, demand in enumerate(model.shop.demands, 1):
        if may_wait(demand):
            for slot, begun in supplies.begun((demand.order, demand.step)).items():
                supplies.cover(demand, slot, begun, f"d{number}_{slot.tag}")


class _Supplies:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.begun, self._output = cache(self._begun), cache(self._arrived)

    def cover(self, demand: Demand, slot: Slot, begun: Linear, tag: str) -> None:
        """Past what is pegged, a sublot needs all of that and waits for the shortage. A surplus takes nothing."""
        model, most, pegged = self._model, most_made(slot.sizing), (demand.units - demand.short) / demand.per_unit
        there = total(self._share(peg, slot, f"{tag}_{n}") for n, peg in enumerate(demand.pegs, 1)) / demand.per_unit
        there += 0.9 * SIZE_TOLERANCE * slot.sizing.whole  # which a rounded quantity may lack
        if most > pegged + 1e-9:
            is_past = model.binary(f"past_{tag}")
            if demand.short:
                model.at_most(is_past, model.if_before(f"bought_{tag}", demand.short_from, model.begin(slot)))
            model.at_most(pegged * is_past, there)
            there = there + (most - pegged) * is_past
        model.at_most(begun, there + most * (1 - slot.sublot.used))

    def _share(self, peg: Peg, slot: Slot, tag: str) -> Linear:
        """At most the components of `peg` that are there when `slot` begins."""
        model = self._model
        if peg.order is None:
            return peg.units * model.if_before(f"delivered_{tag}", peg.at, model.begin(slot))
        share = model.real(f"share_{tag}", peg.units)
        is_reached = model.binary(f"reached_{tag}") if peg.before else 1
        model.at_most(share, peg.units * is_reached)
        for output in self._output(peg.order, slot):
            model.at_most(share + peg.before * is_reached, output)
        return share

    def _arrived(self, name: str, slot: Slot) -> list[Linear]:
        """For each last step of an order, at most the finished units that have arrived when `slot` begins."""
        model, order, outputs = self._model, self._model.shop.orders[name], []
        for step in (step.name for step in order.steps.values() if not step.feeds):
            brought = [order.need - order.sizing_at(step).need]  # as reported
            for source in model.tasks[name, step]:
                largest = largest_size(source.sizing)
                brought.append(units := model.real(f"brought_{source.tag}_{slot.tag}", largest))
                model.at_most(units, source.sublot.size)
                model.at_most(units, largest * has_arrived(model, source, slot))
            outputs.append(total(brought))
        return outputs

    def _begun(self, task: tuple[str, str]) -> dict[Slot, Linear]:
        """For each slot that has not begun, at least the units of its step that have begun once it has."""
        model, slots = self._model, self._model.tasks[task]
        order, most = slots[0].order, most_made(slots[0].sizing)
        if len(slots) == 1 or task[1] in model.symmetry.numbered_steps(order):
            sums = accumulate(slot.sublot.size for slot in slots)
            return {slot: units for slot, units in zip(slots, sums, strict=True) if not slot.fact}
        begun = {slot: model.real(f"begun_{slot.tag}", most) for slot in slots if not slot.fact}
        for slot, units in begun.items():
            model.at_most(slot.sublot.size + total(each.sublot.size for each in slots if each.fact), units)
        for a, b in combinations(begun, 2):
            first = model.turn(a, b) if model.shop.machines[next(iter(a.on))].kind == "single" else None
            if first is None:
                first = model.if_before(f"begins_first_{a.tag}_{b.tag}", model.begin(a), model.begin(b))
                model.not_after(model.begin(b), model.begin(a), unless=first)
            model.at_most(begun[a] + b.sublot.size, begun[b] + 2 * most * (1 - first))
            model.at_most(begun[b] + a.sublot.size, begun[a] + 2 * most * first)
        return begun
