"""What each order takes of its components, and where those units come from."""

from dataclasses import dataclass
from typing import NamedTuple

NO_PARENT = "none"  # in an order's `feeds`: it supplies no other order


class Peg(NamedTuple):
    """Units of one supply that are set aside for one demand."""

    units: float
    at: float  # when stock or a delivery is there; 0 for units from an order
    order: str | None = None  # the order that makes them
    before: float = 0.0  # how many of that order's finished units go elsewhere first


@dataclass(frozen=True)
class Demand:
    """What one step of one order has yet to take of one component."""

    order: str
    step: str
    component: str
    per_unit: float  # for each good finished unit of the order
    units: float
    pegs: tuple[Peg, ...]
    short: float  # the units that nothing supplies
    short_from: float  # when those arrive, unless something that is pegged arrives later
