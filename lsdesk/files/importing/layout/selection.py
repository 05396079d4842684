"""Deciding which regions make up the problem."""

import re
from collections.abc import Iterator
from itertools import islice

from lsdesk.files.importing.choices import MATRIX, SKIP, Choice, Choices
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.by_content import Inspector, drop_false_titles, names_in
from lsdesk.files.importing.layout.heads import head_count_blocks
from lsdesk.files.importing.layout.helper_columns import check_helpers
from lsdesk.files.importing.layout.kinds import DECLARED, is_newer
from lsdesk.files.importing.layout.mapping import TELLING, Columns, columns_of, map_columns, missing_columns
from lsdesk.files.importing.layout.own_layout import is_own_layout, newer_table_named
from lsdesk.files.importing.layout.qualifiers import fold_qualifiers
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.rows import data_rows
from lsdesk.files.importing.layout.setups_apart import is_about_setups, setup_blocks
from lsdesk.files.importing.layout.spread_routings import numbered_step_blocks, product_sheet_blocks
from lsdesk.files.importing.layout.stated_units import caption_units, unit_columns
from lsdesk.files.importing.layout.statuses import leave_out_closed
from lsdesk.files.importing.parsing.words import squeezed, words
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import is_among, is_unused, read_title, said_in, table_named, word_list

