"""From a problem whose cells and references are sound to a shop."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from lsdesk.model.calendar import Calendar, Span, make_calendar
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.plan import Operation
from lsdesk.model.problem import Problem
from lsdesk.model.routes import make_steps
from lsdesk.model.settings import PER_PRODUCT, Settings
from lsdesk.model.shop import Machine, Order, Pin, Product, Shop
from lsdesk.model.sizing import Sizing
from lsdesk.model.tables import TABLES


def resolve(problem: Problem) -> Shop:
    settings = Settings(**problem.settings)
    clock = Clock(settings.time_unit, settings.start)
    machines, products = _machines(problem, settings, clock), _products(problem, settings)
    orders = _orders(problem, products, clock)
    now = max(0, clock.moment(settings.now or 0))
    begun = {op.key: op for op in (_begun(row, orders, machines, clock, now) for row in problem.rows("progress"))}
    pins = (_pin(row, clock) for row in problem.rows("pins"))
    return Shop(
        problem=problem,
        settings=settings,
        clock=clock,
        machines=machines,
        products=products,
        orders=orders,
        changeovers={(row.get("machine"), row["from"], row["to"]): row["time"] for row in problem.rows("changeovers")},
        pins=tuple(pin for pin in pins if pin.key not in begun),
        now=now,
        begun=begun,
    )


def grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


def _with_defaults(table: str, rows: Iterable[Row]) -> list[Row]:
    defaults = {column.key: column.default for column in TABLES[table].columns}
    return [{**defaults, **row} for row in rows]


def _machines(problem: Problem, settings: Settings, clock: Clock) -> dict[str, Machine]:
    shifts = grouped(problem.rows("shifts"), "calendar")
    downtime: dict[str | None, list[Span]] = defaultdict(list)
    for row in problem.rows("downtime"):
        downtime[row.get("machine")].append((clock.moment(row["from"]), clock.moment(row["to"])))

    @cache
    def calendar(name: str, stops: frozenset[Span]) -> Calendar:
        return make_calendar(clock, shifts.get(name, ()), stops)

    def machine(row: Row) -> Machine:
        stops = frozenset(span for scope in (row["machine"], row["group"], None) for span in downtime[scope])
        return Machine(
            name=row["machine"],
            group=row["group"],
            calendar=calendar(row["calendar"], stops),
            capacity=math.inf if row["capacity"] is None else row["capacity"],
            no_idle=row["no_idle"] or settings.no_idle,
            setup_cost=row["setup_cost"],
            sublot_cost=row["sublot_cost"],
        )

    return {row["machine"]: machine(row) for row in _with_defaults("machines", problem.rows("machines"))}


def _products(problem: Problem, settings: Settings) -> dict[str, Product]:
    members = defaultdict(list)
    for row in problem.rows("machines"):
        for name in (row["machine"], row.get("group", "")):
            members[name].append(row["machine"])
    routings = grouped(problem.rows("routings"), "product")
    listed: dict[str, Row] = {name: {"product": name} for name in routings}
    listed |= {row["product"]: row for row in problem.rows("products")}

    def product(row: Row) -> Product:
        overrides = {key: row[key] for key in PER_PRODUCT if row[key] is not None}
        return Product(
            name=row["product"],
            family=row["family"],
            steps=make_steps(routings.get(row["product"], []), members),
            rules=replace(settings, **overrides) if overrides else settings,
            on_hand=row["on_hand"],
            holding_cost=row["holding_cost"],
        )

    return {row["product"]: product(row) for row in _with_defaults("products", listed.values())}


def _orders(problem: Problem, products: Mapping[str, Product], clock: Clock) -> dict[str, Order]:
    rows = _with_defaults("orders", problem.rows("orders"))
    dues = {row["order"]: clock.deadline(row["due"]) for row in rows if row["due"] is not None}
    stock = {name: product.on_hand for name, product in products.items()}
    needs = {}
    for row in sorted(rows, key=lambda row: (row["from_stock"] is None, dues.get(row["order"], math.inf))):
        available = min(row["quantity"], max(0, stock[row["product"]]))
        taken = available if row["from_stock"] is None else row["from_stock"]
        stock[row["product"]] -= taken
        needs[row["order"]] = max(0, round(row["quantity"] - taken, 9))
    sizing_of = cache(Sizing.of)  # like orders then work out their counts once
    return {
        row["order"]: Order(
            name=row["order"],
            product=products[row["product"]],
            quantity=row["quantity"],
            release=max(0, clock.moment(row["release"] or 0)),
            due=dues.get(row["order"]),
            weight=row["weight"],
            sizing=sizing_of(needs[row["order"]], products[row["product"]].rules),
        )
        for row in rows
    }


def _pin(row: Row, clock: Clock) -> Pin:
    start = clock.moment(row["start"]) if "start" in row else None
    return Pin(row["order"], row["step"], row["sublot"], row.get("machine"), row.get("quantity"), start)


def _begun(
    row: Row, orders: Mapping[str, Order], machines: Mapping[str, Machine], clock: Clock, now: float
) -> Operation:
    """A row of progress as an operation. One that is still running gets the end that can be expected."""
    start = clock.moment(row["start"])
    end = clock.moment(row["end"]) if "end" in row else max(now, start)
    step = orders[row["order"]].steps.get(row["step"]) if row["order"] in orders else None
    mode = step.modes.get(row["machine"]) if step else None  # validation names a row that has none
    if mode and "end" not in row:
        calendar = machines[row["machine"]].calendar
        if "finished" in row:
            since = max(start, clock.moment(row.get("counted_at", now)))
            end = max(end, calendar.finish(since, mode.unit_time * (row["quantity"] - row["finished"])))
        else:
            end = max(end, calendar.finish(start, mode.run_time(row["quantity"])))
    setup_start = clock.moment(row.get("setup_start", start))
    return Operation(row["order"], row["step"], row["sublot"], row["machine"], row["quantity"], setup_start, start, end)
