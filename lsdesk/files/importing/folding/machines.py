"""Machines as plants list them: work centres with a count, ovens with a load, and subcontractors."""

from collections import Counter, defaultdict
from dataclasses import replace

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.folding.draft import Draft, is_number
from lsdesk.files.importing.folding.operations import add
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import quoted
from lsdesk.files.importing.vocabulary import said_in, word_list

_MOST_ALIKE = 200
_FEW = 6  # a capacity up to this may count machines


def check_listed(draft: Draft) -> None:
    for block, records in draft.blocks.items():
        if block.table == "machines" and not block.region.sheet.is_ours:
            members = Counter(record.values.get("group") for record in records)
            for values in (record.values for record in records):
                if "group" in values and values["group"] == values.get("machine") and members[values["group"]] == 1:
                    del values["group"]  # a work centre of one machine, named after it
                if values.get("efficiency") == 0:
                    del values["efficiency"]  # not maintained
            if "capacity" in block.columns:
                _check_capacity(draft, block, records)
    _merge_work_centres(draft)


def _check_capacity(draft: Draft, block: Block, records: list[Record]) -> None:
    capacities = [record.values["capacity"] for record in records if "capacity" in record.values]
    if not capacities or draft.is_chosen(block, "capacity"):
        return
    if draft.time_unit not in ("s", "min") or not all(is_number(each) and each <= 24 for each in capacities):
        text = "taken as the most time that a machine may give over the whole plan."
        draft.ask(block, "capacity", text, {"capacity": "A limit for the plan", DETAIL: "No limit"}, is_open=False)
        return
    title, meanings = block.title("capacity"), {DETAIL: "Do not plan with it", "count": "The number of machines"}
    if all(each in range(_FEW + 1) for each in capacities) and max(capacities) > 1:
        draft.ask(block, "capacity", f'is "{title}" the number of machines?', meanings)
    else:
        draft.report.note(block.heading("capacity"), "skipped: it seems to be hours a day, not the whole plan's time.")
    draft.release(block, "capacity")


def _merge_work_centres(draft: Draft) -> None:
    """Beside a sheet of machines, a sheet of their work centres gives them what they lack, such as a calendar."""
    machines, named = draft.tables["machines"], _by_name(draft.tables["machines"], "group")
    kept = []
    for record in machines:
        members = [each for each in named.get(name_key(record.values.get("machine", "")), ()) if each is not record]
        if record.faults or not members or any(each.sheet.name == record.sheet.name for each in members):
            kept.append(record)
            continue
        for member in members:
            member.values |= {
                key: value for key, value in record.values.items() if key not in {*member.values, "count"}
            }
    draft.tables["machines"] = kept


def fold_kinds(draft: Draft) -> None:
    if draft.tables["machines"]:
        _add_subcontractors(draft)
        _mark_subcontractors(draft)
        _mark_ovens(draft)
        _multiply(draft)


def _by_name(machines: list[Record], *keys: str) -> dict[str, list[Record]]:
    named: dict[str, list[Record]] = defaultdict(list)
    for record in machines:
        for name in {name_key(record.values[key]) for key in keys or ("machine", "group") if key in record.values}:
            named[name].append(record)
    return named


def _routed(draft: Draft) -> dict[str, list[Record]]:
    return _by_name(draft.tables["routings"], "machine")


def _add_subcontractors(draft: Draft) -> None:
    """Those of their own sheet, and those that only the routings name."""
    machines, named = draft.tables["machines"], _by_name(draft.tables["machines"])
    for record in (each for each in draft.tables["subcontractors"] if "machine" in each.values):
        if (name := name_key(record.values["machine"])) not in named:
            machines.append(record)
            named[name] = [record]
        for machine in named[name]:
            machine.values |= {**record.values, **machine.values, "outside": True}
    if not any(any(draft.having("routings", key)) for key in ("subcontract_time", "outside")):
        return
    for record in draft.tables["routings"]:
        if _is_outside(record):
            record.values.setdefault("machine", "Subcontractor")
    for name, rows in _routed(draft).items():
        if all(map(_is_outside, rows)):
            if name not in named:
                draft.derive("machines", rows[0], {"machine": rows[0].values["machine"]}, machine="machine")
            for machine in named.get(name) or machines[-1:]:
                machine.values["outside"] = True


