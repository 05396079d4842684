"""Times for a plan whose sizes, machines and sequence are given."""

from functools import lru_cache

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.search.adoption import plan_draft
from lsdesk.solve.search.encoding import encode
from lsdesk.solve.search.faults import explain_fault
from lsdesk.solve.search.timetable import Timetable

_encoded = lru_cache(maxsize=2)(encode)  # one change by hand follows another in the same shop


def retime(shop: Shop, wanted: Plan) -> Plan:
    """Runs each operation of `wanted` as early as the rules allow, in the order of its starts.

    Where the starts contradict the flow, the flow wins. Raises NoPlanError if that sequence breaks a rule or pin.
    """
    if not shop.orders_to_make:
        return Plan(())
    timetable = Timetable(_encoded(shop, most_sublots=max(wanted.sublot_counts.values(), default=1)))
    draft = plan_draft(timetable.encoding, wanted)
    if timetable.score(draft).fault:
        raise NoPlanError(explain_fault(timetable, draft), proven=False)
    return timetable.plan(draft, renumbers=False)
