"""Finding the names that would be printed as empty boxes."""

from collections.abc import Iterable, Iterator

from PySide6.QtGui import QTextLayout

from lsdesk.charts.offscreen import ensure_application
from lsdesk.charts.style import font
from lsdesk.model.details import DESCRIBED, detail_columns
from lsdesk.model.headline import plan_title
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_some

_LONGEST_SHOWN = 40


def glyph_warnings(texts: Iterable[str]) -> list[str]:
    """A sentence, if no font on this computer has some of their characters."""
    ensure_application()
    unusual = [text for text in dict.fromkeys(texts) if not text.isascii()]
    missing = {each for each in set().union(*unusual) if not (each.isascii() or _has_glyph(each))}
    names = [f'"{text[:_LONGEST_SHOWN]}"' for text in unusual if not missing.isdisjoint(text)]
    if not names:
        return []
    return [
        f"No font on this computer has all characters of {format_some(names)}, so they show as boxes. "
        "Install a font for that script, or change the text."
    ]


def names_in(shop: Shop) -> Iterator[str]:
    """Those that a chart shows."""
    yield plan_title(shop)
    yield from (*shop.machines, *filter(None, (each.group for each in shop.machines.values())), *shop.resources)
    yield from (name for order in shop.orders_to_make for name in (order.name, order.product.name))


def texts_in(shop: Shop) -> Iterator[str]:
    """All of the user's own words that dispatch lists and tickets can hold."""
    yield from names_in(shop)
    yield from (step for order in shop.orders_to_make for step in order.steps)
    yield from (demand.component for demand in shop.demands)
    yield from (row["recipe"] for row in shop.problem.rows("routings") if "recipe" in row)
    for table in DESCRIBED:
        for column in detail_columns(shop.problem, table):
            yield column.title
            yield from (row[column.key] for row in shop.problem.rows(table) if column.key in row)


def _has_glyph(character: str) -> bool:
    """It is laid out as for painting, so that every font that Qt would fall back on is tried. Glyph 0 is the box."""
    layout = QTextLayout(character, font(12))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())
