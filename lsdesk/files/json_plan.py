"""The operations of a plan as JSON holds them, in a plan file or a project."""

from collections.abc import Iterable, Mapping

from lsdesk.model.calendar import Span
from lsdesk.model.errors import FileError
from lsdesk.model.plan import Operation, Plan

_NAMES = ("order", "step", "machine")


def plan_from_json(rows: Iterable[object], source: str) -> Plan:
    """Raises FileError, with a text that begins with `source`. The plan has not been verified."""
    operations, pauses = [], {}
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, Mapping):
                raise ValueError(f"it should be an object with {', '.join(Operation._fields)}.")
            operations.append(_operation(row))
            if row.get("pauses"):
                pauses[operations[-1].key] = _pauses(row["pauses"])
        except ValueError as error:
            raise FileError(f"{source}, operation {number}: {error}") from error
    return Plan(tuple(operations), pauses)


def _operation(row: Mapping[str, object]) -> Operation:
    values = list(map(row.get, Operation._fields))
    for key, value in zip(Operation._fields, values, strict=True):
        if key in _NAMES:
            if not isinstance(value, str):
                raise ValueError(f'"{key}" should be a name, in quotation marks.')
        elif not _is_number(value) or (key == "sublot" and not isinstance(value, int)):
            raise ValueError(f'"{key}" should be a {"whole " * (key == "sublot")}number.')
    return Operation._make(values)


def _pauses(spans: object) -> tuple[Span, ...]:
    if not isinstance(spans, list) or not all(
        isinstance(span, list) and len(span) == 2 and all(map(_is_number, span)) for span in spans
    ):
        raise ValueError('"pauses" should be a list of pairs of numbers, such as [[480, 1440]].')
    return tuple((begin, end) for begin, end in spans)


def _is_number(value: object) -> bool:
    return (type(value) is float or type(value) is int) and abs(value) < 1e18
