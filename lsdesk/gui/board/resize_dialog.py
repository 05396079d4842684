"""Asking for a sublot's size."""

from PySide6.QtWidgets import QWidget

from lsdesk.gui.board.descriptions import sizes
from lsdesk.gui.forms import Form, number_box
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result


class ResizeDialog(Form):
    def __init__(self, parent: QWidget, result: Result, op: Operation) -> None:
        runs = f"Order {op.order} runs as {sizes(result, op.order, op.step)}."
        super().__init__(parent, "Resize sublot", f"{runs} The sublot beside it makes up the difference.", "Resize")
        order = result.shop.orders[op.order]
        self.units = number_box(op.quantity, most=order.sizing_at(op.step).need, whole=order.sizing.whole)
        self.units.setSingleStep(order.sizing.grain or 1)
        self.units.selectAll()
        self.rows.addRow(f"&Units in sublot {op.sublot}", self.units)
        self.units.setFocus()
