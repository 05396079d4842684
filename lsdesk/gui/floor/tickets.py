"""From a scanned ticket to its booking form."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from lsdesk.gui.floor.booking import Booker
from lsdesk.gui.messages import Message
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.ticket_codes import TicketCode, operations_of
from lsdesk.model.wording import format_number


class TicketDesk(QObject):
    """Tickets that are scanned while a form is open wait their turn, so a whole stack can be scanned in one go."""

    told = Signal(object)  # a Message

    def __init__(self, booker: Booker) -> None:
        super().__init__(booker)
        self._booker = booker
        self._waiting: list[TicketCode] = []
        self._on_show: TicketCode | None = None

    def take(self, code: TicketCode | None) -> None:
        if code is None:
            self._refuse("That ticket could not be read. Scan it again.")
        elif self._on_show:
            if code not in (self._on_show, *self._waiting):
                self._waiting.append(code)
        elif QApplication.activeModalWidget():
            self._refuse("A ticket was scanned while a dialog was open. Scan it again.")
        else:
            self._open(code)

    def _open(self, code: TicketCode) -> None:
        ticket = f"Order {code.order}, sublot {code.sublot}"
        if (result := self._booker.result) is None:
            self._refuse(f"{ticket} cannot be booked without a plan. Open its project, or press Plan.")
            return
        if not (route := operations_of(code, result.shop, result.plan)):
            self._refuse(f"{ticket} is not in this plan: it is finished, or its ticket is out of date.")
            return
        is_other_size = not result.shop.orders[code.order].left and all(
            abs(op.quantity - code.quantity) > SIZE_TOLERANCE for op in route
        )
        note = f"The ticket is out of date: it says {format_number(code.quantity)} units." if is_other_size else ""
        self._on_show = code
        self._booker.open_form(result, route, lambda _: self._go_on(), note=note)

    def _go_on(self) -> None:
        self._on_show = None
        while self._waiting and not self._on_show:
            self._open(self._waiting.pop(0))

    def _refuse(self, text: str) -> None:
        QApplication.beep()  # whoever scans looks at the tickets, not at the screen
        self.told.emit(Message("warning", text))
