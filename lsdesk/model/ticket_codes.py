"""The text in a travel ticket's QR code: making it, reading it, and finding the work that it names.

A scanner types the text as key presses, which another keyboard layout garbles. So it is written in modhex:
a hexadecimal whose sixteen letters lie on the same keys in nearly all Latin layouts.
"""

import json
import zlib
from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.sublots import Sublot, sublots_of
from lsdesk.model.wording import format_number

_PREFIX, _JSON_PREFIX = "TKT", '{"order":'  # earlier releases printed JSON
_HEX, _MODHEX = "0123456789abcdef", "CBDEFGHIJKLNRTUV"
_TO_MODHEX, _TO_HEX = str.maketrans(_HEX, _MODHEX), str.maketrans(_MODHEX, _HEX)
_FROM_CYRILLIC = str.maketrans("СИВУАПРШОЛДТКЕГМİ", _MODHEX + "I")  # the same keys, and the Turkish capital i
_SEPARATOR = b"\xff"  # no UTF-8 text holds it


class TicketCode(NamedTuple):
    order: str
    step: str  # the first on the ticket
    sublot: int
    quantity: float
    behind: float | None = None  # see `units_behind`; the codes of earlier releases lack it


def code_of(sublot: Sublot, plan: Plan) -> TicketCode:
    first = sublot.operations[0]
    return TicketCode(*first.key, round(first.quantity, 6), round(units_behind(plan, first), 6))


def units_behind(plan: Plan, operation: Operation) -> float:
    """The units in the later sublots of its step. Reported work renumbers sublots from the front, and leaves this."""
    return sum(op.quantity for op in plan.by_step[operation[:2]][operation.sublot :])


def write_code(code: TicketCode) -> str:
    numbers = (format_number(number, 6) for number in (code.sublot, code.quantity, code.behind or 0))
    data = _SEPARATOR.join(text.encode(errors="surrogatepass") for text in (code.order, code.step, *numbers))
    return _PREFIX + (data + _checksum(data)).hex().translate(_TO_MODHEX)


def read_code(text: str) -> TicketCode | None:
    """None for any other text, and for a code of which a key press was lost."""
    try:
        return _read_json(text) if text.lstrip().startswith("{") else _read_modhex(_latin(text))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return None


def may_be_code(typed: str) -> bool:
    """Whether a code can begin with what has been typed so far."""
    letters = _latin(typed)
    is_modhex = _PREFIX.startswith(letters[: len(_PREFIX)]) and set(letters) <= set(_MODHEX)
    return is_modhex or _JSON_PREFIX.startswith(typed[: len(_JSON_PREFIX)])


def operations_of(code: TicketCode, shop: Shop, plan: Plan) -> list[Operation]:
    """The plan's work on that ticket, in route order. Its size differs from the code's if the ticket is out of date."""
    order = shop.orders.get(code.order)
    if order is None or not order.need or code.step not in order.product.steps:
        return []
    if not order.left:
        key = code.order, code.step, code.sublot
        routes = (sublot.operations for sublot in sublots_of(shop, plan) if sublot.order is order)
        return next((list(ops) for ops in routes if any(op.key == key for op in ops)), [])
    route = list(order.product.steps)
    steps = [plan.by_step[order.name, step] for step in route[route.index(code.step) :] if step in order.steps]
    low = _guess_behind(code, plan, steps) if code.behind is None else code.behind
    if low is None:
        return []
    spans = ((op, units_behind(plan, op)) for ops in steps for op in ops)
    return [op for op, at in spans if min(at + op.quantity, low + code.quantity) - max(at, low) > SIZE_TOLERANCE]


def _guess_behind(code: TicketCode, plan: Plan, steps: Sequence[Sequence[Operation]]) -> float | None:
    """From the last step that still has a sublot of this number and size: it is the last to be renumbered."""
    alike = (op for ops in reversed(steps) for op in ops if op.sublot == code.sublot)
    return next((units_behind(plan, op) for op in alike if abs(op.quantity - code.quantity) <= SIZE_TOLERANCE), None)


def _latin(text: str) -> str:
    return text.strip().upper().translate(_FROM_CYRILLIC)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)[-2:]


def _read_modhex(letters: str) -> TicketCode | None:
    if not letters.startswith(_PREFIX):
        return None
    whole = bytes.fromhex(letters.removeprefix(_PREFIX).translate(_TO_HEX))
    data, checksum = whole[:-2], whole[-2:]
    if checksum != _checksum(data):
        return None
    order, step, sublot, quantity, behind = (part.decode(errors="surrogatepass") for part in data.split(_SEPARATOR))
    return TicketCode(order, step, int(sublot), float(quantity), float(behind))


def _read_json(text: str) -> TicketCode:
    fields = json.loads(text)
    return TicketCode(str(fields["order"]), str(fields["step"]), int(fields["sublot"]), float(fields["quantity"]))
