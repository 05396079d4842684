"""What one order's split gains: the plan against the same plan, timed again with that order whole."""

from typing import NamedTuple

from lsdesk.adjust.changes import shift_in_words
from lsdesk.adjust.resizing import make_whole
from lsdesk.adjust.retime import RefusalError
from lsdesk.model.headline import format_objective, goal_difference, goal_name
from lsdesk.model.result import Result
from lsdesk.model.wording import format_some


class SplitGain(NamedTuple):
    text: str
    can_be_whole: bool


def split_gain(result: Result, name: str) -> SplitGain:
    try:
        whole = make_whole(result, name).result
    except RefusalError as refusal:
        return SplitGain(f"It cannot be made whole. {refusal}", can_be_whole=False)
    shop, ours, theirs = result.shop, result.figures, whole.figures
    saved = goal_difference(shop, ours, theirs)
    amount = f"{format_objective(shop, abs(saved))} of {goal_name(shop)}"
    text = (
        f"Its split {'saves' if saved > 0 else 'costs'} {amount}."
        if saved
        else f"Its split saves no {goal_name(shop)}."
    )
    if saved > 0 and whole.objective < result.objective:
        text += " That is less than a split has to save."
    shift = shift_in_words(shop, theirs.orders[name].completion - ours.orders[name].completion)
    effects = [f"it would finish {shift or 'at the same time'}"]
    if late := [each for each in theirs.late_orders if not ours.orders[each].lateness]:
        effects.append(f"{format_some(late)} would be late")
    return SplitGain(f"{text} Whole, with the rest in the same sequence, {', and '.join(effects)}.", can_be_whole=True)
