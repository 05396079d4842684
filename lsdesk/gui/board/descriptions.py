"""Operations, orders and machines in a few lines. All names are escaped: they may look like markup."""

from collections.abc import Iterable, Sequence
from html import escape
from textwrap import fill

from PySide6.QtCore import QPointF

from lsdesk.adjust.pins import is_lock
from lsdesk.charts.gantt import Gantt, Lane, Rows
from lsdesk.charts.gantt.loads import loads_filled
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.works import Fact, operation_extras, order_extras
from lsdesk.model.instructions import Instructions
from lsdesk.model.lateness import is_finished
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.sublots import order_state
from lsdesk.model.wording import (
    format_count,
    format_due,
    format_duration,
    format_moment,
    format_number,
    format_share,
    format_some,
)

Facts = list[Fact]

_MOST_SIZES = 12
_MOST_DUE = 8
_MOST_TAKERS = 12
_LONGEST_LINE, _MOST_LINES = 70, 6  # of a tooltip's text


def tooltip(chart: Chart, point: QPointF) -> str:
    gantt, view = chart.gantt, chart.view
    assert gantt
    if op := chart.operation_at(point):
        facts = [
            ("Product", gantt.shop.orders[op.order].product.name),
            *gantt.details.of_order(op.order),
            *operation_facts(gantt.result, op, chart.state.instructions),
            *gantt.details.of_operation(op),
        ]
        warnings = [("Warning", remark) for remark in gantt.shop.orders[op.order].remarks]
        return _card(f"Order {op.order}", [*facts, ("Order", verdict(gantt.result, op.order)), *warnings])
    if point.y() < view.plot.top() + 4:
        orders = [o for o in gantt.shop.orders.values() if o.due is not None and abs(view.x(o.due) - point.x()) < 5]
        facts = [(order.name, verdict(gantt.result, order.name)) for order in orders[:_MOST_DUE]]
        return _card(f"Due {format_due(gantt.shop.clock, orders[0].due or 0)}", facts) if orders else ""
    lane = gantt.lane_at(view.depth(point.y()))
    if lane and point.x() < view.plot.left():
        return _card(lane.title, [*_lane_details(gantt, lane), *_lane_facts(gantt, lane, chart.state.instructions)])
    if lane and lane.resource:
        return _use_card(gantt, lane.resource, view.moment(point.x()))
    return ""


def verdict(result: Result, name: str) -> str:
    order, figures = result.shop.orders[name], result.figures.orders[name]
    if figures.lateness:
        late = f"{format_duration(result.shop.clock, figures.lateness)} late"
        return f"Finished {late}" if is_finished(result, name) else late
    return "Finished" if order.need and is_finished(result, name) else order_state(order, figures)


def sizes(result: Result, name: str, step: str | None = None) -> str:
    """At `step`, or else at the step with the most sublots."""
    steps = [step] if step else result.shop.orders[name].steps
    ops = max((result.plan.by_step.get((name, each), []) for each in steps), key=len, default=[])
    listed = [format_number(op.quantity) for op in ops[:_MOST_SIZES]]
    return " · ".join(listed) + (f" … ({len(ops)} in all)" if len(ops) > _MOST_SIZES else "")


def order_facts(result: Result, name: str, step: str | None) -> Facts:
    clock, order = result.shop.clock, result.shop.orders[name]
    facts = [("Makes", f"{format_number(order.need)} of {order.product.name}")]
    if order.need:
        facts.append(("Sublots", sizes(result, name, step)))
        facts.append(("Finishes", format_moment(clock, result.figures.orders[name].completion)))
    if order.due is not None:
        facts.append(("Due", format_due(clock, order.due)))
    return [*facts, *order_extras(result.shop, name)]


def selection_facts(result: Result, orders: Sequence[str], ops: Sequence[Operation], released: set[str]) -> Facts:
    """Of several orders, or of several of their operations."""
    clock, late = result.shop.clock, [name for name in orders if result.figures.orders[name].lateness]
    released = released.intersection(orders)
    facts = {
        "Orders": format_some(orders, _MOST_DUE),
        "Late": format_some(late, _MOST_DUE) if late else "",
        "Released": f"{len(released)} of {len(orders)}" if released else "",
        "Starts": format_moment(clock, min(op.start for op in ops)) if ops else "",
        "Ends": format_moment(clock, max(op.end for op in ops)) if ops else "",
    }
    return [(title, text) for title, text in facts.items() if text]


