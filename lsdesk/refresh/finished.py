"""Where an order list and the recorded work speak of the same finished pieces, so that those count once."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from lsdesk.adjust.floor import finished_units
from lsdesk.editing.dependents import FACTS, only_orders
from lsdesk.editing.merge import Author, Change, Keyed
from lsdesk.editing.names import names_in
from lsdesk.editing.update import Update
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.validation import examine
from lsdesk.model.wording import format_some
from lsdesk.refresh.reading import Reading


def judged_by_record(update: Update, result: Result | None) -> tuple[Change, ...]:
    """The update's changes, with those that remove an order judged by whether it is finished and still needed."""
    gone = {
        str(change.row.get("order")): change
        for change in update.changes
        if change.table == "orders" and change.new is None and change.author is not Author.USER
    }
    if not gone:
        return update.changes
    finished, takers = _finished(update, gone), _takers(result, gone)
    restocked = {each.row.get("product") for each in update.changes if each.is_proposed and "on_hand" in each.columns}

    def judged(name: str, change: Change) -> Change:
        is_finished = name in finished
        if not takers[name] or change.row.get("product") in restocked:
            return replace(change, is_proposed=True, remark="It is finished.") if is_finished else change
        if is_finished:  # its parts are not in the stock that the project knows of
            remark = f"It is finished, and stays while its parts go into {format_some(takers[name])}."
            return replace(change, author=Author.FILE, is_proposed=False, remark=remark)
        return replace(change, remark=f"{change.remark} Its parts were for {format_some(takers[name])}.".lstrip())

    verdicts = {change: judged(name, change) for name, change in gone.items()}
    return tuple(verdicts.get(change, change) for change in update.changes)


def with_ordered_quantities(reading: Reading, problem: Problem, base: Mapping[str, Keyed], booked: set[str]) -> Reading:
    """For a list that gives only what remains of each order, while the project subtracts the recorded work itself.

    An order with such work, or with new bookings, keeps its quantity. What that has fallen by is reported as finished.
    """
    if not (reading.loaded and (report := reading.loaded.report) and report.is_quantity_remaining) or reading.doubts:
        return reading
    listed = reading.source.last_read
    begun = booked.union(*(names_in(problem, (table, "order")) for table in FACTS))
    shop = _shop_of(problem, begun)
    before = {str(row.get("order")): row for row in (*problem.rows("orders"), *base.get("orders", {}).values())}
    done = {(str(row.get("order")), str(row.get("step"))): row.get("done") for row in base.get("reported", {}).values()}
    orders, reported = list[Row](), list(listed.rows("reported"))
    for row in listed.rows("orders"):
        name, remaining = str(row.get("order")), row.get("quantity")
        order, quantity = shop.orders.get(name) if shop else None, before.get(name, {}).get("quantity")
        is_known = isinstance(remaining, int | float) and isinstance(quantity, int | float)
        if not (order and is_known and order.product.name == row.get("product")):
            orders.append(row)
            continue
        last = [step.name for step in order.product.steps.values() if not step.feeds]
        was_finished = min(count if isinstance(count := done.get((name, step)), int | float) else 0 for step in last)
        finished = max(was_finished, before[name]["quantity"] - row["quantity"])
        orders.append({**row, "quantity": row["quantity"] + finished})
        reported += [{"order": name, "step": step, "done": finished} for step in last if finished]
    last_read = listed.with_rows("orders", orders).with_rows("reported", reported)
    return replace(reading, source=replace(reading.source, last_read=last_read))


def _shop_of(problem: Problem, orders: Collection[str]) -> Shop | None:
    return examine(only_orders(problem, orders).with_rows("pins", ()), with_limits=False)[0]


def _finished(update: Update, orders: Collection[str]) -> set[str]:
    """Those of `orders` that are finished by the record, once that has the files' new facts."""

    def facts_in(tables: Mapping[str, Keyed]) -> dict[str, Keyed]:
        present = FACTS & tables.keys()
        return {key: {at: row for at, row in tables[key].items() if str(row.get("order")) in orders} for key in present}

    trial = Update(only_orders(update.current, orders), facts_in(update.base), facts_in(update.newer))
    if (shop := _shop_of(trial.applied(each for each in trial.changes if each.is_proposed)[0], orders)) is None:
        return set()
    begun = (order for order in shop.orders.values() if order.record)
    return {each.name for each in begun if finished_units(shop, each.name) > each.finished + each.need - SIZE_TOLERANCE}


def _takers(result: Result | None, gone: Collection[str]) -> Mapping[str, list[str]]:
    """For each order, those that stay and that the plan has given its parts."""
    takers = defaultdict[str, list[str]](list)
    for demand in result.shop.demands if result else ():
        for peg in demand.pegs:
            if peg.order and demand.order not in gone and demand.order not in takers[peg.order]:
                takers[peg.order].append(demand.order)
    return takers
