"""The sense check: cells that are each readable can still add up to nonsense, which is then put to the user."""

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.sense.doubts import NAMES, SIZE, accepted
from lsdesk.files.importing.sense.names import doubt_names
from lsdesk.files.importing.sense.size import doubt_size
from lsdesk.files.importing.sense.stock import ask_about_stock
from lsdesk.files.importing.sense.workload import Workload
from lsdesk.model.shop import Shop


def check_sense(shop: Shop, workload: Workload, origin: Origin, choices: Choices) -> None:
    """Adds its questions to the report. A workbook that lsdesk wrote means what it says."""
    sheets = [records[0].sheet for table in ("orders", "routings") if (records := origin.tables.get(table))]
    if all(sheet.is_ours for sheet in sheets):
        return
    questions = (
        NAMES not in accepted(choices) and doubt_names(origin, choices),
        SIZE not in accepted(choices) and doubt_size(shop, workload, origin, choices),
        choices.stock is None and ask_about_stock(shop, origin),
    )
    for question in questions:
        if question:
            origin.report.ask(question)
