"""Finding the sheet that tells which product a routing or a bill is for, where it goes by a number of its own."""

from collections.abc import Iterator
from itertools import permutations

from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.by_content import names_in, names_under
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.vocabulary import read_title

_WIDEST = 80


def find_links(blocks: list[Block], regions: list[Region], choices: Choices) -> Iterator[Question]:
    """The first option of each looks the product up."""
    ordered = names_in((block for block in blocks if block.table == "orders"), "product")
    for block in blocks:
        if block.table not in ("routings", "components") or block.fixed or "product" not in block.columns:
            continue
        sheet, title = block.region.sheet.name, block.title("product")
        if block.region.sheet.is_ours or choices.column_for(sheet, title) or _is_plainly_a_product(title):
            continue
        keys = names_in([block], "product")
        if keys.isdisjoint(ordered) and (link := next(_links(keys, ordered, regions, blocks, block), None)):
            other, key, product = link
            looked_up = (
                Choice("lookup", f"{other}!{key}", sheet, title),
                Choice("column", "product", sheet, f"{other}.{product}"),
            )
            options = (
                option("Look it up", *looked_up),
                option("It is the product", Choice("column", "product", sheet, title)),
            )
            text = f'the product of each "{title}" was looked up in {other}.'
            yield Question(block.heading("product"), text, options, sheet, title, is_open=False)


def _is_plainly_a_product(title: str) -> bool:
    return read_title(title).ranks.get("product", 2) < 2


def _links(
    keys: set[str], ordered: set[str], regions: list[Region], blocks: list[Block], block: Block
) -> Iterator[tuple[str, str, str]]:
    """A sheet, its column with most of `keys`, and its column with most of what is `ordered`."""
    lists = {each.region for each in blocks if each.table in ("orders", "routings")} | {block.region}
    for region in (each for each in regions if each not in lists and len(each.titles) <= _WIDEST):
        names = {title: names_under(region.rows, place) for place, title in region.titles.items()}
        for key, product in permutations(names, 2):
            if _mostly(keys, names[key]) and _mostly(ordered, names[product]):
                yield region.sheet.name, key, product


def _mostly(wanted: set[str], found: set[str]) -> bool:
    return 2 * len(wanted & found) > min(len(wanted), len(found))
