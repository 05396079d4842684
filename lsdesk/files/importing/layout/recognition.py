"""Which table a row of titles heads."""

from collections.abc import Set

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.kinds import WEEKDAYS, is_newer
from lsdesk.files.importing.layout.mapping import TELLING, Columns, Titles, map_columns, missing_columns
from lsdesk.files.importing.vocabulary import read_title

# In the order in which they are tried, where a sheet's name does not tell.
_FOUND_BY_TITLES = (
    *("routings", "bookings", "reported", "components", "deliveries", "shifts", "changeovers", "progress", "pins"),
    *("orders", "downtime", "products", "subcontractors", "machines"),
)


def table_headed_by(sheet: str, titles: Titles, named: str | None, choices: Choices) -> str | None:
    """`named` is the table that the sheet's name or a caption speaks of."""
    concepts = {concept for title in titles.values() for concept in read_title(title).ranks}
    if not concepts and not choices.columns:
        return None
    if "setting" in concepts and len(concepts) == 1 and len(titles) > 1:
        return "settings"
    concepts |= {key for title in titles.values() if (key := choices.column_for(sheet, title))}
    tables = dict.fromkeys((*_FOUND_BY_TITLES, *([named] if named and named in TELLING else [])))
    mapped = {table: map_columns(table, sheet, titles, choices, forgiving=len(concepts) > 1) for table in tables}
    fitting = [table for table, columns in mapped.items() if not missing_columns(table, columns)]
    if named == "bookings" and named in fitting:
        return named  # with the hours that were booked, it has the titles of routings
    if "routings" in fitting:
        return "routings"
    speaking = [table for table in fitting if _speaks_for_itself(table, concepts, mapped[table])]
    found = next(iter(speaking), None)
    if found and is_newer(named) and _overrules(found, named, concepts):
        return found
    if named in fitting:
        if named in ("products", "machines") and not _is_own_subject(named, concepts):
            return next(
                (each for each in speaking if each == "orders" or (each == "downtime" and "date" in concepts)), named
            )
        return named
    if named == "routings" and concepts & {"machine", "group"} and found in ("products", "machines"):
        return None  # routings with a column missing
    return None if is_newer(named) else found


def _overrules(found: str, named: str | None, concepts: Set[str]) -> bool:
    """As "Tool orders" are orders. But overtime has the titles of shifts, and purchase orders those of orders."""
    if found == "orders":
        return "order" in concepts and named not in ("deliveries", "components")
    return found == "shifts" and named not in ("overtime", "breaks")


def _is_own_subject(table: str, concepts: Set[str]) -> bool:
    return "order" not in concepts if table == "products" else not concepts & {"product", "from"}


def _speaks_for_itself(table: str, concepts: Set[str], columns: Columns) -> bool:
    """Whether columns that fit `table` can be trusted without a name. A schedule has those of pins, for one."""
    match table:
        case "machines":
            others = {"order", "step", "from", "quantity", "date"}
            return bool(concepts & {"machine", "group"}) and not concepts & others
        case "downtime":
            return "machine" in concepts and "to" in concepts and not concepts & {"order", "product"}
        case "shifts":
            return not columns.keys().isdisjoint(("day", *WEEKDAYS)) and not concepts & {"order", "product"}
        case "changeovers":
            return not concepts & {"order", "release", "date", "day"}
        case "bookings":
            return "good" in concepts or ("done" in concepts and "end" in columns)
        case "reported":
            return "done" in concepts
        case "components":
            return bool(concepts & {"parent", "per_unit", "line_quantity", "component"}) and (
                "quantity" in columns and "product" in columns and not concepts & {"order", "due", "machine"}
            )
        case "subcontractors":
            return "supplier" in concepts and "subcontract_time" in columns and bool(concepts & {"machine", "group"})
        case "deliveries":
            return "supplier" in concepts and not concepts & {"step", "release", "machine"}
        case "orders" | "products":
            return bool(concepts & {"product", "order"}) and not concepts & {"step", "sublot"}
    return False
