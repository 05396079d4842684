"""The verifier: holds a plan against every rule. It shares no logic with the code that makes plans."""

from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop


def verify(shop: Shop, plan: Plan) -> list[str]:
    """A sentence for each rule that `plan` breaks."""
    from lsdesk.model.arrays.ledger import Ledger
    from lsdesk.model.verify import contents, flow, loads, machines, material, pauses, resources, whole

    try:
        ledger = Ledger(shop, plan)
    except KeyError:
        if violations := list(contents.unknown_names(shop, plan)):
            return violations
        raise
    stages = (
        (contents.numbers,),
        (contents.numbering, pauses.listing),
        (contents.sizes,),
        (
            *(flow.releases, flow.arrivals, material.components, contents.one_machine),
            *(loads.loads, machines.queues, pauses.pauses, resources.resources),
            *(whole.sequence, whole.budget, whole.pins, whole.progress),
        ),
    )
    for stage in stages:  # each relies on what the one before has established
        if violations := [violation for check in stage for violation in check(ledger)]:
            return violations
    return []
