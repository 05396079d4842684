"""The times of a routing row: for a base quantity, for a batch, at a subcontractor, and with a wait after it."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from lsdesk.files.importing.folding.draft import is_number
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.records import Record

_IN_PLACE_OF_A_UNIT_TIME = frozenset(["sublot_time", "subcontract_time", "order_time", "wait_time"])


def fold_times(block: Block, records: list[Record]) -> None:
    if block.region.sheet.is_ours or not (block.helpers or "sublot_time" in block.columns):
        return
    for record in records:
        values = record.values
        if "machine" not in values and "group" in values:
            values["machine"] = values["group"]
        if not _IN_PLACE_OF_A_UNIT_TIME.isdisjoint(values):
            values.setdefault("unit_time", 0)
        if values.get("fixed_flag") is True:
            add(values, "sublot_time", values.get("unit_time"))
            values["unit_time"] = 0 if is_number(values.get("unit_time")) else values.get("unit_time")
        if is_number(count := values.get("base_quantity", 0)) and count < 0:
            message = f'"{count}" is not a base quantity. Type a number above 0.'
            record.faults = (record.faults or {}) | {"base_quantity": message}
        divide(values, "unit_time", count)
        add(values, "sublot_time", values.get("subcontract_time"))
        add(values, "transfer_time", values.get("wait_time"))
        for key in ("unit_time", "sublot_time", "order_time"):
            divide(values, key, values.get("efficiency"))


def add(values: dict[str, Any], key: str, amount: object) -> None:
    """Leaves a cell that could not be read as it is, to be named."""
    if amount and is_number(amount) and is_number(values.get(key, 0)):
        values[key] = values.get(key, 0) + amount


def divide(values: dict[str, Any], key: str, by: object) -> None:
    """ERP systems write 0 where there is nothing to divide by."""
    if is_number(by) and 1e-6 <= by < 1e15 and is_number(value := values.get(key)) and abs(value) < 1e15:
        values[key] = _quotient(value, by)


@lru_cache(maxsize=65536)
def _quotient(number: float, by: float) -> float:
    """Exact, so that 0.3 for 3 is 0.1."""
    (above, below), (top, bottom) = (Decimal(repr(each)).as_integer_ratio() for each in (number, by))
    return above * bottom / (below * top)
