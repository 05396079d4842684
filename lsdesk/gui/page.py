"""The frame that the pages share: a title, a line of help, and the content below."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from lsdesk.gui.theme import label


class Page(QWidget):
    def __init__(self, title: str, help: str) -> None:
        super().__init__()
        self.title, self.help = label(title, scale=1.4, bold=True), label(help, quiet=True, wrap=True)
        self.heading = QHBoxLayout()
        self.heading.setSpacing(12)
        self.heading.addWidget(self.title)
        self.heading.addWidget(self.help, stretch=1)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(16, 12, 16, 10)
        self.body.setSpacing(8)
        self.body.addLayout(self.heading)
