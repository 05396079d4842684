"""Deciding which regions make up the problem."""

from collections.abc import Iterator
from dataclasses import replace

from lsdesk.files.importing.choices import MATRIX, SKIP, Choices
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import TELLING, Columns, columns_of, map_columns, missing_columns
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.layout.stated_units import caption_units, unit_columns
from lsdesk.files.importing.parsing.words import name_key, squeezed, words
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import table_named, word_list


def select_blocks(regions: list[Region], choices: Choices, report: Report, *, needs_routings: bool) -> list[Block]:
    selection = _Selection([each for each in regions if each.table not in ("settings", SKIP)], choices, report)
    blocks = selection.blocks(needs_routings)
    for block in blocks:
        block.unit_columns, block.caption_units = unit_columns(block, choices), caption_units(block)
    return blocks


class _Selection:
    def __init__(self, regions: list[Region], choices: Choices, report: Report) -> None:
        self._regions, self._choices, self._report = regions, choices, report
        self._blocks: list[Block] = []

    def blocks(self, needs_routings: bool) -> list[Block]:
        for table in TELLING:
            for region in self._best(table):
                if not missing_columns(table, self._columns(region, table)) and not self._is_matrix(region):
                    self._add(region, table)
        self._add_untitled_machines()
        self._add_matrices(needs_routings)
        for table in TELLING:
            for region in self._best(table):
                if all(block.region is not region for block in self._blocks):
                    self._refuse(region, table)
        for table in ("orders", "products"):
            if not self._of(table):
                self._blocks += self._asides(table)
        return self._blocks

    def _of(self, table: str) -> list[Block]:
        return [block for block in self._blocks if block.table == table]

    def _columns(self, region: Region, table: str) -> Columns:
        return map_columns(table, region.sheet.name, region.titles, self._choices, forgiving=True)

    def _is_matrix(self, region: Region) -> bool:
        return self._choices.table_for(region.sheet.name) == MATRIX

    def _best(self, table: str) -> list[Region]:
        """Equally good regions are parts of one table, such as a sheet of orders for each week."""
        claims = {region: self._claim(region, table) for region in self._regions if region.table == table}
        best = max(claims.values(), default=())
        return [region for region, claim in claims.items() if claim == best or claim[0]]

    def _claim(self, region: Region, table: str) -> tuple[bool, ...]:
        sheet, columns = region.sheet, self._columns(region, table)
        named, is_exact = table_named(sheet.name.partition(" [")[0])
        is_chosen = self._choices.table_for(sheet.name) is not None
        return (
            is_chosen,
            not sheet.is_hidden and word_list("stale").isdisjoint(map(squeezed, words(sheet.name))),
            bool(region.rows),
            named == table and is_exact,
            not missing_columns(table, columns),
            named == table or region.is_captioned,
            "order" in columns or "step" in columns,
        )

    def _add(self, region: Region, table: str) -> None:
        columns = self._columns(region, table)
        is_named = table_named(region.sheet.name)[0] == table or self._choices.table_for(region.sheet.name)
        if table != "products" or len(columns) > 1 or is_named:
            block = Block(region, table, columns, data_rows(region, table, columns, self._report))
            if table == "routings" and (place := self._columns(region, "orders").get("order")) != columns["product"]:
                block.order_place = place
            self._blocks.append(block)

    def _add_untitled_machines(self) -> None:
        """A plain list of names on a sheet called Machines, under any title or none."""
        used = {
            name_key(as_text(cell))
            for block in self._of("routings")
            for _, cells in block.rows
            if (cell := cells.get(block.columns["machine"])) is not None
        }
        for region in [] if self._of("machines") else self._best("machines"):
            place = min(region.titles)
            rows = [*region.above, (region.title_row, region.sheet.rows[region.title_row]), *region.rows]
            if name_key(region.titles[place]) in used or any(
                name_key(str(c.get(place))) in used for _, c in region.above
            ):
                region.rows, region.above, region.titles, region.title_row = rows, [], {}, 0
            columns = {"machine": place}
            self._blocks.append(
                Block(region, "machines", columns, data_rows(region, "machines", columns, self._report))
            )

    def _add_matrices(self, needs_routings: bool) -> None:
        for region in self._regions:
            is_named = "changeovers" in (region.table, table_named(region.sheet.name)[0])
            if is_named and not self._of("changeovers") and matrix.is_square(region):
                self._blocks += matrix.changeover_blocks(region, self._report)
        machines = [
            as_text(cells[place])
            for block in self._of("machines")
            for _, cells in block.rows
            for key in ("machine", "group")
            if (place := block.columns.get(key, -1)) in cells
        ]
        candidates = [region for region in self._regions if self._is_matrix(region)]
        if not candidates and needs_routings and not self._of("routings"):
            candidates = self._likely_matrices()
        for region in candidates:
            if blocks := matrix.routing_blocks(region, machines, self._choices, self._report):
                self._blocks += blocks
                return

    def _likely_matrices(self) -> list[Region]:
        named = self._best("routings")
        if any(self._columns(region, "routings").keys() & {"step", "machine"} for region in named):
            return []  # routings with a column missing, which is said instead
        others = [
            region
            for table in ("products", "orders")
            for region in self._best(table)
            if "machine" not in self._columns(region, "routings")
        ]
        return named + others

    def _refuse(self, region: Region, table: str) -> None:
        missing = missing_columns(table, self._columns(region, table))
        if not region.rows or (table not in ("orders", "routings") and not self._choices.table_for(region.sheet.name)):
            return
        for key in missing:
            self._report.refuse(
                region.sheet.name,
                f"no column gives the {columns_of(table)[key].title.lower()}. Its titles are "
                f"{quoted(list(region.titles.values()))}.",
                f'Rename one, or name it with --column "TITLE={key}".',
            )

    def _asides(self, table: str) -> Iterator[Block]:
        """Quantities or stock on a sheet that is mainly something else."""
        hosts = {block.region: block for block in reversed(self._blocks) if "product" in block.columns}
        for region, host in sorted(hosts.items(), key=lambda item: item[1].table == "routings"):
            columns = self._columns(region, table) | {"product": host.columns["product"]}
            taken = {place for block in self._blocks if block.region is region for place in block.columns.values()}
            columns = {key: place for key, place in columns.items() if key == "product" or place not in taken}
            if host.table == "products":
                columns.pop("weight", None)  # of a product, it is kilograms
            if "quantity" in columns if table == "orders" else len(columns) > 1:
                rows = data_rows(region, table, columns, self._report) if host.fixed else host.rows
                yield replace(host, table=table, columns=columns, rows=rows, fixed={}, is_aside=True)
                return