def _is_outside(record: Record) -> bool:
    mark = record.values.get("outside")
    is_marked = not word_list("outside").isdisjoint(said_in(mark)) if isinstance(mark, str) else mark
    return bool(is_marked or record.values.get("subcontract_time"))


def _mark_subcontractors(draft: Draft) -> None:
    outside = [each for each in draft.tables["machines"] if _is_outside(each) and "kind" not in each.values]
    if not outside:
        return
    routed = _routed(draft)
    for name, (machine, *_) in _by_name(outside).items():
        for values in (record.values for record in routed.get(name, ())):
            if not any(map(values.get, ("unit_time", "sublot_time"))) and "subcontract_time" in machine.values:
                values["unit_time"] = 0
                add(values, "sublot_time", machine.values["subcontract_time"])
    for machine in outside:
        machine.values["kind"] = "unlimited"
    names = [machine.values.get("machine", "") for machine in outside]
    draft.report.note(outside[0].sheet.name, f"taken to work on any number of sublots at once: {quoted(names)}.")


def _mark_ovens(draft: Draft) -> None:
    """A load size makes a batch machine, whether the machine or its routings give it."""
    blocks = [(block, key) for key in ("load_size", "cycle_size") for block, _ in draft.having("machines", key)]
    foreign = [block for key in ("load_size", "recipe") for block, _ in draft.having("routings", key)]
    if not (blocks or foreign):
        return
    routed, named = _routed(draft), _by_name(draft.tables["machines"])
    for block, key in blocks:
        _give_load_sizes(draft, block, key, routed)
    ovens: dict[str, Record] = {}
    for name, rows in routed.items():
        if all(row.values.get("load_size") for row in rows) and not rows[0].sheet.is_ours:
            ovens |= {each.values.get("machine", ""): each for each in named.get(name, ()) if "kind" not in each.values}
    for oven in ovens.values():
        oven.values["kind"] = "batch"
    if ovens:
        draft.report.note(next(iter(ovens.values())).sheet.name, f"taken to work in loads: {quoted(list(ovens))}.")
    has_ovens = any(machine.values.get("kind") == "batch" for machine in draft.tables["machines"])
    for block in foreign:
        if "recipe" in block.columns and not has_ovens and not draft.is_meant(block, "recipe"):
            draft.release(block, "recipe")
        for values in (record.values for record in draft.blocks[block] if not record.sheet.is_ours):
            if values.get("load_size") == 0:
                del values["load_size"]


def _give_load_sizes(draft: Draft, block: Block, key: str, routed: dict[str, list[Record]]) -> None:
    ovens = [each for each in draft.blocks[block] if is_number(each.values.get(key)) and each.values[key] > 1]
    for name, members in _by_name(ovens).items():
        sizes = {member.values["machine"]: member.values[key] for member in members if "machine" in member.values}
        for record in routed.get(name, ()):
            values = record.values
            if key == "cycle_size" and is_number(values.get("unit_time")):
                add(values, "sublot_time", values["unit_time"])
                values["unit_time"] = 0
            elif values.get("unit_time") and not values.get("sublot_time"):
                text = f"are the run times on {values['machine']} for a whole load, or for each piece in it?"
                draft.ask(block, key, text, {"cycle_size": "For a load", key: "For each piece", DETAIL: "No loads"})
            if sizes and not values.get("load_size"):
                values["load_size"] = least = min(sizes.values())
                draft.tables["routings"] += [  # a machine's own row beats its work centre's
                    replace(record, values=values | {"machine": machine, "load_size": size})
                    for machine, size in sizes.items()
                    if size > least
                ]


def _multiply(draft: Draft) -> None:
    """A row for several machines becomes their work centre."""
    if not any("count" in record.values for record in draft.tables["machines"]):
        return
    routed = _routed(draft)
    machines: list[Record] = []
    for record in draft.tables["machines"]:
        count, name = record.values.get("count", 1), record.values.get("machine")
        if is_number(count) and count not in range(1, _MOST_ALIKE + 1):
            message = f"{count:g} is not a number of machines. Type a whole number from 1 to {_MOST_ALIKE}."
            record.faults = (record.faults or {}) | {"count": message}
        elif is_number(count) and count > 1 and name:
            group = name if name_key(name) in routed else record.values.get("group", name)
            numbered = (f"{name} {number}" for number in range(1, int(count) + 1))
            machines += (replace(record, values=record.values | {"machine": each, "group": group}) for each in numbered)
            continue
        machines.append(record)
    draft.tables["machines"] = machines
