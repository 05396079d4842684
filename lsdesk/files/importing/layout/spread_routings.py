"""Routings that are not one list: a sheet for each product, or a row with "Machine 1, Time 1, Machine 2, ..."."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block, is_dash
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.report import Report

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
