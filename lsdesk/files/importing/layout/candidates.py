"""The regions that compete for each table, and the blocks that have been made of them so far."""

from collections import defaultdict
from dataclasses import dataclass, field

from lsdesk.files.importing.choices import MATRIX, Choices
from lsdesk.files.importing.layout.blocks import Block, figure
from lsdesk.files.importing.layout.by_content import Inspector, names_in
from lsdesk.files.importing.layout.helper_columns import check_helpers
from lsdesk.files.importing.layout.mapping import Columns, map_columns, missing_columns
from lsdesk.files.importing.layout.own_layout import newer_table_named
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.parsing.words import squeezed, words
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.vocabulary import read_title, said_in, table_named, word_list

_NAMED_BY = {"orders": "product", "products": "product", "machines": "machine"}
_ADDITIVE = ("downtime", "overtime", "deliveries", "tools", "bookings", "subcontractors")  # no sheet replaces another


@dataclass
class Selection:
    regions: list[Region]
    choices: Choices
    report: Report
    blocks: list[Block] = field(default_factory=list)

    def of(self, table: str) -> list[Block]:
        return [block for block in self.blocks if block.table == table]

    def columns(self, region: Region, table: str) -> Columns:
        return map_columns(table, region.sheet.name, region.titles, self.choices, forgiving=True)

    def is_matrix(self, region: Region) -> bool:
        return self.choices.table_for(region.sheet.name) == MATRIX

    def means(self, region: Region, place: int, concept: str) -> bool:
        chosen = self.choices.column_for(region.sheet.name, region.titles[place])
        return chosen == concept if chosen else concept in read_title(region.titles[place]).ranks

    def inspector(self, region: Region, columns: Columns) -> Inspector:
        return Inspector(region, columns, self.choices, self.report)

    def best(self, table: str) -> list[Region]:
        """Equally good regions are parts of one table, such as a sheet of orders for each week."""
        regions = [region for region in self.regions if region.table == table]
        chosen = [region for region in regions if self.choices.table_for(region.sheet.name)]
        rivals = [each for each in regions if not chosen or table_named(each.sheet.name)[0] == table]
        claims = {region: self._claim(region, table) for region in rivals if region not in chosen}
        if table in _ADDITIVE:
            claims = {region: claim[:1] for region, claim in claims.items()}
        best = max(claims.values(), default=())
        return [region for region in regions if region in chosen or claims.get(region) == best]

    def is_named(self, region: Region, table: str) -> bool:
        name = region.sheet.name
        return table_named(name)[0] == table or region.is_captioned or bool(self.choices.table_for(name))

    def is_used(self, region: Region) -> bool:
        return any(block.region is region for block in self.blocks)

    def add(self, region: Region, table: str, columns: Columns) -> None:
        used = names_in(self.of("routings"), _NAMED_BY[table]) if table in _NAMED_BY else ()
        if table == "routings" and not region.sheet.is_ours:
            self.inspector(region, columns).prefer_numbered_steps()
        block = Block(region, table, columns, data_rows(region, table, columns, self.report, used))
        if not region.sheet.is_ours:
            if table == "routings":
                self._find_orders_and_components(block)
            check_helpers(block, self.choices)
        self.blocks.append(block)

    def _claim(self, region: Region, table: str) -> tuple[bool, ...]:
        sheet, columns = region.sheet, self.columns(region, table)
        named, is_exact = table_named(sheet.name.partition(" [")[0])
        if table == newer_table_named(sheet.name):
            named, is_exact = table, words(sheet.name.partition(" [")[0]) == [table]
        is_whole, said = not missing_columns(table, columns), said_in(sheet.name)
        return (
            not sheet.is_hidden and word_list("aside").isdisjoint(said),
            bool(region.rows),
            table == named == "orders" and is_whole and word_list("sales").isdisjoint(said),
            named == table and is_exact,
            is_whole,
            named == table or region.is_captioned,
            "order" in columns or "step" in columns,
        )

    def _find_orders_and_components(self, block: Block) -> None:
        """Routings may be written out for each order, and an operation for each of its components."""
        region, columns = block.region, block.columns
        place = self.columns(region, "orders").get("order")
        if place is not None and self._counts_steps(block, place):
            columns["step"] = place
            text, meanings = (
                f'"{region.titles[place]}" was taken as the step.',
                {"step": "It is", "order": "It names orders"},
            )
            self.report.ask(region.question(place, text, meanings, is_open=False))
        elif place is not None and self.means(region, place, "order"):
            block.order_place = place if place == columns["product"] or place not in columns.values() else None
        parts = [
            each for each in region.titles if each not in columns.values() and self.means(region, each, "component")
        ]
        if parts:
            work = {columns[key] for key in ("machine", "group", "unit_time", "step") if key in columns}
            block.has_components, block.all_rows = True, block.rows
            block.rows = [row for row in block.rows if parts[0] not in row[1] or not work.isdisjoint(row[1])]

    def _counts_steps(self, block: Block, place: int) -> bool:
        """An "Order" of 1, 2, 3 for each product is the order of its steps."""
        title = block.region.titles[place]
        if (
            "step" in block.columns
            or place in block.columns.values()
            or squeezed(title) not in word_list("sequence_titles")
        ):
            return False
        routes = defaultdict(list)
        for _, cells in block.rows[:200]:
            routes[cells.get(block.columns["product"])].append(figure(cells.get(place, "")))
        firsts = {min(numbers) for numbers in routes.values()}
        is_free = not self.choices.column_for(block.region.sheet.name, title)
        return is_free and firsts in ({0}, {1}, {10}) and any(len(set(each)) > 1 for each in routes.values())
