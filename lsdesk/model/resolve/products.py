"""Products with their steps, and for each step its modes: times per good unit, and the crews and tools it needs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from lsdesk.model.columns import Row
from lsdesk.model.orders import Product
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped, overridden, with_defaults
from lsdesk.model.resources import Machine, Resource
from lsdesk.model.routes import Mode, Need, Step, feeders_by_step, feeders_first
from lsdesk.model.settings import Settings

_MOST_STARTED = 1e30  # keeps absurd scrap finite, for validation to refuse

_Work = tuple[str | None, str | None]  # what a row of needs names: a product or family, and a step


def make_products(
    problem: Problem, settings: Settings, machines: Mapping[str, Machine], resources: Mapping[str, Resource]
) -> dict[str, Product]:
    """Those with a routing, those that are listed, and the components that are neither."""
    routings = grouped(problem.rows("routings"), "product")
    listed: dict[str, Row] = {name: {"product": name} for name in routings}
    listed |= {row["product"]: row for row in problem.rows("products")}
    for row in problem.rows("components"):
        listed.setdefault(row["component"], {"product": row["component"]})
    router = _Router(machines.values(), [row for row in problem.rows("needs") if row["resource"] in resources])
    return {
        row["product"]: Product(
            name=row["product"],
            family=row["family"],
            steps=router.steps(routings.get(row["product"], []), row["product"], row["family"]),
            rules=overridden(settings, row),
            on_hand=row["on_hand"],
            holding_cost=row["holding_cost"],
            lead_time=row["lead_time"],
        )
        for row in with_defaults("products", listed.values())
    }


class _Router:
    """Turns one product's routing rows into steps."""

    def __init__(self, machines: Iterable[Machine], needs: Iterable[Row]) -> None:
        self._members: dict[str, list[Machine]] = defaultdict(list)
        for machine in machines:
            for name in filter(None, (machine.name, machine.group)):
                self._members[name].append(machine)
        self._need_rows: dict[_Work, list[Row]] = defaultdict(list)
        for row in needs:
            self._need_rows[row.get("product"), row.get("step")].append(row)
        self._needs = cache(self._needs_of)  # most steps match the same few rows
        self._rows_on = cache(self._need_rows_on)  # and those with rows of their own share the general ones

    def steps(self, rows: Sequence[Row], product: str, family: str | None) -> dict[str, Step]:
        feeders = feeders_by_step(rows)
        in_order, feeds = list(feeders_first(feeders)), {name: list[str]() for name in feeders}
        for name, sources in feeders.items():
            for source in sources:
                feeds[source].append(name)
        options: dict[str, dict[str, tuple[Machine, Row]]] = {name: {} for name in feeders}
        for row in rows:
            for machine in self._members[row["machine"]]:
                if machine.name == row["machine"] or machine.name not in options[row["step"]]:
                    options[row["step"]][machine.name] = machine, row
        steps: dict[str, Step] = {}
        for name in reversed(in_order):
            started = max((steps[taker].started for taker in feeds[name]), default=1)
            if scrap := max((row.get("scrap", 0) for _, row in options[name].values()), default=0):
                started = min(_MOST_STARTED, started / (1 - scrap))
            named = ((what, step) for what in (None, family, product) for step in (None, name))
            work = tuple(filter(self._need_rows.__contains__, named)) if self._need_rows else ()
            modes = {key: self._mode(machine, row, started, work) for key, (machine, row) in options[name].items()}
            steps[name] = Step(name, modes, feeders[name], tuple(feeds[name]), started)
        return {name: steps[name] for name in in_order}

    def _mode(self, machine: Machine, row: Row, started: float, work: tuple[_Work, ...]) -> Mode:
        unit_time, sublot_time = row["unit_time"] * started, row.get("sublot_time", 0)
        if machine.efficiency != 1:
            unit_time, sublot_time = unit_time / machine.efficiency, sublot_time / machine.efficiency
        is_batch = machine.kind == "batch"
        return Mode(
            machine.name,
            unit_time,
            row.get("setup_time", 0),
            sublot_time,
            row.get("transfer_time", 0),
            row.get("unit_cost", 0) * started,
            started / row["load_size"] if is_batch and "load_size" in row else 0.0,
            row.get("recipe", (row["product"], row["step"])) if is_batch else None,
            self._needs(work, machine.name, machine.group) if work else (),
        )

    def _need_rows_on(self, work: _Work, machine: str, group: str | None) -> list[Row]:
        return [row for row in self._need_rows[work] if row.get("machine", machine) in (machine, group)]

    def _needs_of(self, work: tuple[_Work, ...], machine: str, group: str | None) -> tuple[Need, ...]:
        rows = (row for key in work for row in self._rows_on(key, machine, group))
        return tuple(
            Need(resource, _largest(each, unless="run"), _largest(each, unless="setup"))
            for resource, each in grouped(rows, "resource").items()
        )


def _largest(needs: Iterable[Row], unless: str) -> float:
    return max((row.get("amount", 1) for row in needs if row.get("during") != unless), default=0)
