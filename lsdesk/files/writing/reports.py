"""What a result says about its orders, sublots, operations and machines, each as a listing."""

from datetime import date, datetime
from itertools import groupby

from lsdesk.files import sheet_names
from lsdesk.files.writing.cells import CellValue
from lsdesk.files.writing.listing import DECIMAL, MOMENT, NUMBER, SHARE, Field, Listing
from lsdesk.model.clock import SECONDS
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Order
from lsdesk.model.sublots import dispatch_queues, next_machines, order_state, sublots_of
from lsdesk.model.wording import format_sizes

ORDER, PRODUCT, STEP, MACHINE, GROUP = map(Field, ("Order", "Product", "Step", "Machine", "Work centre"))
SUBLOT, QUANTITY = Field("Sublot", NUMBER), Field("Quantity", NUMBER)


class Times:
    """Moments as dates and long spans in hours; in a plan without dates, both as numbers in its unit."""

    def __init__(self, result: Result) -> None:
        self._clock = result.shop.clock
        self._is_dated = self._clock.has_date(result.figures.makespan)
        self._span_unit = "h" if self._is_dated else self.unit

    @property
    def unit(self) -> str:
        return self._clock.unit

    def moment_field(self, title: str) -> Field:
        return Field(title, MOMENT) if self._is_dated else Field(f"{title} ({self.unit})", NUMBER)

    def span_field(self, title: str) -> Field:
        return Field(f"{title} ({self._span_unit})", DECIMAL)

    def moment(self, moment: float) -> datetime | float:
        return self._clock.cell(moment) if self._is_dated else round(moment, 9)

    def due(self, order: Order) -> date | float | None:
        if order.due is None:
            return None
        day = self._clock.day_ending_at(order.due) if self._is_dated else None
        return day or self.moment(order.due)

    def span(self, duration: float) -> float:
        return round(duration * self._clock.unit_seconds / SECONDS[self._span_unit], 9)


def sublot_sizes(order: Order, plan: Plan) -> str | None:
    """Those of each step in turn, where they change on the way."""
    steps = (plan.by_step[order.name, step] for step in order.steps if order.need)
    sizes = (format_sizes(op.quantity for op in operations) for operations in steps)
    return " → ".join(each for each, _ in groupby(sizes)) or None


def order_results(result: Result) -> Listing:
    times, orders = Times(result), result.shop.orders.values()
    is_as_ordered = all(order.quantity == order.need == result.figures.orders[order.name].made for order in orders)
    fields = [ORDER, PRODUCT, QUANTITY]
    fields += [] if is_as_ordered else [Field("From stock", NUMBER), Field("Made", NUMBER)]
    fields += [Field("Sublots", NUMBER), Field("Sublot sizes"), *map(times.moment_field, ("Begins", "Finishes", "Due"))]
    fields += [times.span_field("Late by"), Field("State")]

    def row(order: Order) -> list[CellValue]:
        figures = result.figures.orders[order.name]
        during = [times.moment(figures.start), times.moment(figures.completion)] if order.need else [None, None]
        return [
            *(order.name, order.product.name, order.quantity),
            *([] if is_as_ordered else [round(order.quantity - order.need, 9) or None, figures.made]),
            *(figures.sublots, sublot_sizes(order, result.plan), *during),
            times.due(order),
            times.span(figures.lateness) if figures.lateness else None,
            order_state(order, figures),
        ]

    late = frozenset(number for number, order in enumerate(orders) if result.figures.orders[order.name].lateness)
    return Listing(sheet_names.ORDER_RESULTS, fields, [row(order) for order in orders], alarming=late)


def sublot_plan(result: Result) -> Listing:
    times = Times(result)
    fields = [ORDER, PRODUCT, SUBLOT, QUANTITY, *map(times.moment_field, ("Begins", "Finishes")), Field("Route")]
    rows: list[list[CellValue]] = [
        [
            *(sublot.order.name, sublot.order.product.name, sublot.number, sublot.quantity),
            *(times.moment(sublot.begins), times.moment(sublot.ends)),
            " → ".join(f"{op.step} {op.machine}" for op in sublot.operations),
        ]
        for sublot in sublots_of(result.shop, result.plan)
    ]
    return Listing(sheet_names.SUBLOTS, fields, rows)


def schedule(result: Result) -> Listing:
    """Every operation, in the order in which they begin. `files.plans` reads it back."""
    shop, times = result.shop, Times(result)
    fields = [ORDER, PRODUCT, STEP, SUBLOT, MACHINE, GROUP, QUANTITY]
    fields += map(times.moment_field, ("Setup start", "Start", "End"))
    rows: list[list[CellValue]] = [
        [
            *(op.order, shop.orders[op.order].product.name, op.step, op.sublot),
            *(op.machine, shop.machines[op.machine].group, op.quantity),
            *map(times.moment, (op.setup_start, op.start, op.end)),
        ]
        for op in sorted(result.plan.operations, key=lambda op: (round(op.setup_start, 7), round(op.end, 7)))
    ]
    return Listing(sheet_names.SCHEDULE, fields, rows)


def dispatch(result: Result) -> Listing:
    """What each machine does, in turn, with a printed page for each."""
    shop, times = result.shop, Times(result)
    fields = [MACHINE, Field("No.", NUMBER), ORDER, PRODUCT, STEP, Field("Sublot"), QUANTITY]
    fields += [times.moment_field("Begin"), Field(f"Setup ({times.unit})", NUMBER), times.moment_field("End")]

    def row(place: int, op: Operation) -> list[CellValue]:
        setup = shop.machines[op.machine].calendar.working_time(op.setup_start, op.start)
        return [
            *(op.machine, place, op.order, shop.orders[op.order].product.name, op.step),
            *(f"{op.sublot} of {len(result.plan.by_step[op.order, op.step])}", op.quantity),
            *(times.moment(op.setup_start), round(setup, 4) or None, times.moment(op.end)),
            ", ".join(next_machines(shop, result.plan, op)) or "Finished",
        ]

    queues = dispatch_queues(shop, result.plan).values()
    rows = [row(place, op) for queue in queues for place, op in enumerate(queue, 1)]
    return Listing(sheet_names.DISPATCH, [*fields, Field("Goes to")], rows, page_per_group=True)


def machine_load(result: Result) -> Listing:
    times = Times(result)
    fields = [MACHINE, GROUP, Field("Load", SHARE), *map(times.span_field, ("Available", "Run", "Setup", "Idle"))]
    rows: list[list[CellValue]] = [
        [
            *(name, result.shop.machines[name].group, each.load),
            *map(times.span, (each.available, each.run_time, each.setup_time)),
            times.span(max(0.0, each.available - each.run_time - each.setup_time)),
            *(each.setups, len(result.plan.by_machine.get(name, ()))),
        ]
        for name, each in result.figures.machines.items()
    ]
    return Listing(sheet_names.MACHINE_LOAD, [*fields, Field("Setups", NUMBER), Field("Operations", NUMBER)], rows)
