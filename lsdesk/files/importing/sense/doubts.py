"""What the checks share: finding the column behind a value, and the user's word that an odd result is right."""

from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import ColumnReport, Report
from lsdesk.files.importing.sources.cells import column_letters

SIZE, NAMES, MACHINES, FRACTIONS = "size", "names", "machines", "fractions"
ACCEPTABLE = {
    SIZE: "years of work",
    NAMES: "numbers as machines' names",
    MACHINES: "machines that no list has",
    FRACTIONS: "quantities that are not whole",
}


def accepted(choices: Choices) -> list[str]:
    return (choices.accept or "").replace(",", " ").split()


def accepting(choices: Choices, doubt: str) -> Choice:
    return Choice("accept", ",".join(dict.fromkeys([*accepted(choices), doubt])))


def column_behind(report: Report, record: Record, key: str | None) -> ColumnReport | None:
    """The titled column that gave `record` this value."""
    if key is None or key not in record.places:
        return None
    letter = column_letters(record.places[key])
    columns = [each for sheet in report.sheets if sheet.name == record.sheet.name for each in sheet.columns]
    fitting = [each for each in columns if each.letter == letter and each.title and each.key]
    return max(fitting, key=lambda each: each.key == key, default=None)  # tables may lie one above the other
