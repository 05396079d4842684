"""Finishing the rows of routings: the order that each is for, and its step."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from lsdesk.files.importing.choices import DETAIL, Choice, look_up
from lsdesk.files.importing.folding.draft import Draft
from lsdesk.files.importing.folding.operations import fold_times
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report, listed
from lsdesk.files.importing.sources.cells import Cell, as_text
from lsdesk.files.importing.vocabulary import read_title
from lsdesk.model.routes import feeders_by_step


def complete_routings(draft: Draft, block: Block, records: list[Record]) -> list[Record]:
    report = draft.report
    if block.order_place is not None:
        _name_orders(block, records, block.order_place)
    fold_times(block, records)
    if block.has_components:
        records = _once_each(records)
    if "step" not in block.columns and "step" not in block.fixed:
        _number_steps(records)
        is_settled = look_up(draft.choices.constants, block.region.sheet.name, "step") is not None
        if not (block.is_matrix or is_settled) and any(record.values["step"] != "10" for record in records):
            _ask_if_alternatives(block, records, report)
    elif not block.region.sheet.is_ours:
        _doubt_single_step(draft, block, records)
        _part_shared_steps(draft, block, records)
        _doubt_repeated_steps(records, report)
        _doubt_order_of_steps(records, report)
    return records if block.order_place is None else _once_each(records)


def _ask_if_alternatives(block: Block, records: list[Record], report: Report) -> None:
    """A list that goes machine by machine says what each can make, and not what follows what."""
    name = block.region.sheet.name
    options = (
        option("They run in turn", Choice("constant", "", name, "step")),
        option("They are a choice of machines for one step", Choice("constant", "10", name, "step")),
    )
    changes = {
        key: sum(one.values.get(key) != other.values.get(key) for one, other in pairwise(records))
        for key in ("product", "machine")
    }
    is_open = changes["machine"] < changes["product"]
    text = "are a product's rows its steps?" if is_open else "a product's rows are its steps in order."
    report.ask(
        Question(name, f"no column gives the step{':' if is_open else ', so'} {text}", options, name, is_open=is_open)
    )


def _name_orders(block: Block, records: list[Record], place: int) -> None:
    order: Cell | None = None
    for record, (_, cells) in zip(records, block.rows, strict=True):
        if (order := cells.get(place, order)) is not None:
            record.values["order"] = as_text(order)


def _once_each(records: list[Record]) -> list[Record]:
    """An export repeats an operation for each of its components. With no step, only neighbours are the same one."""
    if records and "step" not in records[0].values:
        return records[:1] + [later for earlier, later in pairwise(records) if earlier.values != later.values]
    return list({tuple(record.values.items()): record for record in reversed(records)}.values())[::-1]


def _routes(records: list[Record]) -> Iterable[dict[str, list[Record]]]:
    """For each routing, its rows by their step."""
    routes: dict[object, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        if "step" in record.values:
            routes[record.values.get("order"), record.values.get("product")][record.values["step"]].append(record)
    return routes.values()


def _doubt_single_step(draft: Draft, block: Block, records: list[Record]) -> None:
    """One word in every row, such as "drill", may be the kind of work and no step."""
    steps = {record.values.get("step", "0") for record in records}
    if "step" in block.columns and len(steps) == 1 and not any(map(str.isdigit, step := steps.pop())):
        products = {record.values.get("product") for record in records}
        if 1 < len(products) < len(records):
            text = f'"{block.title("step")}" is "{step}" in every row. Are a product\'s rows a choice of machines?'
            draft.ask(block, "step", text, {"step": "They are a choice of machines", DETAIL: "It is not the step"})


def _part_shared_steps(draft: Draft, block: Block, records: list[Record]) -> None:
    """Rows with one step are a choice of machines, unless they name different operations."""
    is_told = not block.columns.keys().isdisjoint(("parallel_step", "serial_step"))
    place = _place_of_names(block)
    if not is_told and (place is None or "step" not in block.columns or draft.is_chosen(block, "step")):
        return
    if len({tuple(map(record.values.get, ("order", "product", "step"))) for record in records}) == len(records):
        return
    names = {
        number: str(number) if place is None else name_key(as_text(cells.get(place, "")))
        for number, cells in block.rows
    }
    are_alike, has_shared = False, False
    for steps in _routes(records):
        operations = {step: _by_name(rows, names) for step, rows in steps.items()}
        if shared := [list(each) for each in operations.values() if len(each) > 1]:
            has_shared = True
            are_alike |= any(len({name.partition(" ")[0] for name in each}) < len(each) for each in shared)
            _link(operations, in_turn="serial_step" in block.columns)
    if has_shared and not is_told:
        title = block.title("step")
        meanings = {
            "parallel_step": "They run side by side",
            "serial_step": "They run in turn",
            "step": "One of them runs",
        }
        text = f'operations with the same "{title}" ' + (
            "may be alternatives. Are they?" if are_alike else "run side by side."
        )
        draft.ask(block, "step", text, meanings, is_open=are_alike)


def _place_of_names(block: Block) -> int | None:
    spare = ((place, title) for place, title in block.region.titles.items() if place not in block.columns.values())
    named = (place for place, title in spare if read_title(title).ranks.keys() & {"step", "step_name"})
    return next((place for place in named if not block.has_figures(place)), None)


def _by_name(rows: list[Record], names: dict[int, str]) -> dict[str, list[Record]]:
    operations: dict[str, list[Record]] = defaultdict(list)
    for record in rows:
        operations[names[record.row]].append(record)
    if "" in operations and len(operations) > 1:
        operations[next(filter(None, operations))] += operations.pop("")  # an alternative, written without its name
    return operations


def _link(operations: dict[str, dict[str, list[Record]]], *, in_turn: bool) -> None:
    """Step 10 becomes 10.1 and 10.2, and each step is told which ones it follows."""
    before: list[str] = []
    for step in feeders_by_step([{"step": step} for step in operations]):
        parts = list(operations[step].values())
        renamed = [step] if len(parts) == 1 else [f"{step}.{number}" for number in range(1, len(parts) + 1)]
        for index, (name, rows) in enumerate(zip(renamed, parts, strict=True)):
            for record in rows:
                record.values["step"] = name
                record.values.setdefault("after", (renamed[index - 1],) if in_turn and index else tuple(before))
        before = renamed[-1:] if in_turn else renamed


def add_setups(routings: list[Record], setups: list[Record]) -> None:
    """Each of `setups` is for the rows with its product, its machine or both, unless they have a setup time."""
    keys = [key for key in ("product", "machine") if setups and key in setups[0].values]

    def subject(record: Record) -> tuple[str, ...]:
        return tuple(name_key(record.values.get(key, "")) for key in keys)

    by_subject = {subject(setup): setup for setup in setups if "setup_time" in setup.values}
    for record in routings if keys else ():
        if "setup_time" not in record.values and (setup := by_subject.get(subject(record))):
            record.values["setup_time"] = setup.values["setup_time"]
            record.headings = {**(record.headings or {}), "setup_time": setup.address("setup_time")}
            if setup.faults and "setup_time" in setup.faults:
                record.faults = {**(record.faults or {}), "setup_time": setup.faults["setup_time"]}


def _number_steps(records: list[Record]) -> None:
    counts: Counter[object] = Counter()
    for record in records:
        counts[route := (record.values.get("order"), name_key(record.values.get("product", "")))] += 10
        record.values["step"] = str(counts[route])


def _doubt_repeated_steps(records: list[Record], report: Report) -> None:
    """A word such as "Turning" that comes again later in a routing is more likely a second visit."""
    seen, last, doubtful = set(), None, []
    for record in records:
        step = ((record.values.get("order"), record.values.get("product")), record.values.get("step", "0"))
        if step in seen and last and step != last and step[0] == last[0] and not any(map(str.isdigit, step[1])):
            doubtful.append(str(record.row))
        seen.add(last := step)
    if doubtful:
        message = f"a step comes again in row {listed(doubtful)} and counts as an alternative. Number the steps if not."
        report.note(records[0].sheet.name, message)


def _doubt_order_of_steps(records: list[Record], report: Report) -> None:
    """Steps such as "Op 20" or "10A" are no numbers, and so run in row order."""
    steps = {record.values.get("step", "") for record in records}
    numbers = {step: int(match[1]) for step in steps if (match := re.fullmatch(r"[^\d.]*(\d{1,6})\D*", step))}
    worded = {step for step in numbers if not step.isdigit()}
    products = {record.values.get("product") for record in records if record.values.get("step") in worded}
    for first, second in pairwise(record.values for record in records if record.values.get("product") in products):
        earlier, later = first.get("step"), second.get("step")
        if first.get("product") == second.get("product") and numbers.get(earlier, 0) > numbers.get(later, math.inf):
            message = f'"{earlier}" runs before "{later}", as the rows do. Sort the rows if that is not meant.'
            report.note(records[0].sheet.name, message)
            return
