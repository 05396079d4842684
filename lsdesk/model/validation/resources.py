"""Checks on kinds of machine, on crews and tools, and on the needs for them."""

from collections import defaultdict
from collections.abc import Iterator, Set
from functools import cache
from itertools import chain

from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.resources import AMOUNT_TOLERANCE
from lsdesk.model.shop import Product, Shop
from lsdesk.model.wording import format_moment, format_number

Faulty = Set[tuple[str, int | None]]  # tables and row numbers

_PERCENTAGE = 10  # an efficiency from here on was probably meant as one


def check_resource_rows(problem: Problem, faulty: Faulty) -> Iterator[Finding]:
    """What can be seen before the shop is resolved. A faulty row lacks its unreadable cells, so it is not judged."""
    found = chain(
        _kinds(problem, faulty), _machine_or_resource(problem), _load_sizes(problem, faulty), _efficiencies(problem)
    )
    return (finding for finding in found if (finding.table, finding.row) not in faulty)


def _efficiencies(problem: Problem) -> Iterator[Finding]:
    for number, row in enumerate(problem.rows("machines")):
        if (efficiency := row.get("efficiency", 1)) >= _PERCENTAGE:
            message = (
                f"it runs {efficiency:g} times as fast as its routings. For a percentage, type {efficiency / 100:g}."
            )
            yield Finding("machines", number, "efficiency", message, is_error=False)


def _kinds(problem: Problem, faulty: Faulty) -> Iterator[Finding]:
    kinds: dict[str, str] = {}
    for number, row in enumerate(problem.rows("resources")):
        name, kind = row.get("resource"), row.get("kind", "crew")
        if name is None or ("resources", number) in faulty:
            continue
        if kinds.setdefault(name, kind) != kind:
            message = f"{name} is a {kinds[name]} in an earlier row, and a {kind} here. Make them agree."
            yield Finding("resources", number, "kind", message)
        elif kind == "tool" and "calendar" in row:
            message = "a tool has no calendar: it is there day and night. Clear this cell, or make it a crew."
            yield Finding("resources", number, "calendar", message)
    for number, row in enumerate(problem.rows("needs")):
        if "during" in row and kinds.get(row.get("resource", "")) == "tool":
            message = f"{row['resource']} is a tool, and is held from the setup to the end. Clear this cell."
            yield Finding("needs", number, "during", message)


def _machine_or_resource(problem: Problem) -> Iterator[Finding]:
    for table in ("downtime", "overtime"):
        for number, row in enumerate(problem.rows(table)):
            if "machine" in row and "resource" in row:
                yield Finding(table, number, "resource", "the row names a machine too. Give each a row of its own.")
            elif "count" in row and "resource" not in row:
                message = f"it is for crews and tools. The row holds for all of {row.get('machine', 'the machines')}."
                yield Finding(table, number, "count", message, is_error=False)


def _load_sizes(problem: Problem, faulty: Faulty) -> Iterator[Finding]:
    batch_machines = defaultdict(list)  # by their own and their work centre's name
    in_doubt: set[str | None] = set()
    for number, row in enumerate(problem.rows("machines")):
        if ("machines", number) in faulty:
            in_doubt |= {row.get("machine"), row.get("group")}
        elif row.get("kind") == "batch":
            for name in filter(None, (row["machine"], row.get("group"))):
                batch_machines[name].append(row["machine"])
    rows = problem.rows("routings")
    listed = {(row.get("product"), row.get("step"), row.get("machine")) for row in rows} if batch_machines else set()
    for number, row in enumerate(rows):
        if (name := row.get("machine")) in batch_machines:
            work = row.get("product"), row.get("step")
            served = [each for each in batch_machines[name] if each == name or (*work, each) not in listed]
            if served and "load_size" not in row:
                message = f"{served[0]} works in loads. Type how many pieces fill one."
                yield Finding("routings", number, "load_size", message)
        elif name not in in_doubt and (key := "load_size" if "load_size" in row else "recipe") in row:
            message = f"{name} does not work in loads, so this has no effect. Set its Kind in Machines."
            yield Finding("routings", number, key, message, is_error=False)


def check_amounts(shop: Shop) -> Iterator[Finding]:
    for number, row in enumerate(shop.problem.rows("needs")):
        amount, most = row.get("amount", 1), shop.resources[row["resource"]].availability.most
        if amount > most + AMOUNT_TOLERANCE:
            message = (
                f"it takes {format_number(amount, 6)} of {row['resource']}, and there are never more than "
                f"{format_number(most, 6)}. Lower it, or raise the count in Resources."
            )
            yield Finding("needs", number, "amount", message)


def check_matches(shop: Shop) -> Iterator[Finding]:
    products: dict[str | None, list[Product]] = defaultdict(list)
    for product in shop.products.values() if shop.resources else ():
        for name in {product.name, product.family, None}:
            products[name].append(product)

    @cache
    def matched(name: str | None) -> set[tuple[str | None, str | None]]:
        """The cells for machine and step that match some work on this product or family."""
        work = {(key, step.name) for each in products[name] for step in each.steps.values() for key in step.modes}
        return {(at, of) for key, step in work for at in (key, shop.machines[key].group, None) for of in (step, None)}

    for number, row in enumerate(shop.problem.rows("needs")):
        named = row.get("product")
        if named in products and (row.get("machine"), row.get("step")) not in matched(named):
            message = "no routing has this machine, product and step together, so this row has no effect."
            yield Finding("needs", number, None, message, is_error=False)


def check_last_shifts(shop: Shop) -> Iterator[Finding]:
    """One warning for each calendar whose rows all end."""
    rows = shop.problem.rows("shifts")
    used = {row.get("calendar") for table in ("machines", "resources") for row in shop.problem.rows(table)}
    ending = used - {row["calendar"] for row in rows if "last_day" not in row}
    lasts = sorted((row["last_day"], number) for number, row in enumerate(rows) if row["calendar"] in ending)
    for name, (day, number) in {rows[number]["calendar"]: (day, number) for day, number in lasts}.items():
        if shop.clock.start and (moment := shop.clock.moment(day)) < shop.clock.horizon:
            last = format_moment(shop.clock, moment).removesuffix(" 00:00") if moment >= 0 else day.isoformat()
            message = f"{name} has no shifts after {last}, so no work can be planned on it later."
            yield Finding("shifts", number, "last_day", message, is_error=False)
