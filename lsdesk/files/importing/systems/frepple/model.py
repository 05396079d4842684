"""The operations, resources and demands of a frePPLe model, as the rows of lsdesk's tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from lsdesk.files.importing.layout.statuses import is_closed
from lsdesk.files.importing.report import listed, quoted
from lsdesk.files.importing.systems.frepple.calendars import calendar_rows
from lsdesk.files.importing.systems.frepple.lines import Line, number, text
from lsdesk.model.values import NO_STEPS

_PARENTS = ("routing", "alternate", "split")  # the types of operation that only hold others
_DEEPEST = 20  # of a bill, and of operations within operations
_MOST_PART_ORDERS = 20_000
_LEFT_OUT = {
    "setuprule": "setup matrices",
    "itemdistribution": "transport between locations",
    "forecastplan": "forecasts",
    "manufacturingorder": "manufacturing orders",
}
_FIELDS_LEFT_OUT = {
    "operation": {"sizeminimum": "minimum lot sizes", "sizemaximum": "maximum lot sizes"},
    "resource": {"maximumcalendar": "changes in a resource's capacity"},
}


class Model:
    def __init__(self, sheets: dict[str, list[Line]]) -> None:
        self._sheets = defaultdict(list, sheets)
        self._operations = {text(line, "name"): line for line in self._sheets["operation"]}
        self._resources = {text(line, "name"): line for line in self._sheets["resource"]}
        self._steps = _by(self._sheets["operation"], "owner")
        self._members = _by(self._sheets["resource"], "owner")
        self._loads = _by(self._sheets["operationresource"], "operation")
        self._flows = _by(self._sheets["operationmaterial"], "operation")
        self._blockers = _by(self._sheets["operationdependency"], "operation")
        self._hours = {text(line, "name"): text(line, "available") for line in self._sheets["location"]}
        self._shifts, self._holidays = calendar_rows(self._sheets["calendarbucket"])
        self._calendars = {text(line, "calendar") for line in self._shifts}
        self._delivered: set[str] = set()  # the items that only their delivery makes
        self._machines: dict[str, Line] = {}
        self._crews: dict[str, list[Line]] = {}
        self._routings: list[Line] = []
        self._needs: list[Line] = []
        self._bill: list[Line] = []
        self.remarks: list[str] = []
        loads = [line for lines in self._loads.values() for line in lines]
        self._shared = {text(line, "resource") for line in loads if number(line, "quantity", 1) != 1}
        self._read_routings()
        left_out = [what for kind, what in _LEFT_OUT.items() if self._sheets[kind]]
        for kind, fields in _FIELDS_LEFT_OUT.items():
            left_out += (
                what
                for key, what in fields.items()
                if any(text(each, key) not in ("", "1") for each in self._sheets[kind])
            )
        self.remarks += [f"not planned with: {listed(left_out)}."] if left_out else []

    def tables(self) -> Iterator[tuple[str, str, list[Line]]]:
        """The frePPLe sheet to name each after, the table, and its rows."""
        used = {text(line, "component") for line in self._bill}
        lead_times = {text(line, "item"): line.get("leadtime", "") for line in reversed(self._sheets["itemsupplier"])}
        now = [line for line in self._sheets["parameter"] if text(line, "name") == "currentdate"]
        working = {text(line, "calendar") for line in chain(self._machines.values(), *self._crews.values())}
        yield "operation", "routings", self._routings
        yield "resource", "machines", list(self._machines.values())
        yield "crews", "resources", [line for lines in self._crews.values() for line in lines]
        yield "operationresource", "needs", self._needs
        yield "operationmaterial", "components", self._bill
        yield "demand", "orders", self._orders()
        yield "calendarbucket", "shifts", [line for line in self._shifts if line["calendar"] in working]
        yield "holidays", "downtime", list(self._downtime())
        yield "buffer", "stock", [{"product": item, "on_hand": count} for item, count in self._stock().items() if count]
        yield "itemsupplier", "products", [{"product": k, "lead_time": v} for k, v in lead_times.items() if k in used]
        yield "purchaseorder", "deliveries", list(self._purchases())
        starts = [line["value"] for line in now if any(map(str.isdigit, text(line, "value")))]
        yield "parameter", "settings", [{"Setting": "Start", "Value": start} for start in starts]

    def _read_routings(self) -> None:
        makers: dict[str, list[list[Line]]] = defaultdict(list)
        for operation in sorted(self._steps[""], key=_priority):
            for route in self._routes(operation) if number(operation, "priority", 1) else ():
                if item := text(operation, "item") or self._produced([operation, *route]):
                    makers[item].append(route)
        for line in self._sheets["demand"]:  # an item that no operation makes may name the one that delivers it
            if (last := self._operations.get(text(line, "deliveryoperation") or text(line, "operation"))) and text(
                line, "item"
            ) not in makers:
                makers[text(line, "item")] = self._routes(last)[:1]
                self._delivered.add(text(line, "item"))
        for item, routes in ((item, routes) for item, routes in makers.items() if routes):
            if len(routes) > 1 and any(len(route) != 1 for route in routes):
                self.remarks.append(f'of the ways to make "{item}", only the preferred one is planned.')
                del routes[1:]
            route, feeders = self._with_blockers(routes[0])
            steps = {text(operation, "name"): str(10 * place) for place, operation in enumerate(route, 1)}
            for operation in route:
                name = text(operation, "name")
                after = (", ".join(steps[each] for each in feeders[name]) or NO_STEPS) if feeders else ""
                self._add_step(item, steps[name], operation, after)
            for (alternative,) in routes[1:] if len(route) == 1 else ():
                self._add_step(item, "10", alternative, "")
            self._add_bill(item, route)

    def _with_blockers(self, route: list[Line]) -> tuple[list[Line], dict[str, list[str]]]:
        """With the operations that its steps wait for. If there are any, also what each one follows."""
        feeders: dict[str, list[str]] = {}
        steps: list[Line] = []
        waiting = [route]
        for each in waiting:  # which grows
            names = [text(operation, "name") for operation in each]
            if names[0] in feeders:
                continue
            steps = each + steps
            is_linear = not any(self._blockers[name] for name in names[1:])
            for place, name in enumerate(names):
                feeders[name] = names[place - 1 : place] * is_linear if place else []
                for line in self._blockers[name] + (self._blockers[text(each[0], "owner")] if not place else []):
                    blocker = self._operations.get(text(line, "blockedbyoperation") or text(line, "blockedby"))
                    for way in self._routes(blocker)[:1] if blocker else ():
                        feeders[name].append(text(way[-1], "name"))
                        waiting += [way] * (text(way[0], "name") not in names)
        return steps, feeders if any(self._blockers[name] for name in feeders) else {}

    def _routes(self, operation: Line, depth: int = 0) -> list[list[Line]]:
        """The ways to do it, each as its steps."""
        kind, steps = text(operation, "type"), sorted(self._steps[text(operation, "name")], key=_priority)
        if kind not in _PARENTS or depth > _DEEPEST:
            return [[operation]]
        ways = [routes for step in steps if (routes := self._routes(step, depth + 1))]
        if kind == "routing":
            return [[each for routes in ways for each in routes[0]]] if ways else []
        return [route for routes in ways for route in routes]

    def _produced(self, operations: list[Line]) -> str:
        flows = (line for each in reversed(operations) for line in self._flows[text(each, "name")])
        return next((text(line, "item") for line in flows if number(line, "quantity", 0) > 0), "")

    def _add_step(self, item: str, step: str, operation: Line, after: str) -> None:
        name = text(operation, "name")
        loads = [line for line in self._loads[name] if text(line, "resource") in self._resources]
        main = next((line for line in loads if self._is_machine(text(line, "resource"))), None)
        if main:
            machines = self._add_machines(text(main, "resource"), text(main, "skill"))
        else:
            machines = [name]
            self._machines[name] = {"machine": name, "kind": "unlimited", "calendar": self._calendar(operation)}
        taken = {
            text(line, "machine") for line in self._routings[-50:] if (line["product"], line["step"]) == (item, step)
        }
        times = {
            "unit_time": operation.get("durationperunit", 0.0),
            "sublot_time": operation.get("duration", ""),
            "wait_time": operation.get("postoptime", operation.get("posttime", "")),
        }
        for machine in (each for each in machines if each not in taken):
            work: Line = {"product": item, "step": step, "machine": machine}
            self._routings.append(work | times | {"after": after, "Operation (detail)": name})
            for load in (line for line in loads if line is not main and self._add_crew(text(line, "resource"))):
                self.remarks += [f'any of "{text(load, "resource")}" may do its work, whatever their skills.'] * (
                    "skill" in load
                )
                self._needs.append({"resource": load["resource"], **work, "amount": load.get("quantity", "")})

    def _is_machine(self, name: str) -> bool:
        """Not a tool, a crew of which work takes several, or a budget of hours."""
        resource = self._resources[name]
        is_limited = text(resource, "type") in ("", "default")
        return is_limited and "tool" not in text(resource, "subcategory") and name not in self._shared

    def _add_machines(self, name: str, skill: str) -> list[str]:
        """Returns what the routing names: the resource, or those of its members that have the skill."""
        members = self._members[name] or [self._resources[name]]
        skilled = {text(line, "resource") for line in self._sheets["resourceskill"] if text(line, "skill") == skill}
        for member in members:
            self._machines[text(member, "name")] = {
                "machine": member["name"],
                "group": member.get("owner", ""),
                "count": float(max(1, math.floor(self._maximum(member)))),
                "efficiency": f"{number(member, 'efficiency', 100):g} %",
                "calendar": self._calendar(member),
            }
        return [text(member, "name") for member in members if text(member, "name") in skilled] or [name]

    def _add_crew(self, name: str) -> bool:
        resource = self._resources[name]
        if text(resource, "type") not in ("", "default"):
            self.remarks += [f'the capacity of "{name}" is left out.'] * (text(resource, "type") != "infinite")
            return False
        is_tool = "tool" in text(resource, "subcategory")
        self._crews[name] = [
            {
                "resource": name,
                "count": self._maximum(member),
                "kind": "tool" * is_tool,
                "calendar": "" if is_tool else self._calendar(member),
            }
            for member in self._members[name] or [resource]
        ]
        return True

    def _maximum(self, resource: Line) -> float:
        buckets = (
            each
            for each in self._sheets["calendarbucket"]
            if text(each, "calendar") == text(resource, "maximumcalendar")
        )
        return max((number(each, "value", 0) for each in buckets), default=0) or number(resource, "maximum", 1)

    def _calendar(self, line: Line) -> str:
        names = (text(line, "available"), self._hours.get(text(line, "location"), ""))
        return next((name for name in names if name in self._calendars), "")

    def _downtime(self) -> Iterator[Line]:
        for holiday in self._holidays:
            for name, machine in self._machines.items():
                if machine["calendar"] == holiday["calendar"]:
                    named = name if number(machine, "count", 1) == 1 else text(machine, "group") or name
                    yield {"machine": named, "from": holiday["from"], "to": holiday["to"]}

    def _add_bill(self, item: str, route: list[Line]) -> None:
        owner = self._operations.get(text(route[-1], "owner"), {})
        steps = [(10 * max(place, 1), each) for place, each in enumerate([owner, *route]) if each]
        flows = [(step, line) for step, each in steps for line in self._flows[text(each, "name")]]
        made = sum(max(0, number(line, "quantity", 0)) for _, line in flows if text(line, "item") == item) or 1
        alternates = set()
        for step, line in sorted(flows, key=lambda flow: _priority(flow[1])):
            if (amount := -number(line, "quantity", 0)) > 0 and (text(line, "name") or id(line)) not in alternates:
                alternates.add(text(line, "name") or id(line))
                self._bill.append(
                    {"product": item, "component": line["item"], "quantity": amount / made, "step": str(step)}
                )

    def _stock(self) -> dict[str, float]:
        stock: dict[str, float] = defaultdict(float)
        for line in self._sheets["buffer"]:
            stock[text(line, "item")] += max(0, number(line, "onhand", 0))
        return stock

    def _purchases(self) -> Iterator[Line]:
        for line in self._sheets["purchaseorder"]:
            if text(line, "status") in ("confirmed", "approved"):
                at = line.get("receiptdate", line.get("enddate", ""))
                yield {"product": line.get("item", ""), "quantity": line.get("quantity", ""), "at": at}

    def _deliver(self, order: Line, operation: str) -> None:
        """The order is for what its delivery takes, unless that operation is what makes the item."""
        taken = [line for line in self._flows[operation] if number(line, "quantity", 0) < 0]
        if text(order, "product") not in self._delivered:
            order["product"] = taken[0].get("item", "") if len(taken) == 1 else order["product"]
            self.remarks.append("an order ends when its item is made, without the operation that delivers it.")

    def _orders(self) -> list[Line]:
        """The demands, and an order for each part that is made here and that stock does not cover."""
        made, bills, stock = _by(self._routings, "product"), _by(self._bill, "product"), self._stock()
        fields = {"order": "name", "product": "item", "quantity": "quantity", "due": "due", "priority": "priority"}
        demands = [line for line in self._sheets["demand"] if not is_closed(text(line, "status"))]
        orders: list[Line] = [{key: line.get(field, "") for key, field in fields.items()} for line in demands]
        for order, line in zip(orders, demands, strict=True):
            if delivery := text(line, "deliveryoperation") or text(line, "operation"):
                self._deliver(order, delivery)
        if bought := [text(order, "product") for order in orders if text(order, "product") not in made]:
            self.remarks.append(f"no operation makes {quoted(list(dict.fromkeys(bought)))}: that demand is left out.")
        orders = [order for order in orders if text(order, "product") in made]
        for order in orders:  # which grows, level by level
            needs: dict[str, float] = defaultdict(float)
            for line in bills[text(order, "product")] if len(orders) < _MOST_PART_ORDERS else ():
                needs[text(line, "component")] += number(order, "quantity", 0) * number(line, "quantity", 1)
            for part, need in needs.items():
                taken = min(need, stock[part])
                stock[part] -= taken
                if part in made and need > taken and text(order, "order").count(" / ") < _DEEPEST:
                    name, quantity = f"{text(order, 'order')} / {part}", float(math.ceil(need - taken))
                    orders.append({"order": name, "product": part, "quantity": quantity, "feeds": order["order"]})
        if len(orders) > len(demands) - len(bought):
            self.remarks.append("an order was added for each part that a demand needs and stock does not cover.")
        return orders


def _by(lines: Iterable[Line], key: str) -> dict[str, list[Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[text(line, key)].append(line)
    return grouped


def _priority(line: Line) -> float:
    return number(line, "priority", 1)
