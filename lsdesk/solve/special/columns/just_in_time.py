"""The master runs each step without gaps. Parts wait less if each sublot is made only when assembly needs it."""

import math

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop


def just_in_time(shop: Shop, plan: Plan) -> Plan:
    """Delays the parts as far as that delays no assembly."""
    operations: list[Operation] = []
    for machine, ops in plan.by_machine.items():
        delayed, taken = [], math.inf
        for op in reversed(ops):
            feeds = shop.orders[op.order].steps[op.step].feeds
            if feeds and shop.machines[machine].no_idle == "off":
                assembly = plan.by_key[op.order, feeds[0], op.sublot]
                needed = assembly.setup_start if shop.settings.setups == "attached" else assembly.start
                delay = max(0.0, min(taken, needed - shop.mode(op).transfer_time) - op.end)
                op = op._replace(setup_start=op.setup_start + delay, start=op.start + delay, end=op.end + delay)
            delayed.append(op)
            taken = op.setup_start
        operations += reversed(delayed)
    return Plan(tuple(operations))
