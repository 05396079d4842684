"""Which title feeds which column."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from lsdesk.files.importing.choices import DETAIL, Choices
from lsdesk.files.importing.layout.kinds import BREAKS, KINDS, WEEKDAYS, columns_of, is_newer
from lsdesk.files.importing.layout.own_layout import is_own_layout, own_columns
from lsdesk.files.importing.parsing.dates import is_romance, parse_weekdays
from lsdesk.files.importing.parsing.words import words
from lsdesk.files.importing.vocabulary import is_among, read_title
from lsdesk.model.details import key_of_marked
from lsdesk.model.settings import OVERRIDABLE

__all__ = ["KINDS", "TELLING", "Columns", "Titles", "columns_of", "map_columns", "missing_columns"]

Titles = Mapping[int, str]  # by column
Columns = dict[str, int]  # by key

# The concepts that may fill a column, the best first, where that is more than the one with the column's key.
_CONCEPTS: dict[tuple[str, str], tuple[str, ...]] = {
    ("routings", "product"): ("product", "parent", "order"),
    ("routings", "machine"): ("machine", "group"),
    ("routings", "unit_time"): ("unit_time", "rate", "time"),
    ("orders", "order"): ("order", "subject"),
    **{("orders", key): () for key in OVERRIDABLE},
    ("products", "product"): ("product", "subject"),
    ("products", "family"): ("family", "group"),
    ("machines", "machine"): ("machine", "subject", "group"),
    ("machines", "load_size"): ("load_size", "lot"),
    ("machines", "count"): ("count", "quantity"),
    ("changeovers", "machine"): ("machine", "group"),
    ("changeovers", "time"): ("time", "setup_time"),
    ("shifts", "calendar"): ("calendar", "machine", "group"),
    ("shifts", "hours"): ("hours", "time"),
    **{("shifts", key): (first,) for keys in BREAKS for key, first in zip(keys, BREAKS[0], strict=True)},
    **{(table, "machine"): ("machine", "group") for table in ("downtime", "overtime", "needs", "bookings")},
    **{(table, "resource"): ("crew", "tool", "person") for table in ("downtime", "overtime", "needs")},
    ("downtime", "last_day"): (),
    ("resources", "resource"): ("crew", "tool", "machine", "group"),
    ("resources", "count"): ("count", "crew_size", "available", "quantity"),
    ("resources", "person"): ("person", "subject"),
    ("resources", "calendar"): (),
    ("resources", "shift"): ("calendar",),
    ("needs", "amount"): ("crew_size", "quantity"),
    ("tools", "resource"): ("tool", "machine", "subject"),
    ("tools", "count"): ("count", "available", "on_hand", "quantity"),
    ("subcontractors", "machine"): ("machine", "group", "supplier", "subject"),
    ("subcontractors", "subcontract_time"): ("subcontract_time", "lead_time", "time"),
    ("breaks", "shift"): ("calendar", "machine", "group"),
    ("breaks", "from"): ("break_from", "from"),
    ("breaks", "to"): ("break_to", "to"),
    ("stock", "product"): ("product", "subject"),
    ("stock", "on_hand"): ("on_hand", "quantity"),
    ("components", "product"): ("parent", "product"),
    ("components", "component"): ("component", "child", "product"),
    ("components", "quantity"): ("per_unit", "line_quantity", "quantity"),
    ("deliveries", "product"): ("product", "component", "subject"),
    ("deliveries", "at"): ("at", "due", "date"),
    ("reported", "done"): ("done", "good"),
    ("bookings", "good"): ("good", "done", "yield", "quantity"),
    ("bookings", "scrap"): ("scrapped", "scrap"),
    ("bookings", "start"): ("from",),
    ("bookings", "end"): ("to", "date"),
    ("progress", "scrap"): (),
}
_STAND_IN_COST = 10

# A table is known by these columns; the importer can make up its other required ones. The surest come first.
TELLING = {
    "routings": ("product", "machine", "unit_time"),
    "shifts": ("from", "to"),
    "changeovers": ("from", "to", "time"),
    "progress": ("order", "step", "sublot", "machine", "quantity", "start"),
    "pins": ("order", "step", "sublot"),
    "orders": ("product", "quantity"),
    "downtime": ("from", "to"),
    "products": ("product",),
    "machines": ("machine",),
    "subcontractors": ("machine",),
    "breaks": ("from", "to"),
    "stock": ("product", "on_hand"),
    "components": ("component", "product"),
    "deliveries": ("product", "quantity", "at"),
    "resources": ("resource", "count"),
    "tools": ("resource",),
    "needs": ("resource",),
    "overtime": ("from", "to"),
    "reported": ("order", "step", "done"),
    "bookings": ("order", "step", "good"),
}
# What does in place of one of those.
_SUBSTITUTES = {
    ("routings", "unit_time"): ("order_time", "sublot_time"),
    ("shifts", "from"): ("hours", "begins", *WEEKDAYS),
    ("shifts", "to"): ("hours", "ends", *WEEKDAYS),
    ("downtime", "from"): ("date",),
    ("downtime", "to"): ("date", "last_day"),
    ("components", "product"): ("level",),
    ("resources", "count"): ("person",),
    ("reported", "done"): ("complete", "status"),
    ("bookings", "good"): ("scrap", "start", "end"),
}


def map_columns(table: str, sheet: str, titles: Titles, choices: Choices, *, forgiving: bool = False) -> Columns:
    known = columns_of(table)
    chosen = {place: key for place, title in titles.items() if (key := _chosen(sheet, title, choices))}
    if table == "routings" and "unit_time" not in chosen.values():
        chosen = dict.fromkeys(_machine_times(titles), "unit_time") | chosen
    columns = {key: place for place, key in chosen.items() if key in known}
    free = {place: title for place, title in titles.items() if place not in chosen}
    own = own_columns(table, free)
    if is_newer(table) and is_own_layout(table, sheet, titles):
        columns = own | columns
    if table == "shifts":
        columns = _weekdays(free) | columns
    for *_, place, key in sorted(_offers(table, free, forgiving), key=lambda offer: offer[:-1]):
        if key not in columns and place not in columns.values() and not _is_replaced(key, chosen):
            columns[key] = place
    if is_own_layout(table, sheet, titles):
        columns = {key: place for key, place in own.items() if place not in columns.values()} | columns
    if table == "routings":
        _finish_routings(columns, titles, free, {place: choices.unit_for(sheet, titles[place]) for place in titles})
    if table == "shifts" and "shift" in columns and "calendar" not in columns:
        columns["calendar"] = columns.pop("shift")
    if table == "components":
        _finish_bill(columns, titles, free)
    if "remaining" in columns:
        columns.setdefault("quantity", columns["remaining"])
    if table == "orders" and "product" not in columns and "order" in columns:
        columns["product"] = columns["order"]  # a job that is its own product
    return columns


def missing_columns(table: str, columns: Columns) -> list[str]:
    return [key for key in TELLING[table] if columns.keys().isdisjoint((key, *_SUBSTITUTES.get((table, key), ())))]


def _chosen(sheet: str, title: str, choices: Choices) -> str | None:
    return choices.column_for(sheet, title) or (DETAIL if key_of_marked(title) else None)


def _offers(table: str, titles: Titles, forgiving: bool) -> Iterator[tuple[bool, float, int, str]]:
    """Each column that a title may feed. The better offer sorts first."""
    for place, title in titles.items():
        ranks = read_title(title, forgiving=forgiving).ranks
        if table == "shifts" and ranks.keys() & {"first_day", "last_day"}:
            ranks = {
                key: rank + 2 * (key in ("from", "to")) for key, rank in ranks.items()
            }  # a time of day fits better
        for key in columns_of(table) if ranks else ():
            for preference, concept in enumerate(_CONCEPTS.get((table, key), (key,))):
                if concept in ranks:
                    yield key not in TELLING[table], ranks[concept] + _STAND_IN_COST * preference, place, key


def _is_replaced(key: str, chosen: Mapping[int, str]) -> bool:
    """A time for the whole order that the user has named is the run time, whatever other times there are."""
    return key == "unit_time" and "order_time" in chosen.values()


def _finish_routings(columns: Columns, titles: Titles, free: Titles, units: Mapping[int, str | None]) -> None:
    for key in columns.keys() & {"parallel_step", "serial_step"}:
        columns["step"] = columns[key]
    if "step" in columns and (
        "machine" not in columns or "machine" not in read_title(titles[columns["machine"]]).ranks
    ):
        for place in [place for place in free if _is_typed_code(titles, place)][:1]:
            columns["machine"] = place
    basis = words(units.get(columns.get("unit_time", -1)) or "")[-1:]
    if basis in (["order"], ["sublot"]):
        columns[f"{basis[0]}_time"] = columns.pop("unit_time")
    if "unit_time" in columns and columns.get("order_time") in free:
        del columns["order_time"]  # worked out from the time for a piece


def _finish_bill(columns: Columns, titles: Titles, free: Titles) -> None:
    is_titled = "component" in columns and "product" not in read_title(free.get(columns["component"], "")).ranks
    if not is_titled and (codes := [place for place in free if _is_typed_code(titles, place)]):
        columns["component"] = codes[0]
    elif "component" not in columns and {"level", "product"} <= columns.keys():
        columns["component"] = columns.pop("product")
    if "line_quantity" in read_title(titles.get(columns.get("quantity", -1), "")).ranks:  # for as many as its head says
        for place in [place for place, title in free.items() if "quantity" in read_title(title).ranks][:1]:
            columns.setdefault("base_quantity", place)


def _weekdays(titles: Titles) -> Columns:
    """Two would more likely be other words."""
    days: Columns = {}
    among_romance = any(is_romance(title) for title in titles.values() if len(title) < 4)
    for place, title in titles.items():
        with suppress(ValueError):
            (day,) = parse_weekdays(title.partition(" ")[0], among_romance=among_romance)
            days.setdefault(day.lower(), place)
    return days if len(days) > 2 else {}


def _machine_times(titles: Titles) -> list[int]:
    """In "Work center | Setup | Machine | Labor", as SAP lists an operation's times, the machine is a time."""
    places = [place for place, title in titles.items() if read_title(title).ranks.keys() & {"machine", "group"}]
    if len(places) < 2 or any("unit_time" in read_title(title).ranks for title in titles.values()):
        return []
    setups = [place for place, title in titles.items() if "setup_time" in read_title(title).ranks]
    labour = [place for place, title in titles.items() if is_among(title, "labour_titles")]
    return places[-1:] if setups and labour and places[-2] < setups[0] < places[-1] < labour[0] else []


def _is_typed_code(titles: Titles, place: int) -> bool:
    """ "Type | No.", as Business Central names a work centre or a machine."""
    return is_among(titles.get(place - 1, ""), "type_titles") and read_title(titles[place]).ranks.get("subject", 1) < 1
