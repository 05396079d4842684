"""Deciding which regions make up the problem."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from lsdesk.files.importing.choices import MATRIX, SKIP, Choices
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.by_content import Inspector, drop_false_titles, names_in
from lsdesk.files.importing.layout.mapping import TELLING, Columns, columns_of, map_columns, missing_columns
from lsdesk.files.importing.layout.qualifiers import fold_qualifiers
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.layout.setups_apart import is_about_setups, setup_blocks
from lsdesk.files.importing.layout.spread_routings import numbered_step_blocks, product_sheet_blocks
from lsdesk.files.importing.layout.stated_units import caption_units, unit_columns
from lsdesk.files.importing.parsing.words import squeezed, words
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.vocabulary import read_title, table_named, word_list
from lsdesk.model.tables import TABLES

_NAMED_BY = {"orders": "product", "products": "product", "machines": "machine"}
_PER_PERIOD = re.compile(r"(/|\b(per|pro|je|par|por) )\s*[^\W\d]|%", re.IGNORECASE)


def select_blocks(regions: list[Region], choices: Choices, report: Report, *, needs_routings: bool) -> list[Block]:
    selection = _Selection([each for each in regions if each.table not in ("settings", SKIP)], choices, report)
    blocks = selection.blocks(needs_routings)
    used = {block.region for block in blocks}
    notes = [
        row
        for each in regions
        if each.table is None and each not in used
        for row in islice(each.sheet.rows.items(), 50)
    ]
    has_settings = any(region.table == "settings" for region in regions)
    for block in blocks:
        block.unit_columns = unit_columns(block, choices)
        block.caption_units = caption_units(block, [] if has_settings else [row for row in notes if len(row[1]) == 1])
        if not block.region.sheet.is_ours and not block.fixed:
            taken = {place for other in blocks if other.region is block.region for place in other.columns.values()}
            fold_qualifiers(block, taken, choices, report)
    return blocks


class _Selection:
    def __init__(self, regions: list[Region], choices: Choices, report: Report) -> None:
        self._regions, self._choices, self._report = regions, choices, report
        self._blocks: list[Block] = []

    def blocks(self, needs_routings: bool) -> list[Block]:
        for table in TELLING:
            for region in self._best(table):
                columns = self._columns(region, table)
                if not missing_columns(table, columns) and not self._is_matrix(region):
                    self._add(region, table, columns)
        if needs_routings and not self._of("routings"):
            self._add_routings_by_content()
            self._claim_near_misses("routings", "product", "step", "machine")
        self._cross_check()
        self._add_changeover_matrix()
        self._add_other_routings(needs_routings)
        for table in ("orders", "products"):
            if not self._of(table):
                self._blocks += self._asides(table)
        if needs_routings:
            self._claim_near_misses("routings", "step", "unit_time")
            self._claim_near_misses("orders", "order", "product")
        for table in TELLING:
            for region in self._best(table):
                if all(block.region is not region for block in self._blocks):
                    self._refuse(region, table)
        for block in self._of("orders"):
            if table_named(block.region.sheet.name)[0] != "orders":
                is_shared = sum(other.region is block.region for other in self._blocks) > 1
                self._inspector(block.region, block.columns).drop_false_order_names(lists_products=is_shared)
        machines = names_in(self._of("machines"), "machine", "group")
        return [*self._blocks, *setup_blocks(self._blocks, self._regions, machines, self._choices, self._report)]

    def _of(self, table: str) -> list[Block]:
        return [block for block in self._blocks if block.table == table]

    def _columns(self, region: Region, table: str) -> Columns:
        return map_columns(table, region.sheet.name, region.titles, self._choices, forgiving=True)

    def _is_matrix(self, region: Region) -> bool:
        return self._choices.table_for(region.sheet.name) == MATRIX

    def _best(self, table: str) -> list[Region]:
        """Equally good regions are parts of one table, such as a sheet of orders for each week."""
        regions = [region for region in self._regions if region.table == table]
        chosen = [region for region in regions if self._choices.table_for(region.sheet.name)]
        rivals = [each for each in regions if not chosen or table_named(each.sheet.name)[0] == table]
        claims = {region: self._claim(region, table) for region in rivals if region not in chosen}
        best = max(claims.values(), default=())
        return [region for region in regions if region in chosen or claims.get(region) == best]

    def _claim(self, region: Region, table: str) -> tuple[bool, ...]:
        sheet, columns = region.sheet, self._columns(region, table)
        named, is_exact = table_named(sheet.name.partition(" [")[0])
        if TABLES[table].format > 1:
            named, is_exact = table, words(sheet.name.partition(" [")[0]) == [table]
        return (
            not sheet.is_hidden and word_list("aside").isdisjoint(map(squeezed, words(sheet.name))),
            bool(region.rows),
            named == table and is_exact,
            not missing_columns(table, columns),
            named == table or region.is_captioned,
            "order" in columns or "step" in columns,
        )

    def _inspector(self, region: Region, columns: Columns) -> Inspector:
        return Inspector(region, columns, self._choices, self._report)

    def _add(self, region: Region, table: str, columns: Columns) -> None:
        if table == "routings" and not region.sheet.is_ours:
            self._inspector(region, columns).prefer_numbered_steps()
        is_named = table_named(region.sheet.name)[0] == table or self._choices.table_for(region.sheet.name)
        if table != "products" or len(columns) > 1 or is_named:
            used = names_in(self._of("routings"), _NAMED_BY[table]) if table in _NAMED_BY else ()
            block = Block(region, table, columns, data_rows(region, table, columns, self._report, used))
            if table == "routings" and (place := self._columns(region, "orders").get("order")) != columns["product"]:
                block.order_place = place
            self._blocks.append(block)

    def _add_routings_by_content(self) -> None:
        """Routings in which the title of the products or of the machines is not known."""
        for region in self._regions:
            columns, others = (
                self._columns(region, "routings"),
                [each for each in self._blocks if each.region is not region],
            )
            missing, inspector = missing_columns("routings", columns), self._inspector(region, columns)
            if self._is_matrix(region) or not columns.keys() & {"machine", "step"}:
                continue
            if missing == ["product"]:
                orders = [self._inspector(each.region, each.columns) for each in others if each.table == "orders"]
                known = (names_in(others, "product"), *(each.spare_names() for each in orders))
                is_whole = any(inspector.follow_names("product", names) for names in known)
            else:
                used = names_in(others, "machine", "group")
                is_whole = missing == ["machine"] and (
                    inspector.follow_names("machine", used) or inspector.find_machine()
                )
            if is_whole:
                self._blocks, region.table = others, "routings"
                self._add(region, "routings", columns)
                return

    def _claim_near_misses(self, table: str, *keys: str) -> None:
        """A sheet with most of a table's titles is meant as that table, so that what it lacks is named."""
        used = {block.region for block in self._blocks}
        for region in [] if self._of(table) or self._best(table) else self._regions:
            if (
                region.table in (None, "products")
                and region not in used
                and self._columns(region, table).keys() >= set(keys)
            ):
                region.table = table

    def _cross_check(self) -> None:
        machines, products = (names_in(self._of("routings"), key) for key in ("machine", "product"))
        for region in [] if self._of("machines") else self._best("machines"):
            columns = {"machine": min(region.titles)}
            drop_false_titles(region, machines)
            self._add(region, "machines", columns)
        for block in [each for each in self._blocks if not each.region.sheet.is_ours]:
            inspector = self._inspector(block.region, block.columns)
            inspector.drop_vague_columns()
            inspector.drop_false_friends(TABLES[block.table])
            if block.table == "machines":
                inspector.follow_names("machine", machines)
                inspector.prefer_work_centres(machines)
                self._drop_false_limits(block)
            elif block.table in ("orders", "products"):
                inspector.follow_names("product", products)

    def _drop_false_limits(self, block: Block) -> None:
        columns = block.columns
        if (
            "calendar" in columns
            and not self._of("shifts")
            and read_title(block.title("calendar")).ranks.get("calendar", 0) >= 1
        ):
            del columns["calendar"]  # "Shifts" with no shifts to refer to is their number
        if "capacity" in columns and _PER_PERIOD.search(block.title("capacity")):
            del columns["capacity"]  # hours a day are no limit for the whole plan

    def _add_changeover_matrix(self) -> None:
        for region in self._regions:
            is_named = "changeovers" in (region.table, table_named(region.sheet.name)[0])
            if is_named and not self._of("changeovers") and matrix.is_square(region):
                self._blocks += matrix.changeover_blocks(region, self._report)

    def _add_other_routings(self, needs_routings: bool) -> None:
        candidates = [region for region in self._regions if self._is_matrix(region)]
        if not candidates and (self._of("routings") or not needs_routings):
            return
        machines = names_in(self._of("machines"), "machine", "group")
        products = names_in([*self._of("orders"), *self._of("products")], "product")
        if not candidates:
            self._blocks += product_sheet_blocks(self._regions, products, self._choices, self._report)
        for region in candidates or ([] if self._of("routings") else self._likely_matrices(products)):
            if numbered := numbered_step_blocks(region, self._choices, self._report):
                self._blocks += numbered
            elif matrix.has_products_on_top(region, products):
                self._blocks += matrix.turned_routing_blocks(region, products, self._report)
            else:
                self._blocks += matrix.routing_blocks(region, machines, self._choices, self._report)
            if self._of("routings") and not candidates:
                break
        hosts = {block.region for block in self._of("routings")}
        self._blocks = [block for block in self._blocks if block.table != "machines" or block.region not in hosts]

    def _likely_matrices(self, products: set[str]) -> list[Region]:
        if turned := [region for region in self._regions if matrix.has_products_on_top(region, products)]:
            return turned
        named = self._best("routings")
        if any(self._columns(region, "routings").keys() & {"step", "machine"} for region in named):
            return []  # routings with a column missing, which is said instead
        untitled = [each for each in self._regions if not each.table and "quantity" in self._columns(each, "orders")]
        others = (*self._best("products"), *self._best("orders"), *untitled)
        likely = named + [region for region in others if "machine" not in self._columns(region, "routings")]
        return [region for region in likely if not is_about_setups(region)]

    def _refuse(self, region: Region, table: str) -> None:
        """A table that lacks a column would otherwise be missing from the plan."""
        columns = self._columns(region, table)
        titles = quoted(list(region.titles.values()))
        is_meant = table in ("orders", "routings") or len(columns) > 1 or self._choices.table_for(region.sheet.name)
        for key in missing_columns(table, columns) if region.rows and is_meant else ():
            self._report.refuse(
                region.sheet.name,
                f'no column was found for "{columns_of(table)[key].title}" among {titles}.',
                f'Rename one, name it with --column "TITLE={key}", or use --sheet "{region.sheet.name}=skip".',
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
            if ("quantity" in columns) if table == "orders" else len(columns) > 1:
                rows = data_rows(region, table, columns, self._report) if host.fixed else host.rows
                yield replace(host, table=table, columns=columns, rows=rows, fixed={}, order_place=None, is_aside=True)
                return
