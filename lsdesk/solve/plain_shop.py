"""The rules that no special-purpose method covers."""

import math

from lsdesk.model.shop import Shop


def complication(shop: Shop) -> str | None:
    """The first such rule that `shop` has, in the user's terms."""
    machines = shop.machines.values()
    rules = {
        "shifts or downtime": not all(machine.calendar.always_works for machine in machines),
        "capacities": any(machine.capacity < math.inf for machine in machines),
        "machines that may never idle": any(machine.no_idle == "machine" for machine in machines),
        "changeovers": bool(shop.changeovers),
        "pins": bool(shop.pins),
        "replanning": bool(shop.now or shop.begun),
        "no_wait": shop.settings.no_wait,
        "total_sublots": shop.settings.total_sublots is not None,
    }
    return next((rule for rule, applies in rules.items() if applies), None)
