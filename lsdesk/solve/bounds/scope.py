"""The rules that the bounds were written for. This list never grows: a bound names each later feature for itself."""

from lsdesk.model.features import FORMAT_1, Feature

FORMATS_1_AND_2 = FORMAT_1.union(
    {Feature.CREWS, Feature.TOOLS, Feature.RESOURCE_CALENDARS, Feature.PARTS, Feature.MATERIAL},
    {Feature.BATCH_MACHINES, Feature.UNLIMITED_MACHINES},
    {Feature.REPORTED_WORK, Feature.SPLIT_PENALTY, Feature.ONE_MACHINE},
)
