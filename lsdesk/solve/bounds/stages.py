"""What a routing and its size limits say about each step, before any clock is read."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Product, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.solve.bounds.paths import NOWHERE, Path, smallest_sublot
from lsdesk.solve.bounds.setups import Setups


@dataclass(slots=True)
class Stage:
    step: Step
    modes: Sequence[Mode]  # one for each set of machines that are alike
    lanes: int  # how many of its sublots can run apart at the same time
    is_serial: bool  # it has one machine, which takes one sublot at a time
    smallest: float  # of the sublots
    travel: float  # to the next step
    first_passage: float  # from the first arrival at the step to the first at the next
    run: Path  # the step itself
    inward: Path  # from the order's release to the end of the step
    onward: Path = NOWHERE  # from the end of the step to the order's completion
    tail: float = 0.0  # the same for the smallest sublot, by the longest way


class Routing:
    """A product's steps. An order that `is_sole` finds no machine that another has set up for it."""

    def __init__(self, shop: Shop, product: Product, setups: Setups, *, is_sole: bool) -> None:
        self._shop = shop
        self.setups = {name: setups.first(product, step) for name, step in product.steps.items()}
        self._modes = {name: _unlike(shop, step, self.setups[name]) for name, step in product.steps.items()}
        self._first_waits = is_sole and shop.settings.setups == "attached"
        self._known: dict[Hashable, dict[str, Stage]] = {}

    def stages(self, order: Order) -> Mapping[str, Stage]:
        key = order.name if order.left else (_limits(order.sizing), order.rules.one_machine)
        if key not in self._known:
            self._known[key] = self._stages(order)
        return self._known[key]

    def _stages(self, order: Order) -> dict[str, Stage]:
        found: dict[str, Stage] = {}
        visits, passages = {}, {}
        for name, step in order.steps.items():
            most, smallest = _limits(order.sizing_at(name))
            modes, setups, all_wait = self._modes[name], self.setups[name], self._first_waits and most == 1
            kinds, places = [self._shop.machines[machine].kind for machine in step.modes], []
            for mode, kind in zip(step.modes.values(), kinds, strict=True):
                places += [mode] * (most if kind == "unlimited" else 1)  # as good as one machine for each sublot
            lanes = 1 if order.rules.one_machine and "unlimited" not in kinds else min(most, len(places))
            run = Path.of(places, lanes)
            travel = min([mode.transfer_time for mode in modes]) if step.feeds else 0.0
            plain = {o.machine: o.run_time(smallest) + (o.transfer_time if step.feeds else 0) for o in modes}
            first = min([time + setups[machine] * self._first_waits for machine, time in plain.items()])
            passages[name] = first if all_wait else min(plain.values())
            visits[name] = run.delayed(min(setups.values())) if all_wait else run
            way = _longest([found[feeder].inward.delayed(found[feeder].travel) for feeder in step.after])
            found[name] = Stage(
                step, modes, lanes, kinds == ["single"], smallest, travel, first, run, way.joined(visits[name])
            )
        for name, stage in reversed(found.items()):
            if feeds := stage.step.feeds:
                beyond = max([passages[fed] for fed in feeds])
                passages[name] += beyond
                stage.onward = _longest([visits[fed].joined(found[fed].onward) for fed in feeds]).delayed(stage.travel)
                stage.tail = stage.travel + beyond
        return found


def _limits(sizing: Sizing) -> tuple[int, float]:
    """The most sublots, and the smallest."""
    return sizing.counts[-1], smallest_sublot(sizing, sizing.counts[-1])


def _unlike(shop: Shop, step: Step, setups: Mapping[str, float]) -> list[Mode]:
    by_times = {
        (id(shop.machines[name].calendar), setups[name], o.unit_time, o.sublot_time, o.transfer_time, o.load_share): o
        for name, o in step.modes.items()
    }
    return list(by_times.values())


def _longest(paths: Sequence[Path]) -> Path:
    """Any of them would give a bound."""
    return paths[0] if len(paths) == 1 else max(paths, key=lambda path: path.unit_time + path.neck, default=NOWHERE)
