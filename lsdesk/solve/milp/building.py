"""Puts the model together, one rule after the other."""

from collections.abc import Callable

from lsdesk.model.figures import Figures
from lsdesk.model.shop import Shop
from lsdesk.solve.milp.constraints import (
    crews,
    flow,
    loads,
    machines,
    material,
    objective,
    one_machine,
    operations,
    pins,
    sequence,
    setups,
    tools,
    work_ahead,
)
from lsdesk.solve.milp.horizon import horizon
from lsdesk.solve.milp.model import Model

Rule = Callable[[Model], None]

# A rule may use the variables of those before it.
RULES: tuple[Rule, ...] = (
    operations.add_operations,
    loads.add_loads,
    operations.keep_run_times,
    operations.keep_budget,
    one_machine.keep_one_machine,
    flow.keep_releases,
    flow.keep_arrivals,
    flow.keep_no_wait,
    sequence.keep_machines_exclusive,
    sequence.keep_common_sequence,
    setups.add_setups,
    material.keep_material,
    machines.keep_ready_times,
    machines.keep_last_shift,
    machines.keep_capacities,
    machines.keep_no_idle,
    pins.keep_pins,
    pins.keep_begun_sizes,
    objective.add_objective,
    crews.keep_crews,
    tools.keep_tools,
    work_ahead.add_work_ahead,
)


def build(
    shop: Shop, known: Figures | None = None, *, without: Rule | None = None, stop: Callable[[], bool] = bool
) -> Model:
    """The model of all plans, or of those at least as good as the `known` one. It is unfinished once `stop` is true."""
    model = Model(shop, horizon(shop, known))
    for rule in RULES:
        if rule is not without and not stop():
            rule(model)
    return model
