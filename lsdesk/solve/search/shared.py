"""What the searchers of one encoding share."""

from dataclasses import dataclass, field

from lsdesk.solve.search.construction.dispatcher import Priorities
from lsdesk.solve.search.incumbent import Incumbent
from lsdesk.solve.search.partitioned import Partition
from lsdesk.solve.search.special.population import Population


@dataclass(frozen=True)
class SharedState:
    incumbent: Incumbent = field(default_factory=Incumbent)
    priorities: Priorities = field(default_factory=Priorities)
    partition: Partition | None = None
    population: Population = field(default_factory=Population)
