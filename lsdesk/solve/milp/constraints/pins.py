"""Pins, and the sizes that begun work has settled."""

from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.solve.milp.model import Model
from lsdesk.solve.milp.program import Linear


def keep_pins(model: Model) -> None:
    for pin in model.shop.pins:
        slot = model.tasks[pin.order, pin.step][pin.sublot - 1]
        model.equal(slot.sublot.used if pin.machine is None else slot.on[pin.machine], 1)
        if pin.quantity is not None:
            _hold(model, slot.sublot.size, pin.quantity, SIZE_TOLERANCE)
        if pin.start is not None:
            _hold(model, slot.start, pin.start, model.shop.clock.tolerance)
    for start in (pin.start for pin in model.given.pins if pin.start is not None):
        resumes = model.time.calendar.resume(model.time.worked(start))
        model.at_most(resumes, start + model.shop.clock.tolerance)  # nothing starts in a break


def keep_begun_sizes(model: Model) -> None:
    for slot in model.slots:
        if slot.fact:
            model.equal(slot.sublot.used, 1)
            _hold(model, slot.sublot.size, slot.fact.quantity, SIZE_TOLERANCE)


def _hold(model: Model, term: Linear, value: float, tolerance: float) -> None:
    """A value with many decimals was probably rounded: 33.3333 must not rule out a third of 100."""
    leeway = 0 if value == round(value, 3) else 0.9 * tolerance
    model.at_most(value - leeway, term)
    model.at_most(term, value + leeway)
