"""Which methods run beside the search."""

from collections.abc import Callable

from lsdesk.model.errors import LsdeskError
from lsdesk.model.shop import Shop
from lsdesk.solve import exact
from lsdesk.solve.race import Race

Helper = Callable[[Race], None]

_PROVABLE = 400  # with more binary variables than this, the exact model seldom earns the core that it takes


def helpers_for(shop: Shop, method: str, *, is_repeatable: bool) -> list[Helper]:
    """Raises LsdeskError if the method asked for by name cannot plan this shop."""
    if not shop.orders_to_make:
        return []
    if method == "exact":
        if reason := exact.refusal(shop):
            raise LsdeskError(reason)
        return [exact.run]
    if method == "auto" and not is_repeatable and not exact.refusal(shop) and exact.binaries(shop) <= _PROVABLE:
        return [exact.run]
    return []
