"""The few sentences that sum a result up, the same in the window, the terminal and the workbook."""

from typing import NamedTuple

from lsdesk.model.figures import Figures
from lsdesk.model.lateness import is_finished
from lsdesk.model.left_out import left_out
from lsdesk.model.result import Method, Result
from lsdesk.model.settings import SETTINGS
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_duration, format_moment, format_number, format_share, format_some

# Per goal: what its objective is called, and the words for a lower one.
_GOALS = {
    "makespan": ("total time", "sooner"),
    "completion": ("mean completion", "sooner on average"),
    "tardiness": ("weighted lateness", "less lateness"),
    "cost": ("cost", "cheaper"),
}
_NOTICEABLE = 0.0005
_SAYS_NOTHING = 0.99  # a wider gap only repeats that no objective is below 0


class Fact(NamedTuple):
    title: str
    value: str
    detail: str
    tone: str | None = None  # "good", "warning" or "error", where it is news


def headline(result: Result) -> list[Fact]:
    """Four facts, and more only where there is more to say."""
    facts = [_finish(result), _gain(result), _lateness(result), _quality(result)]
    if result.stock_saved is not None:
        facts.append(_waiting_stock(result.stock_saved))
    if names := left_out(result.shop.problem):
        facts.append(Fact("Left out", format_count(len(names), "order"), format_some(names), "warning"))
    return facts


def provenance(result: Result) -> list[Fact]:
    """Which method found the plan, which proved the bound, and what keeping it steady cost, as far as is known."""
    facts = [Fact("Found by", result.method, "Found by {}.")] if result.method else []
    if result.method is Method.GIVEN:
        facts = [Fact("Kept from", f"the {result.method}", "Nothing better than {} was found.")]
    if result.bound_method:
        facts.append(Fact("Bound from", result.bound_method, "The bound comes from {}."))
    if result.afresh is not None:
        facts.append(Fact("Steadiness costs", _steadiness_cost(result, result.afresh), "Steadiness costs {}."))
    return [fact._replace(detail=fact.detail.format(fact.value)) for fact in facts]


def provenance_in_words(result: Result) -> str:
    return " ".join(fact.detail for fact in provenance(result))


def headline_in_a_line(result: Result) -> str:
    return "   ·   ".join(f"{fact.title}: {fact.value}" for fact in headline(result))


def plan_title(shop: Shop) -> str:
    return shop.settings.name or "Production plan"


def caption(shop: Shop) -> str:
    """What was planned, from when, and to what end."""
    size = f"{format_count(len(shop.orders), 'order')} on {format_count(len(shop.machines), 'machine')}"
    start = shop.clock.start
    since = f", from {start:%a} {start.day} {start:%b %Y %H:%M}" if start else ""
    return f"{size}{since}. Goal: {SETTINGS.by_key['objective'].choices[shop.settings.objective].lower()}."


def send_ahead_cost(best: Result, simple: Result) -> str:
    """What `simple`, with one send-ahead quantity for each order, loses against `best`."""
    shop = best.shop
    goal, ours, theirs = _compared(shop, simple.figures, best.figures)
    name = _GOALS[goal][0]
    figures = f"{name} {format_objective(shop, ours)}, against {format_objective(shop, theirs)} in the plan"
    if ours - theirs <= _NOTICEABLE * theirs:
        is_better = simple.objective < (1 - _NOTICEABLE) * best.objective and best.status != "optimal"
        advice = " The plan itself can be bettered: plan for longer." if is_better else ""
        return f"One send-ahead quantity for each order costs nothing here: {figures}.{advice}"
    loss = format_share(ours / theirs - 1) if theirs else format_objective(shop, ours)
    return f"One send-ahead quantity for each order costs {loss}: {figures}."


def objective_name(shop: Shop) -> str:
    return goal_name(shop) + (" with split penalty" if shop.settings.split_penalty else "")


def format_objective(shop: Shop, value: float) -> str:
    return format_number(value) if shop.settings.objective == "cost" else format_duration(shop.clock, value)


def goal_difference(shop: Shop, ours: Figures, theirs: Figures) -> float:
    """By how much `ours` is better in the goal itself, without the split penalty. 0 if nobody would notice."""
    own, other = (float(getattr(figures, shop.settings.objective)) for figures in (ours, theirs))
    return other - own if abs(other - own) > max(shop.clock.tolerance, _NOTICEABLE * other) else 0.0


