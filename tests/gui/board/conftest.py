import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lsdesk.files.project import Project
from tests.adjust.plans import workshop
from tests.gui.desk import LEFT, NONE, activate, click, press


class Scheduler:
    """Works the board of the real window. A bar is named like "B20": its order and step."""

    def __init__(self, window, qtbot):
        self.window, self.qtbot, self.document = window, qtbot, window.document

    def open(self, result):
        self.document.load(Project(result.shop.problem, result))
        self.board = self.window.workspace.navigation.page("board")
        self.chart, self.state = self.board.chart, self.board.state
        QApplication.processEvents()

    @property
    def result(self):
        return self.document.result

    @property
    def notice(self):
        return self.board.notice.text() if self.board.notice.isVisible() else ""

    @property
    def details(self):
        return " ".join(self.board.inspector.text.toPlainText().split())

    @property
    def figures(self):
        return [card.fact.value for card in self.board.headline.cards if card.isVisible()]

    def bar(self, name, sublot=1):
        return self.chart.gantt.rect(self.result.plan.by_key[name[:-2], name[-2:], sublot], self.chart.view)

    def spot(self, machine, moment):
        lane, view = next(lane for lane in self.chart.gantt.lanes if lane.title == machine), self.chart.view
        return QPoint(round(view.x(moment)), round(view.y(lane.top + lane.height / 2)))

    def click(self, name, sublot=1):
        click(self.chart.viewport(), self.bar(name, sublot).center().toPoint())

    def carry(self, name, machine, moment, modifiers=NONE):
        """Takes a bar by its left end, and holds it there."""
        grip = QPoint(round(self.bar(name).left()) + 2, round(self.bar(name).center().y()))
        self.target = self.spot(machine, moment) + QPoint(2, 0)
        QTest.mousePress(self.chart.viewport(), LEFT, modifiers, grip)
        for point in ((grip + self.target) / 2, self.target):
            self.move_to(point, modifiers)

    def move_to(self, point, modifiers=NONE):
        where, viewport = QPointF(point), self.chart.viewport()
        held = QMouseEvent(
            QEvent.Type.MouseMove, where, viewport.mapToGlobal(where), Qt.MouseButton.NoButton, LEFT, modifiers
        )
        QApplication.sendEvent(viewport, held)  # QTest's own move cannot hold a key down

    def let_go(self):
        QTest.mouseRelease(self.chart.viewport(), LEFT, NONE, self.target)

    def drag(self, *where):
        self.carry(*where)
        self.let_go()

    def turn_wheel(self, point, notches, modifiers=NONE):
        turn = QWheelEvent(
            QPointF(point),
            QPointF(),
            QPoint(),
            QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton,
            modifiers,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(self.chart.viewport(), turn)

    def follow(self, words):
        """Clicks the link with these words in the panel."""
        text = self.board.inspector.text
        text.anchorClicked.emit(QUrl(text.document().find(words).charFormat().anchorHref()))

    def dialog(self, keys):
        press(keys)
        activate(dialog := QApplication.activeModalWidget())
        return dialog

    def confirm(self, dialog):
        activate(dialog)
        press("{Return}")
        activate(self.window)


@pytest.fixture
def scheduler(window, qtbot):
    made = Scheduler(window, qtbot)
    made.open(workshop())
    return made
