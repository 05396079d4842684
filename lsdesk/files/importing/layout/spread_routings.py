"""Routings that are not one list: a sheet for each product, a row with "Machine 1, Time 1, ...", or two matrices."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import permutations

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block, is_dash
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.parsing.words import name_key, words
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import read_title

_MOST_REGIONS = 30
_NUMBERED = re.compile(r"(?:(?:op|step|ag)\.? ?)?(\d{1,3})\b[ .:-]*(\D+)|(\D+?)[ _#]*(\d{1,3})\b(\D*)", re.IGNORECASE)


def product_sheet_blocks(
    regions: list[Region], products: Collection[str], choices: Choices, report: Report
) -> Iterator[Block]:
    """The sheets that are named after one of `products` and list machines with times."""
    for region in regions:
        name = region.sheet.name
        columns = map_columns("routings", name, region.titles, choices, forgiving=True)
        if name_key(name) in products and {"machine", "unit_time"} <= columns.keys():
            rows = data_rows(region, "routings", columns, report)
            yield Block(region, "routings", columns, rows, {"product": (name, min(region.titles))})


def numbered_step_blocks(region: Region, choices: Choices, report: Report) -> list[Block]:
    name = region.sheet.name
    steps: dict[str, dict[int, str]] = defaultdict(dict)
    for place, title in region.titles.items():
        if match := _NUMBERED.fullmatch(title):
            steps[match[1] or match[4]][place] = match[2] or match[3] + match[5]
    mapped = {step: map_columns("routings", name, titles, choices) for step, titles in steps.items()}
    product = map_columns("orders", name, region.titles, choices).get("product")
    whole = {step: columns for step, columns in mapped.items() if {"machine", "unit_time"} <= columns.keys()}
    if product is None or not whole:
        return []
    rows = data_rows(
        region, "products", {"product": product, "on_hand": next(iter(whole.values()))["unit_time"]}, report
    )
    blocks = []
    for step, columns in whole.items():
        places = (columns["machine"], columns["unit_time"])
        filled = [row for row in rows if not all(is_dash(row[1].get(place, "-")) for place in places)]
        blocks.append(Block(region, "routings", columns | {"product": product}, filled, {"step": (step, places[0])}))
    return blocks


def twin_matrix_blocks(regions: list[Region], choices: Choices, report: Report) -> list[Block]:
    """A job shop as textbooks give it: for each job and step, one matrix has the machine and another the time."""
    free = [each for each in regions[:_MOST_REGIONS] if len(each.titles) > 2 and not choices.table_for(each.sheet.name)]
    for machines, times in permutations(free, 2):
        is_named = _is_about(machines, "machine", "group") and _is_about(times, "time", "unit_time")
        if is_named and _edges(machines) == _edges(times):
            return _paired(machines, times, report)
    return []


def _is_about(region: Region, *concepts: str) -> bool:
    said = words(f"{region.sheet.name} {region.titles.get(_names_at(region), '')}")
    return any(not read_title(form).ranks.keys().isdisjoint(concepts) for word in said for form in (word, word[:-1]))


def _names_at(region: Region) -> int:
    return min((min(cells) for _, cells in region.rows[:1]), default=0)


def _edges(region: Region) -> tuple[list[str], list[str]]:
    """The steps along the top, and the jobs down the side."""
    first = _names_at(region)
    steps = [name_key(title) for place, title in region.titles.items() if place > first]
    return steps, [name_key(as_text(cells.get(first, ""))) for _, cells in region.rows]


def _paired(machines: Region, times: Region, report: Report) -> list[Block]:
    """The machines' columns join the times on their right, as after a lookup."""
    product, steps = _names_at(times), [place for place in times.titles if place > _names_at(times)]
    sources = [place for place in machines.titles if place > _names_at(machines)]
    joined = dict(enumerate(sources, max(times.titles) + 1))
    times.titles |= {place: f"{machines.sheet.name}.{machines.titles[source]}" for place, source in joined.items()}
    times.rows = [
        (number, cells | {place: other[source] for place, source in joined.items() if source in other})
        for (number, cells), (_, other) in zip(times.rows, machines.rows, strict=True)
    ]
    machines.table, times.table, machines.is_looked_up = None, None, True
    report.note(times.sheet.name, f'read as the time of each job and step, on the machine in "{machines.sheet.name}".')
    blocks = []
    for step, (time, machine) in enumerate(zip(steps, joined, strict=True), 1):
        rows = [row for row in times.rows if not all(is_dash(row[1].get(place, "-")) for place in (time, machine))]
        columns = {"product": product, "machine": machine, "unit_time": time}
        blocks.append(Block(times, "routings", columns, rows, {"step": (str(10 * step), time)}, order_place=product))
    return blocks
