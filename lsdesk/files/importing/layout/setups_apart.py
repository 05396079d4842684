"""Setup times that stand apart from the routings: by machine, by product, in a matrix or a row of one."""

from collections.abc import Iterator
from dataclasses import replace

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.matrix import is_square, routing_blocks
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell
from lsdesk.files.importing.vocabulary import read_title

_LISTS = {"machines": "machine", "products": "product"}


def is_about_setups(region: Region) -> bool:
    captions = [next(iter(cells.values())) for _, cells in region.above[-1:]]
    return any(map(_names_setup, (region.sheet.name, *captions)))


def setup_blocks(
    blocks: list[Block], regions: list[Region], machines: set[str], choices: Choices, report: Report
) -> Iterator[Block]:
    """For routings that have no setup times of their own. The more general come last."""
    routings = [block for block in blocks if block.table == "routings"]
    if not routings or any("setup_time" in block.columns or block.region.sheet.is_ours for block in routings):
        return
    used = {block.region for block in blocks}
    for region in regions:
        if region not in used and is_about_setups(region) and not is_square(region):
            report.note(region.sheet.name, "read as the setup time of each product on each machine.")
            for block in routing_blocks(region, machines, choices, Report()):
                columns = {"product": block.columns["product"], "setup_time": block.columns["unit_time"]}
                yield replace(block, columns=columns, fixed={"machine": block.fixed["machine"]}, is_supplement=True)
    yield from _from_matrix_row(routings, blocks, report)
    for block in blocks:
        region, key = block.region, _LISTS.get(block.table)
        place = map_columns("routings", region.sheet.name, region.titles, choices).get("setup_time")
        if key and place is not None:
            columns = {key: block.columns[key], "setup_time": place}
            report.note(region.sheet.name, f'"{region.titles[place]}" was applied to each step of its {key}.')
            yield Block(region, "routings", columns, block.rows, is_supplement=True)


def _from_matrix_row(routings: list[Block], blocks: list[Block], report: Report) -> Iterator[Block]:
    """Takes the row away from the products."""
    for block in routings:
        if block.is_matrix and "machine" in block.fixed:
            name = block.columns["product"]
            for row in [row for row in block.rows if _names_setup(row[1].get(name))][:1]:
                columns, fixed = {"setup_time": block.columns["unit_time"]}, {"machine": block.fixed["machine"]}
                report.note(block.region.sheet.name, f"row {row[0]} was read as each machine's setup time.")
                yield Block(block.region, "routings", columns, [row], fixed, is_supplement=True)
    hosts = {block.region for block in routings if block.is_matrix}
    for block in blocks:
        if block.region in hosts and (name := block.columns.get("product", -1)) >= 0:
            block.rows = [row for row in block.rows if not _names_setup(row[1].get(name))]


def _names_setup(cell: Cell | None) -> bool:
    return isinstance(cell, str) and len(cell) > 4 and read_title(cell).ranks.get("setup_time", 1) < 1
