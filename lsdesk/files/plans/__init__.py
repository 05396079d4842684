"""Reading a plan back, to check it or to work on it. What is read here has not been verified."""

import json
from collections.abc import Mapping
from pathlib import Path

from lsdesk.files.importing.sources import read_bytes
from lsdesk.files.plans.rounding import without_rounding
from lsdesk.files.plans.schedule import read_schedule
from lsdesk.files.project import ENDING, read_project
from lsdesk.model.errors import FileError
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import check_format
from lsdesk.model.shop import Shop

_NAMES = ("order", "step", "machine")


def read_plan(path: Path | str, shop: Shop) -> Plan:
    """From a .json plan, a project, or the schedule in a workbook or CSV file. Raises FileError."""
    path = Path(path)
    if path.suffix.lower() == ".json":
        return _read_json(path)
    if path.suffix.lower() != ENDING:
        return without_rounding(shop, read_schedule(path, shop))
    project = read_project(path)
    if project.result is None:
        raise FileError(" ".join([f'"{path.name}" holds no plan.', *project.notes]))
    return project.result.plan


def _read_json(path: Path) -> Plan:
    try:
        data = json.loads(read_bytes(path))
    except (ValueError, RecursionError) as error:
        raise FileError(f'"{path.name}" is not valid JSON: {error}.') from error
    if not isinstance(data, Mapping) or not isinstance(data.get("operations"), list):
        raise FileError(f'"{path.name}" is not a plan: it has no list of "operations". `lsdesk solve -o` writes one.')
    check_format(data)
    return Plan(tuple(_operation(row, f'"{path.name}", operation {n}') for n, row in enumerate(data["operations"], 1)))


def _operation(row: object, where: str) -> Operation:
    if not isinstance(row, Mapping):
        raise FileError(f"{where}: it should be an object with {', '.join(Operation._fields)}.")
    values = {key: row.get(key) for key in Operation._fields}
    for key, value in values.items():
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e18
        if key in _NAMES and not isinstance(value, str):
            raise FileError(f'{where}: "{key}" should be a name, in quotation marks.')
        if key not in _NAMES and not (is_number and (key != "sublot" or isinstance(value, int))):
            raise FileError(f'{where}: "{key}" should be a {"whole " * (key == "sublot")}number.')
    return Operation(*values.values())  # type: ignore[arg-type]
