"""What a study lets the user choose."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QPushButton, QSpinBox, QWidget

from lsdesk.editing.names import names_in
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.forms import Form, number_box
from lsdesk.gui.document import Document
from lsdesk.gui.theme import label
from lsdesk.gui.what_if.views import scrolling
from lsdesk.model.errors import LsdeskError
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_count
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.catalogue import Options
from lsdesk.studies.centres import Change, can_work_longer, changed, work_centres

_MOST_NEW_MACHINES = 9


class NoOptions(QWidget):
    completed = Signal()  # the user has chosen something to try at once
    needs_input = False  # whether the study makes no sense before the user has chosen

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        row(self, *self.fields(), spacing=6)

    def fields(self) -> list[QWidget]:
        return []

    def options(self) -> Options:
        return Options()


class LimitOptions(NoOptions):
    def fields(self) -> list[QWidget]:
        self.up_to = QSpinBox(minimum=2, maximum=MOST_SUBLOTS, value=Options().up_to)
        self.up_to.setAccessibleName("Highest limit")
        return [label("Up to", quiet=True), self.up_to]

    def options(self) -> Options:
        return Options(up_to=self.up_to.value())


class EnquiryOptions(NoOptions):
    needs_input = True

    def fields(self) -> list[QWidget]:
        self.quantity, self.product = number_box(100, most=1e7, whole=True), QComboBox()
        self.quantity.setAccessibleName("Quantity")
        self.product.setAccessibleName("Product")
        self.product.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.product.setMinimumContentsLength(14)
        self.document.problem_changed.connect(self._list_products)
        self._list_products()
        return [self.quantity, label("×", quiet=True), self.product]

    def options(self) -> Options:
        return Options(enquiry=Enquiry(self.product.currentText(), self.quantity.value()))

    def _list_products(self) -> None:
        problem, chosen = self.document.problem, self.product.currentText()
        self.product.clear()
        self.product.addItems(sorted(names_in(problem, ("routings", "product"))))
        self.product.setCurrentText(chosen)
        self.quantity.setDecimals(0 if problem.setting("whole_units") else 3)


class MachineOptions(NoOptions):
    def fields(self) -> list[QWidget]:
        self._combinations: list[list[Change]] = []
        self.add, self.clear = QPushButton("Add a combination…"), QPushButton()
        self.add.clicked.connect(self._open_dialog)
        self.clear.clicked.connect(self._forget)
        self.document.loaded.connect(self._forget)
        self.document.findings_changed.connect(self._enable)
        self._enable()
        return [self.add, self.clear]

    def options(self) -> Options:
        return Options(combinations=tuple(self._combinations))

    def _open_dialog(self) -> None:
        dialog = CombinationDialog(self, checked_shop(self.document.problem))
        dialog.accepted.connect(lambda: self._remember(dialog.changes))
        dialog.open()

    def _remember(self, changes: list[Change]) -> None:
        self._combinations.append(changes)
        self._enable()
        self.completed.emit()

    def _forget(self) -> None:
        self._combinations.clear()
        self._enable()

    def _enable(self) -> None:
        self.add.setEnabled(not self.document.is_checking and not any(each.is_error for each in self.document.findings))
        self.clear.setText(f"Drop {format_count(len(self._combinations), 'combination')}")
        self.clear.setHidden(not self._combinations)


class CombinationDialog(Form):
    def __init__(self, parent: QWidget, shop: Shop) -> None:
        super().__init__(parent, "Combination", "These changes are tried together, beside the single ones.", "Try it")
        self._shop = shop
        self.fields: dict[str, tuple[QSpinBox, QCheckBox]] = {}
        grid = QGridLayout(content := QWidget())
        for place, title in enumerate(("Work centre", "Machines")):
            grid.addWidget(label(title, quiet=True), 0, place)
        self._today = {centre: len(machines) for centre, machines in work_centres(shop).items()}
        for number, (centre, machines) in enumerate(work_centres(shop).items(), 1):
            count = QSpinBox(minimum=1, maximum=len(machines) + _MOST_NEW_MACHINES, value=len(machines))
            count.setAccessibleName(f"Machines in {centre}")
            shift = QCheckBox("One more shift")
            shift.setEnabled(can_work_longer(shop, machines))
            self.fields[centre] = count, shift
            for place, widget in enumerate((label(centre), count, shift)):
                grid.addWidget(widget, number, place)
        grid.setRowStretch(len(self.fields) + 1, 1)
        self.rows.addRow(scrolling(content))

    @property
    def changes(self) -> list[Change]:
        changes = (
            Change(centre, count.value() - self._today[centre], shift.isChecked())
            for centre, (count, shift) in self.fields.items()
        )
        return [change for change in changes if change.machines or change.shift]

    def objection(self) -> str | None:
        try:
            changed(self._shop, self.changes)
        except LsdeskError as error:
            return str(error)
        return None if self.changes else "Change a number of machines, or add a shift."


OPTIONS: dict[str, type[NoOptions]] = {"sublots": LimitOptions, "machines": MachineOptions, "quote": EnquiryOptions}
