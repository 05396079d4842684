"""Rows and columns of widgets in one line."""

from PySide6.QtWidgets import QBoxLayout, QWidget

_Margins = tuple[int, int, int, int]  # left, top, right, bottom


def row(owner: QWidget, *widgets: QWidget, spacing: int = 0, margins: _Margins = (0, 0, 0, 0)) -> QBoxLayout:
    layout = QBoxLayout(QBoxLayout.Direction.LeftToRight, owner)
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def column(owner: QWidget, *widgets: QWidget, spacing: int = 0, margins: _Margins = (0, 0, 0, 0)) -> QBoxLayout:
    layout = row(owner, *widgets, spacing=spacing, margins=margins)
    layout.setDirection(QBoxLayout.Direction.TopToBottom)
    return layout
