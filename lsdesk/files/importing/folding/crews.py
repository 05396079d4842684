"""Needs for crews and tools, from the columns of machines and routings that name them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import quoted
from lsdesk.files.importing.vocabulary import said_in, word_list

_WORK = {"routings": ("machine", "product", "step"), "machines": ("machine",)}


def list_resources(draft: Draft) -> None:
    """A person or a tool with no count is one, and a shift with nobody on it is no row."""
    for record in draft.tables["tools"]:
        record.values = {"count": 1, **record.values, "kind": "tool"}
    for block, records in draft.having("resources", "person"):
        for record in records if "count" not in block.columns else ():
            record.values["count"] = 1
    draft.tables["resources"] += draft.tables["tools"]
    staffed = {record.values.get("resource") for record in draft.tables["resources"] if record.values.get("count")}
    draft.tables["resources"] = [
        record
        for record in draft.tables["resources"]
        if "shift" not in record.values or record.values.get("count") or record.values.get("resource") not in staffed
    ]


def fold_needs(draft: Draft) -> None:
    _staff_steps(draft)
    for table in _WORK:
        for key in ("tool", "setter", "crew", "crew_size"):
            for block, records in list(draft.having(table, key)):
                if key != "crew_size" or "crew" not in block.columns:
                    _add_needs(draft, block, key, records)
    listed = [each for each in draft.tables["resources"] if "resource" in each.values and not each.sheet.is_ours]
    if listed and not draft.rows("needs"):
        names = quoted(list(dict.fromkeys(record.values["resource"] for record in listed)))
        draft.report.note(listed[0].sheet.name, f"no machine or step names {names}, so they limit nothing.")


def _staff_steps(draft: Draft) -> None:
    """Where the routings say how many people a step takes and the machines say which, the steps take over both."""
    sized = [block for block, _ in draft.having("routings", "crew_size") if "crew" not in block.columns]
    crews = {
        row[key]: row["crew"]
        for row in draft.rows("machines")
        for key in ("machine", "group")
        if {key, "crew"} <= row.keys()
    }
    if sized and crews and draft.rows("resources"):
        for block in sized:
            block.columns["crew"] = block.columns["crew_size"]
        for record in draft.tables["routings"]:
            record.values["crew"] = crews.get(record.values.get("machine"))
        for record in draft.tables["machines"]:
            record.values.pop("crew", None)


def _add_needs(draft: Draft, block: Block, key: str, records: list[Record]) -> None:
    known = {_singular(name): name for row in draft.rows("resources") if (name := row.get("resource"))}
    usual = _usual_crew(block.title(key), key, known)
    wanted = {mark: _resource(mark, key, usual) for mark in {record.values.get(key) for record in records} if mark}
    if not any(_singular(name) in known for name in wanted.values()) and not draft.is_chosen(block, key):
        if not wanted:
            return
        if key in ("tool", "crew"):
            text = f'no sheet says how many there are of each {key} in "{block.title(key)}", so they limit nothing.'
            draft.ask(block, key, text, {DETAIL: "No limit", key: "There is one of each"}, is_open=False)
        draft.release(block, key)
        return
    unlisted, seen = [], set()
    set_by_others = _set_by_setters(draft) if key in ("crew", "crew_size") else set()
    for record in (each for each in draft.tables[block.table] if each.values.get(key) in wanted):
        name = wanted[record.values[key]]
        if _singular(name) not in known:
            known[_singular(name)] = name
            unlisted.append(name)
            values = {"resource": name, "count": 1} | ({"kind": "tool"} if key == "tool" else {})
            draft.derive("resources", record, values, resource=key)
        need = _need(record, block.table, key) | {"resource": known[_singular(name)]}
        if record in set_by_others:
            need["during"] = "run"
        if (signature := tuple(need.items())) not in seen:
            seen.add(signature)
            draft.derive("needs", record, need, resource=key, amount="crew_size")
    if unlisted:
        draft.report.note(block.heading(key), f"no sheet lists {quoted(unlisted)}, so one of each was assumed.")


def _set_by_setters(draft: Draft) -> set[Record]:
    """The routing rows and the machines whose operators have no setup to do."""
    routings, machines = draft.tables["routings"], draft.tables["machines"]
    marks: dict[object, set[bool]] = defaultdict(set)
    for values in (record.values for record in routings if record.values.get("setup_time")):
        marks[values.get("machine")].add(bool(values.get("setter")))
    always = {
        each for each in machines if marks[each.values.get("machine")] | marks[each.values.get("group")] == {True}
    }
    return always | {record for record in (*routings, *machines) if record.values.get("setter")}


def _need(record: Record, table: str, key: str) -> dict[str, Any]:
    need = {each: record.values[each] for each in _WORK[table] if each in record.values}
    amount = record.values.get("crew_size") if key in ("crew", "crew_size") else None
    if key == "setter":
        need["during"], mark = "setup", record.values[key]
        amount = int(mark) if isinstance(mark, str) and mark.isdecimal() else None
    return need | ({"amount": amount} if is_number(amount) and amount != 1 else {})


def _resource(mark: object, key: str, usual: str) -> str:
    """The cell names it, or says that the usual one is needed."""
    return mark if isinstance(mark, str) and not (key == "setter" and mark.isdecimal()) else usual


def _usual_crew(title: str, key: str, known: Mapping[str, str]) -> str:
    kind = word_list("setters" if key == "setter" else "operators")
    for wanted in (said_in(title), kind):
        if names := [name for name in known.values() if not wanted.isdisjoint(said_in(name))]:
            return names[0]
    if key == "crew_size" and len(known) == 1:
        return next(iter(known.values()))
    return {"setter": "Setter", "tool": title}.get(key, "Operator")


def _singular(name: str) -> str:
    return name_key(name).removesuffix("s")
