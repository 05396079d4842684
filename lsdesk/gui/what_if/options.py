"""What a study lets the user choose."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QSpinBox, QWidget

from lsdesk.editing.names import names_in
from lsdesk.gui.board.boxes import row
from lsdesk.gui.document import Document
from lsdesk.gui.forms import number_box
from lsdesk.gui.theme import label
from lsdesk.gui.what_if.capacity import CapacityDialog, is_valid
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.model.wording import format_count
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.catalogue import Options
from lsdesk.studies.centres import Combination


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
        self._combinations: list[Combination] = []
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
        dialog = CapacityDialog(
            self, self.document.problem, "These changes are tried together, beside the single ones.", "Try it"
        )
        dialog.accepted.connect(lambda: self._remember(dialog.changes))
        dialog.open()

    def _remember(self, changes: Combination) -> None:
        self._combinations.append(changes)
        self._enable()
        self.completed.emit()

    def _forget(self) -> None:
        self._combinations.clear()
        self._enable()

    def _enable(self) -> None:
        self.add.setEnabled(is_valid(self.document))
        self.clear.setText(f"Drop {format_count(len(self._combinations), 'combination')}")
        self.clear.setHidden(not self._combinations)


OPTIONS: dict[str, type[NoOptions]] = {"sublots": LimitOptions, "machines": MachineOptions, "quote": EnquiryOptions}
