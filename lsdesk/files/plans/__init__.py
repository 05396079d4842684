"""Reading a plan back, to check it or to work on it. What is read here has not been verified."""

import json
from collections.abc import Mapping
from pathlib import Path

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.sources import read_bytes
from lsdesk.files.json_plan import plan_from_json
from lsdesk.files.plans.rounding import without_rounding
from lsdesk.files.plans.schedule import read_schedule
from lsdesk.files.project import ENDING, read_project
from lsdesk.model.errors import FileError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import check_format
from lsdesk.model.shop import Shop


def read_plan(path: Path | str, shop: Shop, choices: Choices | None = None) -> Plan:
    """From a .json plan, a project, or the schedule in a workbook or CSV file. Raises FileError."""
    path = Path(path)
    if path.suffix.lower() == ".json":
        return _read_json(path)
    if path.suffix.lower() != ENDING:
        return without_rounding(shop, read_schedule(path, shop, choices or Choices()))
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
    return plan_from_json(data["operations"], f'"{path.name}"')
