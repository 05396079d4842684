"""Times for a plan whose sizes, machines and sequence are given."""

from functools import lru_cache

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import encode
from lsdesk.solve.schedule.violations import explain_violation
from lsdesk.solve.schedule.warm_start import solution_from_plan

_encoded = lru_cache(maxsize=2)(encode)  # one change by hand follows another in the same shop


def retime(shop: Shop, wanted: Plan) -> Plan:
    """Runs each operation of `wanted` as early as the rules allow, in the order of its starts.

    Where the starts contradict the flow, the flow wins. Raises NoPlanError if that sequence breaks a rule or pin.
    """
    if not shop.orders_to_make:
        return Plan(())
    decoder = Decoder(_encoded(shop, most_sublots=max(wanted.sublot_counts.values(), default=1)))
    solution = solution_from_plan(decoder.encoding, wanted)
    if decoder.score(solution).violation:
        raise NoPlanError(explain_violation(decoder, solution), proven=False)
    return decoder.plan(solution, renumbers=False)
