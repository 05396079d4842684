"""The orders on which the floor's facts have left a warning, and what can be done about scrap."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout

from lsdesk.gui.actions import action, button_for
from lsdesk.gui.floor.booking import Booker, ScrapRule
from lsdesk.gui.messages import Footer
from lsdesk.gui.theme import icon, label, plain_tip, sentence
from lsdesk.model.scrap import make_again, open_scrap, shrink_order
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_some

_ORDER = Qt.ItemDataRole.UserRole
_MOST_LINES = 5


class Attention(Footer):
    def __init__(self, booker: Booker) -> None:
        super().__init__()
        self._booker = booker
        self._scrapped: list[str] = []
        self.title, self.hint = label(bold=True), label(quiet=True)
        self.warnings = QListWidget()
        self.warnings.setSpacing(2)
        self.warnings.setIconSize(QSize(16, 16))
        self.warnings.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.warnings.setAccessibleName("Warnings on orders")
        self.warnings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.remake = action(self, "Make them again", lambda: self._settle(make_again), symbol="autorenew")
        self.shrink = action(self, "Shrink the order", lambda: self._settle(shrink_order), symbol="arrow-collapse")
        self._offers = [self.hint, button_for(self.remake), button_for(self.shrink)]
        bar = QHBoxLayout()
        bar.addWidget(self.title, stretch=1)
        for widget in self._offers:
            bar.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.warnings)
        self.warnings.itemSelectionChanged.connect(self._offer)

    def show_shop(self, shop: Shop | None) -> None:
        self._scrapped = list(open_scrap(shop)) if shop else []
        remarks = {name: order.remarks for name, order in shop.orders.items() if order.remarks} if shop else {}
        self.warnings.clear()
        for name in dict.fromkeys([*self._scrapped, *remarks]):
            text = f"Order {name}.  {' '.join(map(sentence, remarks.get(name, ())))}"
            item = QListWidgetItem(icon("mdi6.alert", "warning"), text, self.warnings)
            item.setData(_ORDER, name)
            item.setToolTip(plain_tip(text))
        count = self.warnings.count()
        self.title.setText(f"Warnings on {format_count(count, 'order')}")
        line = self.warnings.sizeHintForRow(0) + 2 * self.warnings.spacing()
        self.warnings.setFixedHeight(max(0, min(count, _MOST_LINES) * line) + 2 * self.warnings.frameWidth() + 2)
        self.setVisible(count > 0)
        self._offer()

    def _chosen(self) -> list[str]:
        """The selected orders that have scrap, or with no selection all of them."""
        selected = {item.data(_ORDER) for item in self.warnings.selectedItems()}
        return [name for name in self._scrapped if name in selected or not selected]

    def _offer(self) -> None:
        chosen = self._chosen()
        self.hint.setText(f"Scrapped pieces of {format_some(chosen)}:" if chosen else "")
        for widget in self._offers:
            widget.setVisible(bool(self._scrapped))
        for command in (self.remake, self.shrink):
            command.setEnabled(bool(chosen))

    def _settle(self, rule: ScrapRule) -> None:
        self._booker.settle_scrap(self._chosen(), rule)
