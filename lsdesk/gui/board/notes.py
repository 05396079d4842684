"""What a scheduler should know about the plan as a whole, each with what can be done about it."""

from collections.abc import Iterator
from functools import partial

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.retime import Adjusted, verified
from lsdesk.files.importing.first_plan import assumptions
from lsdesk.gui.board.adjuster import Adjuster
from lsdesk.gui.board.gain import GainFinder
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.messages import Message
from lsdesk.model.left_out import left_out, take_back
from lsdesk.model.plan import Plan
from lsdesk.model.result import Result
from lsdesk.model.wording import format_some

_MOST_NAMES = 5


class Notes:
    def __init__(self, state: BoardState, adjuster: Adjuster, gain: GainFinder) -> None:
        self._state, self._adjuster, self._gain = state, adjuster, gain

    def of_plan(self, result: Result) -> Iterator[Message]:
        state, document = self._state, self._state.document
        if names := left_out(document.problem):
            text = f"Left out, and so not in this plan: {format_some(names, _MOST_NAMES)}."
            yield Message("warning", text, {"Take back": partial(self._take_back, names)})
        if warned := [name for name, order in result.shop.orders.items() if order.remarks and name not in state.orders]:
            text = f"Bookings have left a warning on {format_some(warned, _MOST_NAMES)}."
            yield Message("warning", text, {"Show": partial(state.select_many, warned)})
        if better := self._gain.better:
            use = partial(self._adjuster.apply, "Use the unsplit plan", partial(_replaced, better=better))
            yield Message("info", "The search without splits has found a better plan.", {"Use it": use})
        if assumed := assumptions(document.problem, document.project.assumed):
            yield Message("info", f"Assumed at the import: {' '.join(assumed)}")

    def of_order(self, result: Result, name: str) -> Iterator[Message]:
        order = result.shop.orders[name]
        yield from (Message("warning", f"Order {name}: {remark}") for remark in order.remarks)

    def _take_back(self, names: list[str]) -> None:
        document = self._state.document
        document.change("Take orders back", problem=take_back(document.problem, names))


def _replaced(result: Result, better: Plan) -> Adjusted:
    after = verified(result, result.shop, better)
    return Adjusted(after, f"This is the plan without splits.{consequences(result, after)}")
