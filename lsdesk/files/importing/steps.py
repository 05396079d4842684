"""Finishing the rows of routings: their machines, their steps, and times that are given for many pieces."""

import math
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise

from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report, listed
from lsdesk.files.importing.vocabulary import is_among, read_title


def complete_routings(block: Block, records: list[Record], report: Report) -> list[Record]:
    for record in records if block.columns.keys() & {"group", "base_quantity"} else ():
        values = record.values
        if "machine" not in values and "group" in values:
            values["machine"] = values["group"]
        count = values.pop("base_quantity", 1)
        if not isinstance(count, int | float) or count < 1e-6:
            report.refuse(record.address("base_quantity"), f'"{count}" is not a base quantity. Type a number above 0.')
        elif isinstance(values.get("unit_time"), int | float) and abs(values["unit_time"]) < 1e15:
            values["unit_time"] = float(Fraction(repr(values["unit_time"])) / Fraction(repr(count)))
    if not block.fixed:
        _doubt_time_per_piece(block, report)
    if "step" not in block.columns and "step" not in block.fixed:
        _number_steps(block, records)
        if not block.is_matrix:
            report.note(
                block.region.sheet.name, "no column gives the step, so a product's rows are its steps in order."
            )
    elif not block.region.sheet.is_ours:
        _doubt_repeated_steps(records, report)
        _doubt_order_of_steps(records, report)
    if block.order_place is None:
        return records
    return list({tuple(record.values.items()): record for record in reversed(records)}.values())[::-1]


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


def _doubt_time_per_piece(block: Block, report: Report) -> None:
    """Beside a quantity or a lot size, a "Run time" may as well be for all of the pieces."""
    title = block.title("unit_time")
    ranks = read_title(title).ranks
    is_vague = ranks["unit_time"] >= 1 if "unit_time" in ranks else "time" in ranks
    amounts = [
        each
        for each in block.region.titles.values()
        if is_among(each, "cavity_titles") or (is_vague and "quantity" in read_title(each).ranks)
    ]
    if amounts and "/" not in title and "base_quantity" not in block.columns:
        message = (
            f'"{title}" was taken as the time for one piece. If it is for "{amounts[0]}", read that as Base quantity.'
        )
        report.note(block.heading("unit_time"), message)


def _number_steps(block: Block, records: list[Record]) -> None:
    counts: Counter[object] = Counter()
    order = None
    for record, (_, cells) in zip(records, block.rows, strict=True):
        order = cells.get(-1 if block.order_place is None else block.order_place, order)
        counts[route := (order, name_key(record.values.get("product", "")))] += 10
        record.values["step"] = str(counts[route])


def _doubt_repeated_steps(records: list[Record], report: Report) -> None:
    """A word such as "Turning" that comes again later in a routing is more likely a second visit."""
    seen, last, doubtful = set(), None, []
    for record in records:
        step = (record.values.get("product"), record.values.get("step", "0"))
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
