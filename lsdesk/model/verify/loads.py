"""Whether the sublots that share a load on a batch machine may do so."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.model.wording import format_share


def loads(ledger: Ledger) -> Iterator[str]:
    followers = np.flatnonzero(~ledger.is_leader & ledger.is_free)
    if not len(followers):
        return
    leaders, recipe, pauses = ledger.leader[followers], ledger.routing("recipe"), ledger.plan.pauses
    is_foreign = recipe[followers] != recipe[leaders]
    pairs = zip(ledger.operations(followers), ledger.operations(leaders), is_foreign.tolist(), strict=True)
    for op, leader, has_other_recipe in pairs:
        ours, theirs = sorted(pauses.get(op.key, ())), sorted(pauses.get(leader.key, ()))
        if has_other_recipe:
            yield f"{op.label}: it shares a load on {op.machine} with order {leader.order}, which has another recipe."
        elif len(ours) != len(theirs) or (ours and abs(np.subtract(ours, theirs)).max() > ledger.shop.clock.tolerance):
            yield f"{op.label}: it shares a load on {op.machine} with order {leader.order}, but not its pauses."
    fill = ledger.load_totals(ledger.routing("load_share") * ledger.rows.quantity)
    overfull = np.unique(leaders[fill[leaders] > 1 + LOAD_TOLERANCE])
    for op, share in zip(ledger.operations(overfull), fill[overfull].tolist(), strict=True):
        yield f"{op.label}: its load on {op.machine} is {format_share(share, round_up=True)} full."