def operation_facts(result: Result, op: Operation, instructions: Instructions) -> Facts:
    shop, count = result.shop, len(result.plan.by_step[op.order, op.step])
    facts = [
        ("Step", f"{op.step} on {op.machine}"),
        ("Sublot", f"{op.sublot} of {count}, {format_number(op.quantity)} units"),
    ]
    if op.start - op.setup_start > shop.clock.tolerance:
        facts.append(("Setup", format_duration(shop.clock, instructions.setup_time(op))))
    facts += [("Starts", format_moment(shop.clock, op.start)), ("Ends", format_moment(shop.clock, op.end))]
    facts += operation_extras(instructions, op)
    state = states(result).get(op.key)
    return [*facts, ("State", state)] if state else facts


def states(result: Result) -> dict[Key, str]:
    """For the operations that are not free to move."""
    begun = dict.fromkeys(result.shop.begun, "Done") | dict.fromkeys(result.shop.running, "Running")
    return {pin.key: "Size locked" if is_lock(pin) else "Pinned" for pin in result.shop.pins} | begun


def fact_table(facts: Iterable[tuple[str, str]], title_style: str = "") -> str:
    rows = (
        f"<tr><td style='padding-right:10px;{title_style}'>{escape(a)}</td><td>{escape(b)}</td></tr>" for a, b in facts
    )
    return f"<table>{''.join(rows)}</table>"


def _card(title: str, facts: Facts) -> str:
    wrapped = ((name, fill(text, _LONGEST_LINE, max_lines=_MOST_LINES, placeholder=" …")) for name, text in facts)
    return f"<div style='white-space:pre'><b>{escape(title)}</b>{fact_table(wrapped)}</div>"


def _use_card(gantt: Gantt, resource: str, moment: float) -> str:
    takers, there = gantt.usage.takers(resource, moment), gantt.shop.resources[resource].availability.count_at(moment)
    facts = [("In use", f"{format_number(sum(amount for _, amount in takers))} of {format_number(there)}")]
    for op, amount in takers[:_MOST_TAKERS]:
        phase = "waiting for" if moment < op.setup_start else "setting up" if moment < op.start else "running"
        facts.append((op.machine, f"{format_number(amount)}, {phase} {op.order} step {op.step}"))
    facts += [("", f"and {len(takers) - _MOST_TAKERS} more")] * (len(takers) > _MOST_TAKERS)
    return _card(f"{resource}, {format_moment(gantt.shop.clock, moment)}", facts) if moment >= 0 else ""


def _lane_details(gantt: Gantt, lane: Lane) -> Facts:
    if lane.is_heading and gantt.arrangement.rows is Rows.ORDER:
        return gantt.details.of_order(lane.title)
    return gantt.details.of_machine(lane.machine) if lane.machine else []


def _lane_facts(gantt: Gantt, lane: Lane, instructions: Instructions) -> Facts:
    if lane.resource:
        most = format_number(gantt.shop.resources[lane.resource].availability.most)
        return [("In use", f"{format_share(gantt.usage.share(lane.resource))} of its time"), ("At most", most)]
    if not lane.machine:
        return []
    clock, figures = gantt.shop.clock, gantt.result.figures.machines[lane.machine]
    facts = [
        ("Busy", f"{format_share(figures.load)} of its working time"),
        ("Runs", format_duration(clock, figures.run_time)),
        ("Setups", f"{format_duration(clock, figures.setup_time)} in {format_count(figures.setups, 'setup')}"),
    ]
    if gantt.shop.machines[lane.machine].kind == "unlimited":
        facts[0] = ("At once", f"up to {format_count(lane.track_count if lane.tracks else 0, 'sublot')}")
    fills = list({n: load.fill for n, load in instructions.loads.values() if load.machine == lane.machine}.values())
    if count := sum(map(loads_filled, fills)):
        facts.append(("Loads", f"{count}, on average {format_share(sum(fills) / count)} full"))
    return facts
