"""What the searchers of one encoding share."""

from dataclasses import dataclass, field

from lsdesk.solve.search.dispatcher import Priorities
from lsdesk.solve.search.herd import Herd
from lsdesk.solve.search.leader import Leader
from lsdesk.solve.search.relay import Relay


@dataclass(frozen=True)
class Team:
    leader: Leader = field(default_factory=Leader)
    priorities: Priorities = field(default_factory=Priorities)
    relay: Relay | None = None
    herd: Herd = field(default_factory=Herd)
