"""What work is asked of: work centres, crews and tools."""

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays import Floats
from lsdesk.model.shop import Shop
from lsdesk.model.workload.profile import Profile


class Kind(StrEnum):
    CENTRE = "Work centres"
    CREW = "Crews"
    TOOL = "Tools"


class Provider(NamedTuple):
    kind: Kind
    name: str


def work_centres(shop: Shop) -> dict[str, list[str]]:
    """Their machines. One that is in none makes its own."""
    centres = defaultdict(list)
    for machine in shop.machines.values():
        centres[machine.group or machine.name].append(machine.name)
    return dict(centres)


def resource_provider(shop: Shop, name: str) -> Provider:
    return Provider(Kind.TOOL if shop.resources[name].is_tool else Kind.CREW, name)


class Providers:
    """Numbers the work centres, then the crews, then the tools."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._centres = shop, work_centres(shop)
        resources = sorted(shop.resources, key=lambda name: shop.resources[name].is_tool)
        self.all = [Provider(Kind.CENTRE, name) for name in self._centres]
        self.all += [resource_provider(shop, name) for name in resources]
        self.of_machine = {name: number for number, names in enumerate(self._centres.values()) for name in names}
        self.of_resource = {name: number for number, name in enumerate(resources, len(self._centres))}

    def available(self, provider: Provider, edges: Floats) -> Floats:
        """The time that it has from each edge to the next. With an unlimited machine that is infinite."""
        if provider.kind is not Kind.CENTRE:
            return Profile.available(self._shop.resources[provider.name].availability, edges[-1]).between(edges)
        machines = [self._shop.machines[name] for name in self._centres[provider.name]]
        if any(machine.kind == "unlimited" for machine in machines):
            return np.full(len(edges) - 1, np.inf)
        return np.diff([sum(machine.calendar.worked(edge) for machine in machines) for edge in edges.tolist()])
