"""Which title feeds which column, and which table a row of titles therefore heads."""

from collections.abc import Mapping

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.own_layout import is_own_layout, own_columns
from lsdesk.files.importing.vocabulary import is_among, read_title
from lsdesk.model.columns import Column, Kind
from lsdesk.model.tables import MACHINES, TABLES

Titles = Mapping[int, str]  # by column
Columns = dict[str, int]  # by key

# Columns that people keep and that the importer folds into the problem's own.
HELPERS = {
    "routings": (
        MACHINES.by_key["group"],
        Column("base_quantity", "Base quantity", Kind.NUMBER, "The unit time is for this many units.", positive=True),
    ),
    "downtime": (Column("date", "Date", Kind.MOMENT, "A whole day without work."),),
}

# What else may fill a column when no title fits it better.
_STAND_INS = {
    ("routings", "product"): ("order",),
    ("routings", "machine"): ("group",),
    ("routings", "unit_time"): ("rate", "time"),
    ("orders", "order"): ("subject",),
    ("products", "product"): ("subject",),
    ("products", "family"): ("group",),
    ("machines", "machine"): ("subject", "group"),
    ("changeovers", "machine"): ("group",),
    ("changeovers", "time"): ("setup_time",),
    ("shifts", "calendar"): ("machine",),
    ("downtime", "machine"): ("group",),
}
_STAND_IN_COST = 10

# A table is known by these columns; the importer can make up its other required ones. The surest come first.
TELLING = {
    "routings": ("product", "machine", "unit_time"),
    "shifts": ("day", "from", "to"),
    "changeovers": ("from", "to", "time"),
    "progress": ("order", "step", "sublot", "machine", "quantity", "start"),
    "pins": ("order", "step", "sublot"),
    "orders": ("product", "quantity"),
    "downtime": ("from", "to"),
    "products": ("product",),
    "machines": ("machine",),
}
_FOUND_BY_TITLES = tuple(TELLING)
TELLING |= {
    key: tuple(column.key for column in table.columns if column.required)
    for key, table in TABLES.items()
    if table.format > 1
}


def columns_of(table: str) -> dict[str, Column]:
    return {column.key: column for column in (*TABLES[table].columns, *HELPERS.get(table, ()))}


def map_columns(table: str, sheet: str, titles: Titles, choices: Choices, *, forgiving: bool = False) -> Columns:
    known = columns_of(table)
    chosen = {place: key for place, title in titles.items() if (key := choices.column_for(sheet, title))}
    if table == "routings" and "unit_time" not in chosen.values():
        chosen = dict.fromkeys(_machine_times(titles), "unit_time") | chosen
    columns = {key: place for place, key in chosen.items() if key in known}
    own = own_columns(table, {place: title for place, title in titles.items() if place not in chosen})
    if TABLES[table].format > 1:
        columns = own | columns
    offers = sorted(
        (key not in TELLING[table], rank + _STAND_IN_COST * preference, place, key)
        for place, title in titles.items()
        if place not in chosen and (ranks := read_title(title, forgiving=forgiving).ranks)
        for key in known
        if known[key].format == 1
        for preference, concept in enumerate((key, *_STAND_INS.get((table, key), ())))
        if (rank := ranks.get(concept)) is not None
    )
    for *_, place, key in offers:
        if key not in columns and place not in columns.values():
            columns[key] = place
    if is_own_layout(table, sheet, titles):
        columns = {key: place for key, place in own.items() if place not in columns.values()} | columns
    if table == "routings" and "machine" not in columns and "step" in columns:
        for place in [place for place in titles if place not in chosen and _is_typed_code(titles, place)][:1]:
            columns["machine"] = place
    if table == "orders" and "product" not in columns and "order" in columns:
        columns["product"] = columns["order"]  # a job that is its own product
    return columns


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
    return is_among(titles.get(place - 1, ""), "type_titles") and "subject" in read_title(titles[place]).ranks


def missing_columns(table: str, columns: Columns) -> list[str]:
    return [] if "date" in columns else [key for key in TELLING[table] if key not in columns]


def table_headed_by(sheet: str, titles: Titles, named: str | None, choices: Choices) -> str | None:
    """`named` is the table that the sheet's name or a caption speaks of."""
    concepts = {concept for title in titles.values() for concept in read_title(title).ranks}
    if not concepts and not choices.columns:
        return None
    if "setting" in concepts and len(concepts) == 1 and len(titles) > 1:
        return "settings"
    fitting = [
        table
        for table in _FOUND_BY_TITLES
        if not missing_columns(table, map_columns(table, sheet, titles, choices, forgiving=len(concepts) > 1))
    ]
    if named == "routings" and concepts & {"machine", "group"} and fitting[:1] == ["products"]:
        return None  # routings with a column missing
    if named in fitting and "routings" not in fitting:
        if named in ("products", "machines") and not _is_own_subject(named, concepts):
            return next((table for table in fitting if table in ("orders", "shifts", "downtime")), named)
        return named
    return next((table for table in fitting if _speaks_for_itself(table, concepts)), None)


def _is_own_subject(table: str, concepts: set[str]) -> bool:
    return "order" not in concepts if table == "products" else not concepts & {"product", "from"}


def _speaks_for_itself(table: str, concepts: set[str]) -> bool:
    """Whether columns that fit `table` can be trusted without a name. A schedule has those of pins, for one."""
    if table == "machines":
        return bool(concepts & {"machine", "group"}) and not concepts & {"order", "step", "from", "quantity", "date"}
    if table == "downtime":
        return "machine" in concepts and "to" in concepts and not concepts & {"order", "product"}
    if table == "changeovers":
        return not concepts & {"order", "release"}
    if table in ("orders", "products"):
        return bool(concepts & {"product", "order"}) and not concepts & {"step", "sublot"}
    return table not in ("pins", "progress")
