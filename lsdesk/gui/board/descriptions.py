"""Operations, orders and machines in a few lines. All names are escaped: they may look like markup."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import QPointF

from lsdesk.gui.board.chart import Chart
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.sublots import order_state
from lsdesk.model.wording import format_count, format_due, format_duration, format_moment, format_number, format_share

Facts = list[tuple[str, str]]

_MOST_SIZES = 12
_MOST_DUE = 8


def tooltip(chart: Chart, point: QPointF) -> str:
    gantt, view = chart.gantt, chart.view
    assert gantt
    if op := chart.operation_at(point):
        facts = [("Product", gantt.shop.orders[op.order].product.name), *operation_facts(gantt.result, op)]
        return _card(f"Order {op.order}", [*facts, ("Order", verdict(gantt.result, op.order))])
    if point.y() < view.plot.top() + 4:
        orders = [o for o in gantt.shop.orders.values() if o.due is not None and abs(view.x(o.due) - point.x()) < 5]
        facts = [(order.name, verdict(gantt.result, order.name)) for order in orders[:_MOST_DUE]]
        return _card(f"Due {format_due(gantt.shop.clock, orders[0].due or 0)}", facts) if orders else ""
    lane = gantt.lane_at(view.depth(point.y()))
    if lane and point.x() < view.plot.left():
        return _card(lane.title, _machine_facts(gantt.result, lane.machine) if lane.machine else [])
    return ""


def verdict(result: Result, name: str) -> str:
    order, figures = result.shop.orders[name], result.figures.orders[name]
    if figures.lateness:
        return f"{format_duration(result.shop.clock, figures.lateness)} late"
    return order_state(order, figures)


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
    return facts if order.due is None else [*facts, ("Due", format_due(clock, order.due))]


def operation_facts(result: Result, op: Operation) -> Facts:
    shop, count = result.shop, len(result.plan.by_step[op.order, op.step])
    facts = [
        ("Step", f"{op.step} on {op.machine}"),
        ("Sublot", f"{op.sublot} of {count}, {format_number(op.quantity)} units"),
    ]
    if op.start - op.setup_start > shop.clock.tolerance:
        setup = shop.machines[op.machine].calendar.working_time(op.setup_start, op.start)
        facts.append(("Setup", format_duration(shop.clock, setup)))
    facts += [("Starts", format_moment(shop.clock, op.start)), ("Ends", format_moment(shop.clock, op.end))]
    state = states(result).get(op.key)
    return [*facts, ("State", state)] if state else facts


def states(result: Result) -> dict[Key, str]:
    """For the operations that are not free to move."""
    begun = dict.fromkeys(result.shop.begun, "Done") | dict.fromkeys(result.shop.running, "Running")
    return {pin.key: "Pinned" for pin in result.shop.pins} | begun


def fact_table(facts: Iterable[tuple[str, str]], title_style: str = "") -> str:
    rows = (
        f"<tr><td style='padding-right:10px;{title_style}'>{escape(a)}</td><td>{escape(b)}</td></tr>" for a, b in facts
    )
    return f"<table>{''.join(rows)}</table>"


def _card(title: str, facts: Facts) -> str:
    return f"<div style='white-space:pre'><b>{escape(title)}</b>{fact_table(facts)}</div>"


def _machine_facts(result: Result, name: str) -> Facts:
    clock, figures = result.shop.clock, result.figures.machines[name]
    return [
        ("Busy", f"{format_share(figures.load)} of its working time"),
        ("Runs", format_duration(clock, figures.run_time)),
        ("Setups", f"{format_duration(clock, figures.setup_time)} in {format_count(figures.setups, 'setup')}"),
    ]
