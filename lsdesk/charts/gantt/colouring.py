"""What the colours of the bars stand for."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsdesk.charts.details import Detail, ShopDetails
from lsdesk.model.result import Result
from lsdesk.palette import ORDER_COLOURS

Indices = NDArray[np.intp]

GREY = len(ORDER_COLOURS)  # the shade after the series, for bars that have no value


class Colouring(StrEnum):
    ORDER = "order"
    PRODUCT = "product"
    LATENESS = "lateness"


class Shades(NamedTuple):
    of_orders: Indices
    of_bars: Indices
    key: dict[str, int]  # what the legend has to name


def shades_by(colouring: Colouring | Detail, result: Result, details: ShopDetails, order_of_bar: Indices) -> Shades:
    orders, figures, key = result.shop.orders.values(), result.figures.orders, dict[str, int]()
    match colouring:
        case Detail(is_of_order=False):
            key, bars = _numbered(details.text_at(colouring, op) for op in result.plan.operations)
            return Shades(np.full(len(orders), GREY, dtype=np.intp), bars, key)
        case Detail():
            key, shades = _numbered(details.text(colouring, order.name) for order in orders)
        case Colouring.LATENESS:
            key = {"On time": 0, "Late order": 1}
            shades = np.array([GREY if o.due is None else figures[o.name].lateness > 0 for o in orders], dtype=np.intp)
        case Colouring.PRODUCT:
            shades = _numbered(order.product.name for order in orders)[1]
        case _:
            shades = np.arange(len(orders), dtype=np.intp) % len(ORDER_COLOURS)
    return Shades(shades, shades[order_of_bar], key)


def _numbered(texts: Iterable[str]) -> tuple[dict[str, int], Indices]:
    """Alphabetically, so that a value keeps its colour from one plan to the next."""
    texts = list(texts)
    key = {text: number % len(ORDER_COLOURS) for number, text in enumerate(sorted(set(texts) - {""}))}
    return key, np.array([key.get(text, GREY) for text in texts], dtype=np.intp)
