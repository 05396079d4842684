"""Finding routings that are not a list under known titles."""

from lsdesk.files.importing.choices import MATRIX, SKIP
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.layout.by_content import names_in
from lsdesk.files.importing.layout.candidates import Selection
from lsdesk.files.importing.layout.mapping import missing_columns
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.layout.setups_apart import is_about_setups
from lsdesk.files.importing.layout.spread_routings import numbered_step_blocks, product_sheet_blocks, twin_matrix_blocks
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.vocabulary import table_named


def add_routings_by_content(found: Selection) -> None:
    """Routings in which the title of the products or of the machines is not known."""
    for region in found.regions:
        columns, others = (
            found.columns(region, "routings"),
            [each for each in found.blocks if each.region is not region],
        )
        missing, inspector = missing_columns("routings", columns), found.inspector(region, columns)
        if found.is_matrix(region) or not columns.keys() & {"machine", "step"}:
            continue
        if missing == ["product"]:
            orders = [found.inspector(each.region, each.columns) for each in others if each.table == "orders"]
            known = (names_in(others, "product"), *(each.spare_names() for each in orders))
            is_whole = any(inspector.follow_names("product", names) for names in known)
        else:
            used = names_in(others, "machine", "group")
            is_whole = missing == ["machine"] and (inspector.follow_names("machine", used) or inspector.find_machine())
        if is_whole:
            found.blocks, region.table = others, "routings"
            found.add(region, "routings", columns)
            return


def add_other_routings(found: Selection, needs_routings: bool) -> None:
    candidates = [region for region in found.regions if found.is_matrix(region)]
    if not candidates and (found.of("routings") or not needs_routings):
        return
    machines = names_in(found.of("machines"), "machine", "group")
    products = names_in([*found.of("orders"), *found.of("products")], "product")
    if not candidates and (twins := twin_matrix_blocks(found.regions, found.choices, found.report)):
        found.regions = [each for each in found.regions if each is not twins[0].region and not each.is_looked_up]
        found.blocks = [*(each for each in found.blocks if each.region in found.regions), *twins]
    elif not candidates:
        found.blocks += product_sheet_blocks(found.regions, products, found.choices, found.report)
    for region in candidates or ([] if found.of("routings") else _likely_matrices(found, products)):
        if numbered := numbered_step_blocks(region, found.choices, found.report):
            found.blocks += numbered
        elif matrix.has_products_on_top(region, products):
            found.blocks += matrix.turned_routing_blocks(region, products, found.report)
        elif candidates or _is_matrix_of_times(found, region, machines):
            found.blocks += matrix.routing_blocks(region, machines, found.choices, found.report)
        if found.of("routings") and not candidates:
            break
    hosts = {block.region for block in found.of("routings")}
    found.blocks = [block for block in found.blocks if block.table != "machines" or block.region not in hosts]


def _is_matrix_of_times(found: Selection, region: Region, machines: set[str]) -> bool:
    blocks = matrix.routing_blocks(region, machines, found.choices, Report())
    if blocks and matrix.is_surely_times(blocks, machines):
        return True
    ordered = names_in(found.of("orders"), "product")
    if len(blocks) > 1 and ordered & names_in(blocks, "product") and not found.choices.table_for(region.sheet.name):
        names = quoted([block.fixed["machine"][0] for block in blocks])
        text = f"nothing shows that {names} are machines, so their numbers are not read as times."
        tables = {
            region.table or SKIP: "They are not machines",
            MATRIX: "They are machines, with the time for a piece",
        }
        found.report.ask(region.sheet_question(text, tables, is_open=False))
    return False


def _likely_matrices(found: Selection, products: set[str]) -> list[Region]:
    if turned := [region for region in found.regions if matrix.has_products_on_top(region, products)]:
        return turned
    named = found.best("routings")
    if any(found.columns(region, "routings").keys() & {"step", "machine"} for region in named):
        return []  # routings with a column missing, which is said instead
    untitled = [each for each in found.regions if not each.table and "quantity" in found.columns(each, "orders")]
    untitled += [each for each in found.regions if not each.table and not table_named(each.sheet.name)[0]]
    others = (*found.best("products"), *found.best("orders"), *untitled)
    likely = named + [region for region in others if "machine" not in found.columns(region, "routings")]
    return [region for region in likely if not is_about_setups(region)]
