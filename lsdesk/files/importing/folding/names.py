"""Making each reference spell its name as the definition does, whatever its case and stray spaces."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record, Tables
from lsdesk.model.problem import Problem
from lsdesk.model.tables import TABLES
from lsdesk.model.validation.links import known_names

# Odoo's "[A1] Axle", ERPNext's "BOM-A1-001", and SAP's material number with its zeros.
_DECORATED = re.compile(r"(?:[^:]+: )?\[(.+?)\] (.+)|BOM-(.+)-\d{3}|(?=\d{18}$)0+(\d+)")
_DEFINED_BY_MANY_ROWS = (
    ("machines", "group"),
    ("products", "family"),
    ("shifts", "calendar"),
    ("resources", "resource"),
    ("routings", "recipe"),
)


def unify(records: list[Record], key: str, keep_apart: Iterable[str] = ()) -> None:
    """Give all spellings of one name the commonest, or among equals the one in mixed case."""
    counts = Counter(record.values[key] for record in records if key in record.values)
    for name in keep_apart:
        del counts[name]
    best = sorted(
        counts, key=lambda name: (-counts[name], name != " ".join(name.split()), name.isupper() or name.islower())
    )
    _respell(records, key, best, also_exact=True, spared=set(keep_apart))


def unify_definitions(tables: Tables) -> None:
    """For the names that many rows define at once, so that no single row has the right spelling."""
    unify(tables["routings"], "product", _distinct_products(tables))
    for table, key in _DEFINED_BY_MANY_ROWS:
        unify([record for record in tables[table] if not record.sheet.is_ours], key)


def match_references(tables: Tables, base: Problem) -> None:
    made = (record.values.get("product", "") for record in tables["routings"])
    unify([record for record in tables["components"] if not record.sheet.is_ours], "component", made)
    for table in TABLES.values():
        for column in table.columns:
            if column.refers_to and tables[table.key]:
                names = [record.values.get(key) for source, key in column.refers_to for record in tables[source]]
                _respell(tables[table.key], column.key, [*filter(None, names), *known_names(base, column)])


def _distinct_products(tables: Tables) -> list[str]:
    """ "a1" and "A1" are two products if each has its own routing and is meant by that very spelling."""
    steps: dict[str, dict[str, set[object]]] = defaultdict(lambda: defaultdict(set))
    keys = {name: name_key(name) for name in {record.values.get("product", "") for record in tables["routings"]}}
    contested = {key for key, count in Counter(keys.values()).items() if count > 1}
    meant = {record.values.get("product") for table in ("orders", "products") for record in tables[table]}
    for record in tables["routings"]:
        if keys[name := record.values.get("product", "")] in contested and (name in meant or record.sheet.is_ours):
            steps[keys[name]][name].add(record.values.get("step"))
    return [
        name
        for spellings in steps.values()
        if len(spellings) > 1 and (set.intersection(*spellings.values()) or spellings.keys() <= meant)
        for name in spellings
    ]


def _respell(
    records: list[Record], key: str, names: list[str], *, also_exact: bool = False, spared: Iterable[str] = ()
) -> None:
    exact = set(spared) if also_exact else set(names)
    written = {record.values[key] for record in records if key in record.values} - exact
    if not written:
        return
    by_key = {name_key(name): name for name in reversed(dict.fromkeys(names))}
    spellings = {name: by_key.get(name_key(name), name) for name in written}
    if not also_exact and (unknown := [name for name in written if name_key(name) not in by_key]):
        spellings |= _by_alias(unknown, list(by_key.values()))
    for record in records:
        if (name := record.values.get(key)) in spellings:
            record.values[key] = spellings[name]


def _by_alias(unknown: list[str], names: list[str]) -> dict[str, str]:
    """Where only one name fits."""
    meant: dict[str, set[str]] = defaultdict(set)
    for name in names:
        for alias in _aliases(name):
            meant[alias].add(name)
    found = {name: set().union(*(meant.get(alias, ()) for alias in _aliases(name))) for name in unknown}
    return {name: min(fitting) for name, fitting in found.items() if len(fitting) == 1}


def _aliases(name: str) -> list[str]:
    match = _DECORATED.fullmatch(name)
    return [name_key(each) for each in (match.groups() if match else (name,)) if each]
