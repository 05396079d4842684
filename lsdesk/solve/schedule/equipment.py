"""Builds the tables of machines, resources and modes."""

import math
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import pairwise

from lsdesk.model.calendar import Calendar
from lsdesk.model.resources import attended
from lsdesk.model.routes import Mode, Need, Step
from lsdesk.model.shop import Product, Shop
from lsdesk.solve.costs import transfer_cost
from lsdesk.solve.native.kernel import NONE
from lsdesk.solve.schedule.changeovers import ChangeoverTables
from lsdesk.solve.schedule.data import MachineRow, ModeRow, NeedRow, ResourceRow, SpanRow, StepRow

_NO_IDLE = ("off", "order", "machine")


class Equipment:
    """Modes, and their needs, are added as they are asked for."""

    def __init__(self, shop: Shop) -> None:
        self.changeovers = ChangeoverTables(shop)
        self.modes: list[ModeRow] = []
        self.needs: list[NeedRow] = []
        self.spans: list[SpanRow] = []
        self.steps: list[StepRow] = []
        self._shop, self._first_modes = shop, dict[tuple[str, str], int]()
        self._machines, self._resources, self._products = (
            {name: index for index, name in enumerate(names)}
            for names in (shop.machines, shop.resources, shop.products)
        )
        self._recipes: dict[Hashable, int] = {}
        self._first_span, self._needs_on = cache(self._add_spans), cache(self._add_needs)
        self.machines, self.resources = list(self._machine_rows()), list(self._resource_rows())

    def first_mode(self, product: Product, step: Step) -> int:
        if (product.name, step.name) not in self._first_modes:
            self._first_modes[product.name, step.name] = len(self.modes)
            self.modes += (self._mode_row(product, step, mode) for mode in step.modes.values())
        return self._first_modes[product.name, step.name]

    def _mode_row(self, product: Product, step: Step, mode: Mode) -> ModeRow:
        first_need, is_unattended = self._needs_on(mode.machine, mode.needs, mode.setup_time > 0)
        changeover_from, changeover_to = self.changeovers.indices(mode.machine, product)
        return ModeRow(
            machine=self._machines[mode.machine],
            product=self._products[product.name],
            unit_time=mode.unit_time,
            setup_time=mode.setup_time,
            sublot_time=mode.sublot_time,
            transfer_time=mode.transfer_time,
            unit_cost=mode.unit_cost,
            transfer_cost=transfer_cost(self._shop, step, mode),
            load_share=mode.load_share,
            recipe=self._recipes.setdefault(mode.recipe, len(self._recipes)) if mode.load_share else NONE,
            first_need=first_need,
            needs=len(mode.needs),
            is_shared=bool(mode.needs or mode.load_share),
            is_unattended=is_unattended,
            changeover_from=changeover_from,
            changeover_to=changeover_to,
        )

    def _add_needs(self, machine: str, needs: tuple[Need, ...], has_setup: bool) -> tuple[int, bool]:
        """The first of these rows, and whether the setup or the run can never have its crews."""
        shop, first = self._shop, len(self.needs)
        self.needs += (NeedRow(self._resources[need.resource], need.setup, need.run) for need in needs)
        phases = [[need.run for need in needs], [need.setup for need in needs] * has_setup]
        counts = [shop.resources[need.resource].availability for need in needs]
        calendars = (
            attended(shop.machines[machine].calendar, list(zip(counts, each, strict=False)), shop.clock)
            for each in phases
        )
        return first, any(calendar.closes <= shop.now for calendar in calendars)

    def _add_spans(self, calendar: Calendar) -> int:
        self.spans += map(SpanRow, *zip(*calendar.spans, strict=True), calendar.worked_before)
        return len(self.spans) - len(calendar.spans)

    def _machine_rows(self) -> Iterator[MachineRow]:
        for machine in self._shop.machines.values():
            calendar = machine.calendar
            yield MachineRow(
                first_span=self._first_span(calendar),
                spans=0 if calendar.always_works else len(calendar.spans),
                steady=calendar.steady,
                week=calendar.week,
                weekly_work=calendar.weekly_work if calendar.week < math.inf else 0.0,
                listed_work=calendar.worked_before[-1],
                capacity=machine.capacity,
                no_idle=_NO_IDLE.index(machine.no_idle),
                setup_cost=machine.setup_cost,
                sublot_cost=machine.sublot_cost,
                worked_by_now=calendar.worked(self._shop.now),
                worked_in_all=calendar.worked(calendar.closes) if calendar.closes < math.inf else math.inf,
                is_unlimited=machine.kind == "unlimited",
            )

    def _resource_rows(self) -> Iterator[ResourceRow]:
        for resource in self._shop.resources.values():
            counts, first = resource.availability, len(self.steps)
            weekly = next(index for index, (moment, _) in enumerate(counts.steps) if moment >= counts.steady)
            steps = pairwise([*counts.steps, (counts.steady + counts.week, counts.steps[weekly][1])])
            self.steps += (StepRow(there, until, then < there) for (_, there), (until, then) in steps)
            yield ResourceRow(first, len(counts.steps), first + weekly, resource.is_tool, counts.steady, counts.week)
