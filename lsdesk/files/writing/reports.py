"""What a result says about its orders, sublots, operations and machines, each as a listing."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cache
from itertools import groupby

from lsdesk.files import sheet_names
from lsdesk.files.writing.cells import CellValue
from lsdesk.files.writing.detail_columns import DetailColumns
from lsdesk.files.writing.listing import DECIMAL, MOMENT, NUMBER, SHARE, Field, Listing, as_text
from lsdesk.model.calendar import Span
from lsdesk.model.clock import SECONDS
from lsdesk.model.details import DESCRIBED, Details
from lsdesk.model.features import Feature
from lsdesk.model.instructions import Instructions, describe, money_titles
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Order
from lsdesk.model.sublots import order_state, sublots_of
from lsdesk.model.usage import pauses_of, started_quantity
from lsdesk.model.wording import format_sizes

ORDER, PRODUCT, STEP, MACHINE, GROUP = map(Field, ("Order", "Product", "Step", "Machine", "Work centre"))
SUBLOT, QUANTITY = Field("Sublot", NUMBER), Field("Quantity", NUMBER)

_SHARED = {Feature.CREWS, Feature.TOOLS, Feature.BATCH_MACHINES}  # who gets these depends on the timing sequence

_Columns = dict[Field, Callable[[Operation], CellValue]]


class Times:
    """Moments as dates and long spans in hours; in a plan without dates, both as numbers in its unit."""

    def __init__(self, result: Result) -> None:
        self._clock = result.shop.clock
        self.is_dated = self._clock.has_date(result.figures.makespan)
        self._span_unit = "h" if self.is_dated else self.unit
        self._cell = cache(self._clock.cell)  # one operation ends when the next begins

    @property
    def unit(self) -> str:
        return self._clock.unit

    def moment_field(self, title: str) -> Field:
        return Field(title, MOMENT) if self.is_dated else Field(f"{title} ({self.unit})", NUMBER)

    def span_field(self, title: str) -> Field:
        return Field(f"{title} ({self._span_unit})", DECIMAL)

    def moment(self, moment: float) -> datetime | float:
        return self._cell(moment) if self.is_dated else round(moment, 9)

    def due(self, order: Order) -> date | float | None:
        if order.due is None:
            return None
        day = self._clock.day_ending_at(order.due) if self.is_dated else None
        return day or self.moment(order.due)

    def spans(self, spans: Sequence[Span]) -> str:
        """As one text, to the second."""
        return "; ".join(" to ".join(as_text(self.moment(moment)) for moment in span) for span in spans)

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
    shares: dict[str, Callable[[Order], CellValue]] = {}
    if not is_as_ordered:
        shares["From stock"] = lambda order: round(order.from_stock, 9) or None
        if any(order.finished for order in orders):
            shares["Reported done"] = lambda order: round(order.finished, 9) or None
        shares["Made"] = lambda order: result.figures.orders[order.name].made
    fields = [ORDER, PRODUCT, QUANTITY, *(Field(title, NUMBER) for title in shares)]
    fields += [Field("Sublots", NUMBER), Field("Sublot sizes"), *map(times.moment_field, ("Begins", "Finishes", "Due"))]
    details = DetailColumns(result.shop, "orders", "products")
    fields += [times.span_field("Late by"), Field("State"), *details.fields]

    def row(order: Order) -> list[CellValue]:
        figures = result.figures.orders[order.name]
        during = [times.moment(figures.start), times.moment(figures.completion)] if order.need else [None, None]
        return [
            *(order.name, order.product.name, order.quantity),
            *(share(order) for share in shares.values()),
            *(figures.sublots, sublot_sizes(order, result.plan), *during),
            times.due(order),
            times.span(figures.lateness) if figures.lateness else None,
            order_state(order, figures),
            *details.of_order(order),
        ]

    late = frozenset(number for number, order in enumerate(orders) if result.figures.orders[order.name].lateness)
    return Listing(sheet_names.ORDER_RESULTS, fields, [row(order) for order in orders], alarming=late)


def sublot_plan(result: Result) -> Listing:
    times, details = Times(result), DetailColumns(result.shop, "orders", "products")
    fields = [ORDER, PRODUCT, SUBLOT, QUANTITY, *map(times.moment_field, ("Begins", "Finishes")), Field("Route")]
    rows: list[list[CellValue]] = [
        [
            *(sublot.order.name, sublot.order.product.name, sublot.number, sublot.quantity),
            *(times.moment(sublot.begins), times.moment(sublot.ends)),
            " → ".join(f"{op.step} {op.machine}" for op in sublot.operations),
            *details.of_order(sublot.order),
        ]
        for sublot in sublots_of(result.shop, result.plan)
    ]
    return Listing(sheet_names.SUBLOTS, [*fields, *details.fields], rows)


def schedule(result: Result) -> Listing:
    """Every operation, in the order in which they begin. `files.plans` reads it back."""
    shop, times, operations = result.shop, Times(result), result.plan.operations
    fields = [ORDER, PRODUCT, STEP, SUBLOT, MACHINE, GROUP, QUANTITY]
    fields += map(times.moment_field, ("Setup start", "Start", "End"))
    more, details = _works_columns(Instructions(shop, result.plan), times), DetailColumns(shop, *DESCRIBED)
    if shop.features & _SHARED:
        positions = {op.key: position for position, op in enumerate(operations, 1)}
        more[Field("Sequence", NUMBER)] = lambda op: positions[op.key]
    rows: list[list[CellValue]] = [
        [
            *(op.order, shop.orders[op.order].product.name, op.step, op.sublot),
            *(op.machine, shop.machines[op.machine].group, op.quantity),
            *map(times.moment, (op.setup_start, op.start, op.end)),
            *(cell(op) for cell in more.values()),
            *details.of_order(shop.orders[op.order], op.step, op.machine),
        ]
        for op in sorted(operations, key=lambda op: (round(op.setup_start, 7), round(op.end, 7)))
    ]
    return Listing(sheet_names.SCHEDULE, [*fields, *more, *details.fields], rows)


def dispatch(result: Result) -> Listing:
    """What each machine does, in turn, with a printed page for each. The members of a load share a number."""
    shop, times, instructions = result.shop, Times(result), Instructions(result.shop, result.plan)
    fields = [MACHINE, Field("No.", NUMBER), ORDER, PRODUCT, STEP, Field("Sublot"), QUANTITY]
    fields += [times.moment_field("Begin"), Field(f"Setup ({times.unit})", NUMBER), times.moment_field("End")]
    more, details = _started_column(instructions), Details(shop.problem)
    if any(order.due is not None for order in shop.orders_to_make):
        more[times.moment_field("Due")] = lambda op: times.due(shop.orders[op.order])
    more |= {Field("Comes from"): instructions.comes_from, Field("Goes to"): instructions.goes_to}

    hidden = money_titles(details)

    def notes(op: Operation) -> str | None:
        words, others = describe(details.of_work(op.order, shop.orders[op.order].product.name, op.step), hidden)
        return ". ".join(filter(None, [words, *others, *instructions.notes(op)])) or None

    has_details = any(map(details.titles, ("orders", "products", "routings")))
    if has_details or instructions.loads or shop.demands or shop.features & {Feature.CREWS, Feature.TOOLS}:
        more[Field("Notes", wraps=True)] = notes

    def row(place: int, op: Operation, turn: Sequence[Operation]) -> list[CellValue]:
        setup = round(instructions.setup_time(op), 4) if op is turn[0] else 0
        return [
            *(op.machine, place, op.order, shop.orders[op.order].product.name, op.step),
            *(f"{op.sublot} of {len(result.plan.by_step[op.order, op.step])}", op.quantity),
            *(times.moment(op.setup_start), setup or None, times.moment(op.end)),
            *(cell(op) for cell in more.values()),
        ]

    queues = instructions.dispatch_queues().values()
    rows = [row(place, op, turn) for queue in queues for place, turn in enumerate(queue, 1) for op in turn]
    return Listing(sheet_names.DISPATCH, [*fields, *more], rows, page_per_group=True)


def _started_column(instructions: Instructions) -> _Columns:
    if not instructions.has_scrap:
        return {}
    return {Field("Put in", NUMBER): lambda op: round(started_quantity(instructions.shop, op), 9)}


def _works_columns(instructions: Instructions, times: Times) -> _Columns:
    """Only those of the rules that the shop uses."""
    shop, plan, loads = instructions.shop, instructions.plan, instructions.loads
    columns = _started_column(instructions)
    if loads:
        columns[Field("Load", NUMBER)] = lambda op: loads[op.key][0] if op.key in loads else None
        columns[Field("Recipe")] = lambda op: loads[op.key][1].recipe if op.key in loads else None
        columns[Field("Full", SHARE)] = lambda op: round(loads[op.key][1].fill, 4) if op.key in loads else None
    if shop.features & {Feature.CREWS, Feature.TOOLS}:
        columns[Field("Crews and tools", wraps=True)] = lambda op: instructions.resources(op) or None
    if Feature.CREWS in shop.features:
        pauses = Field("Pauses" if times.is_dated else f"Pauses ({times.unit})", wraps=True)
        columns[pauses] = lambda op: times.spans(pauses_of(shop, plan, op)) or None
    if shop.demands:
        columns[Field("Parts", wraps=True)] = lambda op: instructions.parts(op) or None
    return columns


def machine_load(result: Result) -> Listing:
    times, details = Times(result), DetailColumns(result.shop, "machines")
    fields = [MACHINE, GROUP, Field("Load", SHARE), *map(times.span_field, ("Available", "Run", "Setup", "Idle"))]
    rows: list[list[CellValue]] = [
        [
            *(name, result.shop.machines[name].group, each.load),
            *map(times.span, (each.available, each.run_time, each.setup_time)),
            times.span(max(0.0, each.available - each.run_time - each.setup_time)),
            *(each.setups, len(result.plan.by_machine.get(name, ()))),
            *details.of_machine(name),
        ]
        for name, each in result.figures.machines.items()
    ]
    fields += [Field("Setups", NUMBER), Field("Operations", NUMBER), *details.fields]
    return Listing(sheet_names.MACHINE_LOAD, fields, rows)