_NAMED_BY = {"orders": "product", "products": "product", "machines": "machine"}
_ADDITIVE = ("downtime", "overtime", "deliveries", "tools", "bookings", "subcontractors")  # no sheet replaces another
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
    leave_out_closed(blocks, choices, report)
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
        self._add_plain_tables()
        if needs_routings and not self._of("routings"):
            self._add_routings_by_content()
            self._claim_near_misses("routings", "product", "step", "machine")
        self._cross_check()
        self._add_changeover_matrix()
        self._add_other_routings(needs_routings)
        if needs_routings and not self._of("orders"):
            self._add_jobs()
        for table in ("components", "orders", "products"):
            if not self._of(table):
                self._blocks += self._asides(table, needs_routings)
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

    def _add_plain_tables(self) -> None:
        for table in TELLING:
            for region in self._best(table):
                columns = self._columns(region, table)
                if table == "resources" and self._add_resources(region, columns):
                    continue
                if not missing_columns(table, columns) and not self._is_matrix(region) and self._is_clear(region):
                    self._add(region, table, columns)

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
        if table in _ADDITIVE:
            claims = {region: claim[:1] for region, claim in claims.items()}
        best = max(claims.values(), default=())
        return [region for region in regions if region in chosen or claims.get(region) == best]

    def _claim(self, region: Region, table: str) -> tuple[bool, ...]:
        sheet, columns = region.sheet, self._columns(region, table)
        named, is_exact = table_named(sheet.name.partition(" [")[0])
        if table == newer_table_named(sheet.name):
            named, is_exact = table, words(sheet.name.partition(" [")[0]) == [table]
        return (
            not sheet.is_hidden and word_list("aside").isdisjoint(map(squeezed, words(sheet.name))),
            bool(region.rows),
            table != "orders"
            or (
                named == table
                and word_list("sales").isdisjoint(said_in(sheet.name))
                and not missing_columns(table, columns)
            ),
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
            if table == "routings" and not region.sheet.is_ours:
                self._find_orders_and_components(block)
            if not region.sheet.is_ours:
                check_helpers(block, self._choices)
            self._blocks.append(block)

    def _find_orders_and_components(self, block: Block) -> None:
        """Routings may be written out for each order, and an operation for each of its components."""
        region, columns = block.region, block.columns
        place = self._columns(region, "orders").get("order")
        if place is not None and self._means(region, place, "order"):
            block.order_place = place if place == columns["product"] or place not in columns.values() else None
        parts = [
            each for each in region.titles if each not in columns.values() and self._means(region, each, "component")
        ]
        if parts:
            work = {columns[key] for key in ("machine", "group", "unit_time", "step") if key in columns}
            block.has_components, block.all_rows = True, block.rows
            block.rows = [row for row in block.rows if parts[0] not in row[1] or not work.isdisjoint(row[1])]

    def _means(self, region: Region, place: int, concept: str) -> bool:
        chosen = self._choices.column_for(region.sheet.name, region.titles[place])
        return chosen == concept if chosen else concept in read_title(region.titles[place]).ranks

    def _add_resources(self, region: Region, columns: Columns) -> bool:
        """True if it has been read in another way than as a list of crews."""
        if "resource" in columns and not region.sheet.is_ours and not self._choices.table_for(region.sheet.name):
            listed = names_in([Block(region, "resources", columns, region.rows)], "resource")
            if "resources" in words(region.sheet.name) and listed & names_in(self._of("routings"), "machine"):
                region.table = "machines"
                self._add(region, "machines", self._columns(region, "machines"))
                return True
        shifts = (
            as_text(cell)
            for block in self._of("shifts")
            for key in ("shift", "calendar")
            for cell in block.cells(block.columns.get(key, -1))
        )
        heads = [] if region.sheet.is_ours else list(head_count_blocks(region, shifts, self._choices, self._report))
        self._blocks += heads
        return bool(heads)

    def _is_clear(self, region: Region) -> bool:
        """Spans of time for a machine may as well be when it works as when it does not."""
        name = region.sheet.name
        is_named = table_named(name)[0] == region.table or region.is_captioned or self._choices.table_for(name)
        if region.table != "downtime" or is_named:
            return True
        tables = {"downtime": "Downtime", "overtime": "Overtime", "shifts": "Working hours", SKIP: "Do not use it"}
        self._report.ask(region.sheet_question("what are the times on this sheet?", tables))
        return False

    def _add_jobs(self) -> None:
        """Orders with no quantity, where they have no other column of numbers that could be one."""
        for region in self._best("orders") or [each for each in self._regions if each.table in (None, "products")]:
            columns = self._columns(region, "orders")
            if "order" not in columns or not self._means(region, columns["order"], "order"):
                continue
            probe = Block(region, "orders", columns, region.rows)
            spare = (
                place
                for place, title in region.titles.items()
                if place not in columns.values() and not is_unused(title)
            )
            is_routed = names_in([probe], "product") & names_in(self._of("routings"), "product")
            undecided = (each for each in spare if not self._choices.column_for(region.sheet.name, region.titles[each]))
            if is_routed and not any(map(probe.has_figures, undecided)):
                region.table, self._blocks = "orders", [each for each in self._blocks if each.region is not region]
                self._add(region, "orders", columns)
                return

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
            inspector.drop_false_friends(DECLARED[block.table])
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
            elif candidates or self._is_matrix_of_times(region, machines):
                self._blocks += matrix.routing_blocks(region, machines, self._choices, self._report)
            if self._of("routings") and not candidates:
                break
        hosts = {block.region for block in self._of("routings")}
        self._blocks = [block for block in self._blocks if block.table != "machines" or block.region not in hosts]

    def _is_matrix_of_times(self, region: Region, machines: set[str]) -> bool:
        blocks = matrix.routing_blocks(region, machines, self._choices, Report())
        if blocks and matrix.is_surely_times(blocks, machines):
            return True
        if len(blocks) > 1 and not self._choices.table_for(region.sheet.name):
            names = quoted([block.fixed["machine"][0] for block in blocks])
            text = f"no sheet has the routings. Are {names} machines, with the time for a piece under each?"
            self._report.ask(
                region.sheet_question(text, {MATRIX: "They are machines", region.table or SKIP: "They are not"})
            )
        return False

    def _likely_matrices(self, products: set[str]) -> list[Region]:
        if turned := [region for region in self._regions if matrix.has_products_on_top(region, products)]:
            return turned
        named = self._best("routings")
        if any(self._columns(region, "routings").keys() & {"step", "machine"} for region in named):
            return []  # routings with a column missing, which is said instead
        untitled = [each for each in self._regions if not each.table and "quantity" in self._columns(each, "orders")]
        untitled += [each for each in self._regions if not each.table and not table_named(each.sheet.name)[0]]
        others = (*self._best("products"), *self._best("orders"), *untitled)
        likely = named + [region for region in others if "machine" not in self._columns(region, "routings")]
        return [region for region in likely if not is_about_setups(region)]

    def _refuse(self, region: Region, table: str) -> None:
        """A table that lacks a column would otherwise be missing from the plan."""
        columns = self._columns(region, table)
        titles = quoted(list(region.titles.values()))
        name, missing = region.sheet.name, missing_columns(table, columns) if region.rows else []
        is_own = is_own_layout(table, name, region.titles) if is_newer(table) else len(columns) > 1
        is_meant = table in ("orders", "routings") or is_own or self._choices.table_for(name)
        for key in missing:
            lack = f'no column was found for "{columns_of(table)[key].title}" among {titles}.'
            if not is_meant:
                self._report.note(name, f"it is not read as {DECLARED[table].title.lower()}: {lack}")
                break
            ways = [Choice("column", key, name, "TITLE").flag, Choice("constant", "VALUE", name, key).flag]
            self._report.refuse(name, lack, f"Name it with {ways[0]}, or give all rows one with {ways[1]}.")

    def _asides(self, table: str, needs_orders: bool) -> Iterator[Block]:
        """Quantities, stock or a bill on a sheet that is mainly something else."""
        wanted = ("routings",) if table == "components" else ("routings", "orders", "products")
        hosts = {
            each.region: each for each in reversed(self._blocks) if "product" in each.columns and each.table in wanted
        }
        found = False
        for region, host in sorted(hosts.items(), key=lambda item: item[1].table == "routings"):
            taken = {place for block in self._blocks if block.region is region for place in block.columns.values()}
            titles = {place: title for place, title in region.titles.items() if place not in taken}
            titles[host.columns["product"]] = region.titles.get(host.columns["product"], "")
            columns = map_columns(table, region.sheet.name, titles, self._choices, forgiving=True)
            columns = {key: place for key, place in columns.items() if key == "order" or place not in taken}
            columns["product"] = host.columns["product"]
            if host.table == "products":
                columns.pop("weight", None)  # of a product, it is kilograms
            if self._is_aside(host, table, columns, needs_orders) and (not found or host.order_place is not None):
                rows = data_rows(region, table, columns, self._report) if host.fixed else host.all_rows or host.rows
                aside = Block(region, table, columns, rows, is_aside=True)
                check_helpers(aside, self._choices)
                yield aside
                found = True

    def _is_aside(self, host: Block, table: str, columns: Columns, needs_orders: bool) -> bool:
        if table == "components":
            has_amounts = (
                "quantity" in columns and "per_unit" in read_title(host.region.titles[columns["quantity"]]).ranks
            )
            columns.update(
                {"step": host.columns["step"]} if "step" in host.columns and not host.all_rows[len(host.rows) :] else {}
            )
            return host.has_components and has_amounts and "component" in columns
        if table == "products":
            return len(columns) > 1
        first = as_text(host.rows[0][1].get(columns["product"], "")) if host.rows else ""
        is_job = host.order_place is not None or (host.is_matrix and is_among(re.sub(r"\d", "", first), "job_names"))
        return "quantity" in columns or (is_job and needs_orders and not self._best("orders"))