def goal_name(shop: Shop) -> str:
    return _GOALS[shop.settings.objective][0]


def _compared(shop: Shop, ours: Figures, theirs: Figures) -> tuple[str, float, float]:
    """The goal by which two plans differ, and both values without the split penalty."""
    goal = shop.settings.objective
    if goal == "tardiness" and not ours.tardiness and not theirs.tardiness:
        goal = "makespan"
    return goal, getattr(ours, goal), getattr(theirs, goal)


def _finish(result: Result) -> Fact:
    clock, makespan = result.shop.clock, result.figures.makespan
    sublots = format_count(result.figures.sublots, "sublot")
    if clock.start is None:
        return Fact("Finishes after", format_duration(clock, makespan), f"in {sublots}")
    return Fact("Finishes", format_moment(clock, makespan), f"after {format_duration(clock, makespan)}, in {sublots}")


def _gain(result: Result) -> Fact:
    """A plan can be worse than the unsplit one because it was kept steady or changed by hand, not by splitting."""
    title, shop, unsplit = "Gain from splitting", result.shop, result.unsplit
    if unsplit is None:
        return Fact(title, "Not known", "no unsplit plan was found")
    goal = shop.settings.objective
    ours, theirs, (name, lower) = getattr(result.figures, goal), getattr(unsplit, goal), _GOALS[goal]
    saved, detail = goal_difference(shop, result.figures, unsplit), f"{name} unsplit: {format_objective(shop, theirs)}"
    if goal == "tardiness" and not ours and not theirs:
        return Fact(title, "None needed", "no order is late unsplit either")
    if not saved:
        return Fact(title, "None", detail)
    if saved < 0:
        return Fact(title, "None in this plan", f"{name} unsplit, planned afresh: {format_objective(shop, theirs)}")
    share = "Over 99 %" if 0 < ours < theirs / 100 else format_share(saved / theirs)
    is_all = goal == "tardiness" and not ours
    gain = format_count(len(unsplit.late_orders), "fewer late order") if is_all else f"{share} {lower}"
    if result.is_gain_noise:
        return Fact(title, "Within the noise", f"{gain} may be chance; {detail}")
    return Fact(title, gain, detail, "good")


def _lateness(result: Result) -> Fact:
    title, shop, late = "Late orders", result.shop, result.figures.late_orders
    dated = sum(order.due is not None for order in shop.orders.values())
    if not late:
        return Fact(title, "None", f"{format_count(dated, 'order')} on time" if dated else "no due dates are set")
    still_open = [name for name in late if not is_finished(result, name)]
    worst = max(result.figures.orders[name].lateness for name in still_open or late)
    finished = f"; {len(late) - len(still_open)} finished" if len(still_open) < len(late) else ""
    return Fact(title, f"{len(late)} of {dated}", f"by up to {format_duration(shop.clock, worst)}{finished}", "error")


def _waiting_stock(saved: float) -> Fact:
    if saved <= _NOTICEABLE:
        return Fact("Waiting stock", "No less", "no work can start later")
    return Fact("Waiting stock", f"{format_share(saved)} less", "than if all started early", "good")


def _steadiness_cost(result: Result, afresh: float) -> str:
    if (cost := result.objective - afresh) <= _NOTICEABLE * afresh:
        return "nothing"
    share = f" ({format_share(cost / afresh)})" if cost < afresh else ""
    return f"{format_objective(result.shop, cost)} of {goal_name(result.shop)}{share}"


def _quality(result: Result) -> Fact:
    title, shop = "Room to improve", result.shop
    name = objective_name(shop)
    if result.status == "optimal" and shop.settings.objective == "tardiness" and not result.figures.late_orders:
        return Fact(title, "None: proven best", "no order is late", "good")
    if result.status == "optimal":
        proof = f"{name} cannot be under {format_objective(shop, result.objective)}"
        return Fact(title, "None: proven best", proof, "good")
    if result.gap > _SAYS_NOTHING:
        detail = result.obstacles or f"{name} {format_objective(shop, result.objective)}; no bound yet"
        return Fact(title, "Not known", detail)
    detail = f"{name} {format_objective(shop, result.objective)}, never under {format_objective(shop, result.bound)}"
    return Fact(title, f"At most {format_share(result.gap, round_up=True)}", detail)
