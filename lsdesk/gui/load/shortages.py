"""The parts that are short, each with the orders that it holds up."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from lsdesk.gui.board.descriptions import verdict
from lsdesk.gui.tables.grid import RIGHT
from lsdesk.gui.theme import tone
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_due, format_duration, format_moment, format_number, format_some
from lsdesk.model.workload.shortages import HeldUp, Shortage, shortages

_TITLES = ("Part, and its orders", "Short", "Step", "Assumed to arrive", "Order due", "In the plan", "Also holds up")
_SHORT, _STATE = 1, 5
_ORDER = Qt.ItemDataRole.UserRole


class ShortageList(QTreeWidget):
    order_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setUniformRowHeights(True)
        self.setAccessibleName("Shortages")
        self.setHeaderLabels(_TITLES)
        self.itemActivated.connect(self._choose)

    def sizeHint(self) -> QSize:
        return QSize(600, 7 * self.fontMetrics().height() + 20)

    def show_shop(self, shop: Shop | None, result: Result | None) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        if shop:
            self.addTopLevelItems([self._part(shop, result, shortage) for shortage in shortages(shop)])
        self.expandAll()
        self.setColumnHidden(_STATE, result is None)
        for column in range(len(_TITLES) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + 20, 280))
        self.verticalScrollBar().setValue(scrolled)

    def _part(self, shop: Shop, result: Result | None, shortage: Shortage) -> QTreeWidgetItem:
        product = shop.products.get(shortage.component)
        lead_time = (
            f"lead time {format_duration(shop.clock, product.lead_time)}" if product and product.lead_time else ""
        )
        item = _item(shortage.component, shortage.units, "", lead_time or "no lead time is set")
        item.addChildren([_order(shop, result, each) for each in shortage.orders])
        item.setSizeHint(len(_TITLES) - 1, QSize(0, self.fontMetrics().height() + 7))
        font = self.font()
        font.setBold(True)
        for column in range(_SHORT + 1):
            item.setFont(column, font)
        return item

    def _choose(self, item: QTreeWidgetItem) -> None:
        if order := item.data(0, _ORDER):
            self.order_chosen.emit(order)


def _order(shop: Shop, result: Result | None, held_up: HeldUp) -> QTreeWidgetItem:
    demand, until, parents = held_up
    due = shop.orders[demand.order].due
    item = _item(
        demand.order,
        demand.short,
        demand.step,
        format_moment(shop.clock, until) if until > shop.now else "at once",
        "" if due is None else format_due(shop.clock, due),
        verdict(result, demand.order) if result else "",
        format_some(parents, 6) if parents else "",
    )
    item.setData(0, _ORDER, demand.order)
    if result and result.figures.orders[demand.order].lateness:
        item.setForeground(_STATE, tone("error"))
    return item


def _item(name: str, units: float, *texts: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem([name, f"{format_number(units)}  ", *texts])
    item.setTextAlignment(_SHORT, RIGHT)
    return item
