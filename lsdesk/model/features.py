"""The rules that a shop may use. Each method, shortcut and bound lists those it supports, or stands aside."""

from collections.abc import Iterable, Set
from enum import StrEnum


class Feature(StrEnum):
    """A value is the rule in the user's words. A shop with none minimises the makespan of consistent sublots."""

    COMPLETION = "the goal completion"
    TARDINESS = "the goal tardiness"
    COST = "the goal cost"
    WIP_COST = "wip_cost"
    EQUAL_SUBLOTS = "equal sublots"
    IDENTICAL_SUBLOTS = "identical sublots"
    VARIABLE_SUBLOTS = "variable sublots"
    PACKS = "packs"
    TOTAL_SUBLOTS = "total_sublots"
    NO_INTERMINGLING = "sublots that may not intermingle"
    RELEASES = "releases"
    ALTERNATIVE_MACHINES = "alternative machines"
    BRANCHES = "routings that branch"
    SETUPS = "setup times"
    CHANGEOVERS = "changeovers"
    DETACHED_SETUPS = "detached setups"
    SAME_SEQUENCE = "same_sequence"
    NO_WAIT = "no_wait"
    NO_IDLE_IN_ORDER = "no_idle"
    NEVER_IDLE = "machines that may never idle"
    CALENDARS = "shifts or downtime"
    CAPACITIES = "capacities"
    PINS = "pins"
    PINNED_STARTS = "pinned starts"
    REPLANNING = "replanning"
    CREWS = "crews"
    TOOLS = "tools"
    RESOURCE_CALENDARS = "crews or tools whose count varies"
    PARTS = "parts that other orders make"
    MATERIAL = "material that arrives later"
    BATCH_MACHINES = "batch machines"
    UNLIMITED_MACHINES = "unlimited machines"
    REPORTED_WORK = "reported work"
    SPLIT_PENALTY = "split_penalty"
    ONE_MACHINE = "one_machine"


# Groups for those declarations. They never grow: a method has to name each later feature for itself.
GOALS = frozenset({Feature.COMPLETION, Feature.TARDINESS, Feature.COST, Feature.WIP_COST})
SIZE_RULES = frozenset({Feature.EQUAL_SUBLOTS, Feature.IDENTICAL_SUBLOTS, Feature.PACKS, Feature.TOTAL_SUBLOTS})
JOB_SHOP = frozenset(
    {Feature.RELEASES, Feature.ALTERNATIVE_MACHINES, Feature.BRANCHES}
    | {Feature.SETUPS, Feature.CHANGEOVERS, Feature.DETACHED_SETUPS}
)
NO_GAPS = frozenset({Feature.NO_WAIT, Feature.NO_IDLE_IN_ORDER, Feature.NEVER_IDLE})
LIVE_PLAN = frozenset({Feature.PINS, Feature.PINNED_STARTS, Feature.REPLANNING})
FORMAT_1 = frozenset(
    {Feature.VARIABLE_SUBLOTS, Feature.NO_INTERMINGLING, Feature.SAME_SEQUENCE, Feature.CALENDARS, Feature.CAPACITIES}
).union(GOALS, SIZE_RULES, JOB_SHOP, NO_GAPS, LIVE_PLAN)
WORKS = frozenset(
    {Feature.CREWS, Feature.TOOLS, Feature.RESOURCE_CALENDARS, Feature.BATCH_MACHINES, Feature.UNLIMITED_MACHINES}
    | {Feature.PARTS, Feature.MATERIAL, Feature.REPORTED_WORK, Feature.SPLIT_PENALTY, Feature.ONE_MACHINE}
)


def unsupported(features: Set[Feature], supported: Iterable[Feature]) -> str:
    """The features that a method lacks, in words; empty if it has them all."""
    return ", ".join(sorted(features - set(supported)))
