"""A list of names to tick, with a search box."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from lsdesk.gui.theme import plain_tip

_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class Checklist(QWidget):
    """What is chosen is what is on show and ticked, so typing a customer's name chooses that customer's orders."""

    changed = Signal()

    def __init__(self, title: str, remarks: Mapping[str, str], unticked: Collection[str] = ()) -> None:
        """`remarks` has each name, with what stands beside it."""
        super().__init__()
        self._title = title
        self.all = QCheckBox()
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName(title.replace("&", ""))
        self.search.setAccessibleName(f"Find in {self.list.accessibleName()}")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items: dict[str, QListWidgetItem] = {}
        for name, remark in remarks.items():
            text = " ".join(f"{name}  ·  {remark}".splitlines() if remark else name.splitlines())
            item = self.items[name] = QListWidgetItem(text, self.list)
            item.setCheckState(_STATES[name not in unticked])
            item.setToolTip(plain_tip(text))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.all, self.search, self.list):
            layout.addWidget(widget)
        self.all.clicked.connect(self._tick_all)
        self.search.textChanged.connect(self._filter)
        self.list.itemChanged.connect(self._count)
        self._count()

    @property
    def chosen(self) -> frozenset[str] | None:
        """None for all."""
        return None if len(self._chosen) == len(self.items) else self._chosen

    def _tick_all(self) -> None:
        shown = [item for item in self.items.values() if not item.isHidden()]
        state = _STATES[len(self._chosen) < len(shown)]
        self.list.blockSignals(True)
        for item in shown:
            item.setCheckState(state)
        self.list.blockSignals(False)
        self._count()

    def _filter(self, text: str) -> None:
        words = text.casefold().split()
        for item in self.items.values():
            item.setHidden(not all(word in item.text().casefold() for word in words))
        self._count()

    def _count(self) -> None:
        ticked = (name for name, item in self.items.items() if item.checkState() == _STATES[True])
        self._chosen = frozenset(name for name in ticked if not self.items[name].isHidden())
        is_part = 0 < len(self._chosen) < len(self.items)
        self.all.setCheckState(Qt.CheckState.PartiallyChecked if is_part else _STATES[bool(self._chosen)])
        self.all.setText(
            f"{self._title}: {'all' if self.chosen is None else f'{len(self._chosen)} of'} {len(self.items)}"
        )
        self.changed.emit()
