"""Routing rows that name several machines in one cell, such as "Mill 1, Mill 2"."""

import re
from collections.abc import Collection
from dataclasses import replace

from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report, quoted

_BETWEEN = re.compile(r"\s*[,;/\n\uff0c\uff1b\u3001]\s*|\s+(?:or|oder|ou|o)\s+")


def one_machine_a_row(tables: Tables, report: Report) -> list[Record]:
    routings = tables["routings"]
    used = {record.values["machine"]: record for record in routings if "machine" in record.values}
    listed = {name_key(record.values.get(key, "")) for record in tables["machines"] for key in ("machine", "group")}
    known = listed or {name_key(name) for name in used if not _BETWEEN.search(name)}
    lists = {
        name: parts
        for name, record in used.items()
        if not record.sheet.is_ours and (parts := _machines_in(name, known, is_complete=bool(listed)))
    }
    if not lists:
        return routings
    report.note(used[next(iter(lists))].sheet.name, f"read as a choice of machines: {quoted(list(lists))}.")
    return [
        each
        for record in routings
        for each in [
            replace(record, values={**record.values, "machine": name})
            for name in lists.get(record.values.get("machine", ""), ())
        ]
        or [record]
    ]


def _machines_in(name: str, known: Collection[str], *, is_complete: bool) -> list[str]:
    """Nothing for "Mill, large". With no list of the machines, those that differ only in their number count too."""
    parts = _BETWEEN.split(name)
    if len(parts) == 1 or name_key(name) in known:
        return []
    stems = {name_key(part.rstrip("0123456789")) for part in parts}
    are_siblings = not is_complete and len(stems) == 1 and "" not in stems
    return parts if are_siblings or all(name_key(part) in known for part in parts) else []
