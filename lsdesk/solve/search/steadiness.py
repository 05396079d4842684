"""The prices of changes to a running plan."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from lsdesk.model.arrays import Flags
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.solve.native.kernel import NONE, Floats, floats
from lsdesk.solve.native.records import record_type
from lsdesk.solve.schedule.data import PlannedRow
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.schedule.warm_start import ops_of
from lsdesk.solve.search.annealer import heat_unit
from lsdesk.solve.search.parameters import Parameters

_BEGUN = -1.0  # in place of a start


def has_to_stay_steady(shop: Shop) -> bool:
    is_running = bool(shop.now or shop.begun or any(order.left for order in shop.orders.values()))
    return is_running and (shop.settings.steadiness != "afresh" or shop.settings.frozen > 0)


def with_change_prices(decoder: Decoder, plan: Plan, solution: Solution, parameters: Parameters) -> Encoding:
    """The encoding in which each change from `solution` has a price. That is `plan`, fitted to today's shop."""
    encoding, settings = decoder.encoding, decoder.encoding.shop.settings
    objective = decoder.score(solution).objective
    starts, (known, ops) = _starts(decoder, solution), ops_of(encoding, plan)
    table, now = encoding.table("ops"), encoding.shop.now
    frozen_until = now + settings.frozen if settings.frozen else -math.inf
    is_due = starts < frozen_until
    is_due[ops] |= plan.arrays.start[known] < frozen_until
    is_frozen = _with_all_ahead(decoder, solution, starts, is_due)
    near = min(encoding.shop.clock.day * parameters.near_days, (starts.max() - now) * parameters.near_share)
    nearness = np.exp(-np.maximum(starts - now, 0) / max(near, 1e-9))
    planned = np.zeros(len(table), record_type(PlannedRow))
    planned["size"], planned["turn"] = solution.size, starts + ~is_frozen * (starts.max() + 2)
    planned["mode"] = np.where(solution.size > 0, decoder.modes, NONE)
    planned["weight"] = np.where(is_frozen, np.inf, parameters.far_weight + (1 - parameters.far_weight) * nearness)
    planned["weight"][~np.isin(table["order"], table["order"][ops])] = 0  # new orders
    # In an overloaded plant, any change moves the lateness of many orders.
    unit = max(heat_unit(encoding.data), parameters.objective_unit * objective / len(encoding.orders))
    size, machine, turn = (unit * parameters.steadiness[settings.steadiness][0] * each for each in parameters.prices)
    is_released = (table["pinned_size"] >= 0) & (table["pinned_mode"] == NONE)
    is_ticketed = np.isin(table["order"], table["order"][is_released])
    # Another machine voids a ticket, as a new size does.
    planned["machine_price"] = np.where(is_ticketed, size, machine)
    rules = encoding.packed.rules._replace(
        size_price=math.inf if settings.steadiness == "keep" else size,
        turn_price=turn,
        frozen_until=frozen_until,
        keeps_planned=settings.steadiness == "keep",
    )
    tables: dict[str, Any] = {"rules": rules, "planned": planned}
    return replace(encoding, packed=encoding.packed._replace(**tables))


def _with_all_ahead(decoder: Decoder, solution: Solution, starts: Floats, is_chosen: Flags) -> Flags:
    """The chosen ops and all that run before them on their machines, begun work among it."""
    machines, is_used = decoder.encoding.table("modes")["machine"][decoder.modes], solution.size > 0
    last = floats(len(decoder.encoding.shop.machines), _BEGUN)
    np.maximum.at(last, machines[is_used & is_chosen], starts[is_used & is_chosen])
    return np.asarray(is_used & (starts <= last[machines]))


def _starts(decoder: Decoder, solution: Solution) -> Floats:
    """The decoder holds its times. Begun work comes first. An unused sublot goes with the last of its step."""
    tasks = decoder.encoding.table("ops")["task"]
    starts = np.where(solution.place == NONE, _BEGUN, decoder.moments(solution, is_timed=True)[:, 1])
    last = floats(len(decoder.encoding.tasks), _BEGUN)
    np.maximum.at(last, tasks[solution.size > 0], starts[solution.size > 0])
    return np.where(solution.size > 0, starts, last[tasks])
