"""The sheets that lsdesk writes beside the data. Readers know a workbook of ours by them."""

from collections.abc import Iterable

SUMMARY = "Summary"
GANTT = "Gantt"
ORDER_RESULTS = "Order results"
SUBLOTS = "Sublots"
SCHEDULE = "Schedule"
DISPATCH = "Dispatch"
MACHINE_LOAD = "Machine load"
HELP = "lsdesk help"

NOT_DATA = frozenset({SUMMARY, GANTT, ORDER_RESULTS, SUBLOTS, SCHEDULE, DISPATCH, MACHINE_LOAD, HELP})


def written_by_lsdesk(sheet_names: Iterable[str]) -> bool:
    return HELP in sheet_names
