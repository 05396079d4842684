"""Small dialogs for what is not about one column: rows to leave out, a constant, and a lookup by a key."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from lsdesk.files.importing.choices import OR, Choice
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.report import SheetReport, listed
from lsdesk.files.importing.sense.doubts import ACCEPTABLE
from lsdesk.files.importing.sense.errors import FAULTY
from lsdesk.gui.importing.columns import Picker, meanings_for

_Button = QDialogButtonBox.StandardButton
_FILTERS = {"omit": "Leave out the rows", "only": "Read only the rows"}
_STOCK = {"use": "The stock on hand serves the orders.", "keep": "Every order is made in full, whatever is in stock."}
_EMPTY = "(empty)"


def rule_in_words(choice: Choice) -> str | None:
    """None for a choice that one of the preview's lists shows."""
    kind, value, title = choice.kind, choice.value or "", choice.title
    place = f"{choice.sheet}: " if choice.sheet else ""
    if kind in _FILTERS:
        values = ["an error" if each == FAULTY else f'"{each}"' if each else "nothing" for each in value.split(OR)]
        return f'{place}{_FILTERS[kind].lower()} that have {listed(values).replace(" and ", " or ")} under "{title}".'
    if kind == "constant":
        column = title.replace("_", " ")
        return f'{place}every row has "{value}" for {column}.' if value else f"{place}the rows give no {column}."
    if kind == "lookup":
        return f'{place}"{title}" is looked up in {value.replace("!", ", under ", 1)}.'
    if kind == "accept":
        return f"Taken as right: {listed([ACCEPTABLE.get(each, each) for each in value.split(',')])}."
    return _STOCK.get(value) if kind == "stock" else None


class RuleDialog(QDialog):
    def __init__(self, title: str, sheet: SheetReport, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(26 * self.fontMetrics().height())
        self._sheet, self._form = sheet, QFormLayout(self)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def choice(self) -> Choice | None:
        """None until all is filled in."""
        raise NotImplementedError

    def _lay_out(self, fields: Mapping[str, QWidget]) -> None:
        for caption, field in fields.items():
            self._form.addRow(caption, field)
        self._form.addRow(self.buttons)
        self._check()

    def _check(self) -> None:
        self.buttons.button(_Button.Ok).setEnabled(self.choice() is not None)


class FilterDialog(RuleDialog):
    def __init__(self, sheet: SheetReport, parent: QWidget) -> None:
        super().__init__("Leave out rows", sheet, parent)
        self.kind, self.column = Picker(_FILTERS, "What to do"), Picker(_titles(sheet), "Column")
        self.values, self.typed = QListWidget(), QLineEdit(placeholderText=f"Closed{OR}Cancelled")
        self._lay_out({"": self.kind, "Whose": self.column, "Is one of": self.values, "Is": self.typed})
        self.column.currentIndexChanged.connect(self._list_values)
        self.values.itemChanged.connect(self._check)
        self.typed.textChanged.connect(self._check)
        fewest = min(sheet.columns, key=lambda each: len(each.values) if len(each.values) > 1 else 1000)
        self.column.show_value(fewest.title)  # most likely a status
        self._list_values()

    def choice(self) -> Choice | None:
        items = map(self.values.item, range(self.values.count()))
        values = [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked]
        values += [each.strip() for each in self.typed.text().split(OR) if each.strip()]
        chosen = Choice(self.kind.currentData(), OR.join(values), self._sheet.name, self.column.currentData())
        return chosen if values else None

    def _list_values(self) -> None:
        values = next((each.values for each in self._sheet.columns if each.title == self.column.currentData()), ())
        self.values.clear()
        self.typed.clear()
        for value in values:
            item = QListWidgetItem(value or _EMPTY)
            item.setData(Qt.ItemDataRole.UserRole, value)
            item.setCheckState(Qt.CheckState.Unchecked)
            self.values.addItem(item)
        self._form.setRowVisible(self.values, bool(values))
        self._form.setRowVisible(self.typed, not values)
        self._check()


class ConstantDialog(RuleDialog):
    def __init__(self, sheet: SheetReport, parent: QWidget) -> None:
        super().__init__("The same value in every row", sheet, parent)
        used = {each.key for each in sheet.columns}
        self.column = Picker({key: title for key, title in meanings_for(sheet).items() if key not in used}, "Column")
        self.value = QLineEdit(placeholderText="Such as 1, or 20 min")
        self.value.textChanged.connect(self._check)
        self._lay_out({"Missing column": self.column, "Value": self.value})

    def choice(self) -> Choice | None:
        value, key = self.value.text().strip(), self.column.currentData()
        return Choice("constant", value, self._sheet.name, key) if value and key else None


class LookupDialog(RuleDialog):
    def __init__(self, sheet: SheetReport, others: list[SheetReport], parent: QWidget) -> None:
        super().__init__("Look up columns in another sheet", sheet, parent)
        self._others = {each.name: each for each in others}
        self.column, self.other = Picker(_titles(sheet), "Key"), Picker({name: name for name in self._others}, "Sheet")
        self.key = Picker({}, "Key in the other sheet")
        self._lay_out({"Look up": self.column, "In the sheet": self.other, "Under": self.key})
        self.other.currentIndexChanged.connect(self._list_keys)
        self.column.currentIndexChanged.connect(self._list_keys)
        self._list_keys()

    def choice(self) -> Choice | None:
        title, key = self.column.currentData(), self.key.currentData()
        return Choice("lookup", f"{self.other.currentData()}!{key}", self._sheet.name, title) if title and key else None

    def _list_keys(self) -> None:
        titles = _titles(self._others[self.other.currentData()])
        self.key.clear()
        for title in titles:
            self.key.addItem(title, title)
        self.key.show_value(
            next((each for each in titles if squeezed(each) == squeezed(self.column.currentText())), "")
        )
        self._check()


def _titles(sheet: SheetReport) -> dict[str, str]:
    return {column.title: column.title for column in sheet.columns if column.title}
