"""Needed against available time, for each provider and period."""

import math
from typing import NamedTuple

import numpy as np

from lsdesk.model.shop import Shop
from lsdesk.model.workload.backward import undated_from
from lsdesk.model.workload.periods import Length, Period, fitting_length, periods_between
from lsdesk.model.workload.profile import Profile
from lsdesk.model.workload.providers import Provider, Providers
from lsdesk.model.workload.work import Work

IN_ALL, OVERDUE, LATER, UNDATED = "In all", "Overdue", "Later", "No due date"

_NOTICEABLE_SECONDS = 1


class Cell(NamedTuple):
    needed: float
    available: float | None  # infinite for an unlimited machine; None where there is no stretch of time to compare with
    is_over: bool


class Shortfall(NamedTuple):
    """More is needed from Now to the end of a period than there is, so that working ahead does not help."""

    provider: Provider
    time: float
    period: Period


class Workload:
    """A row for each provider. The columns are the total, the periods, and any work that falls outside them."""

    def __init__(self, shop: Shop, work: Work, length: Length | None = None) -> None:
        self.shop, self._work, providers = shop, work, Providers(shop)
        self.providers, self._slack = providers.all, _NOTICEABLE_SECONDS / shop.clock.unit_seconds
        undated = undated_from(shop)
        first, last = float(work.begin.min(initial=0)), float(work.end.max(initial=undated))
        finish = float(work.end[work.begin < undated].max(initial=shop.now))
        self.length = length or fitting_length(shop.clock, finish - shop.now)
        self.periods = periods_between(shop.clock, shop.now, finish, self.length)
        edges = np.array([shop.now, *(period.end for period in self.periods)])
        profiles = (Profile.summed(*work.of(number)[2:]) for number in range(len(self.providers)))
        needed = np.array([profile.between(np.r_[first, edges, undated, last]) for profile in profiles])
        needed[needed < self._slack] = 0
        self._overdue, self._needed = needed[:, 0], needed[:, 1:-2]
        self._available = np.array([providers.available(provider, edges) for provider in self.providers])

        unknown = np.full(len(self.providers), np.nan)
        until_finish = np.array([providers.available(x, np.array([shop.now, finish]))[0] for x in self.providers])
        in_all = until_finish if self.periods and not needed[:, -1].any() else unknown
        columns = [
            (Period(IN_ALL, first, last), needed.sum(axis=1), in_all),
            (Period(OVERDUE, first, shop.now), self._overdue, unknown),
            *zip(self.periods, self._needed.T, self._available.T, strict=True),
            (Period(LATER, edges[-1], undated), needed[:, -2], unknown),
            (Period(UNDATED, undated, last), needed[:, -1], unknown),
        ]
        self._columns = [each for each in columns if each[0].title not in (OVERDUE, LATER, UNDATED) or each[1].any()]
        self.columns = [period for period, *_ in self._columns]

    @property
    def most_in_a_period(self) -> float:
        return float(np.nan_to_num([self._needed, self._available], posinf=0).max(initial=0))

    def cell(self, row: int, column: int) -> Cell:
        period, *times = self._columns[column]
        needed, available = (float(each[row]) for each in times)
        if math.isnan(available):
            return Cell(needed, None, period.title == OVERDUE and needed > 0)
        return Cell(needed, available, needed > available + self._slack)

    def overloaded(self) -> list[int]:
        """The rows that need more than they have in any period, or have work overdue."""
        is_over = (self._needed > self._available + self._slack).any(axis=1) | (self._overdue > 0)
        rows: list[int] = np.flatnonzero(is_over).tolist()
        return rows

    def orders_in(self, row: int, column: int) -> dict[str, float]:
        """The time that each order needs there, the longest first."""
        work, (_, begin, end), names = self._work.of(row), self.columns[column], list(self.shop.orders)
        times = np.bincount(work.order, work.amount * (work.end.clip(begin, end) - work.begin.clip(begin, end)))
        return {names[n]: float(times[n]) for n in np.argsort(-times, kind="stable") if times[n] >= self._slack}

    def shortfalls(self) -> list[Shortfall]:
        """The largest of each provider that has one, the largest first."""
        if not self.periods:
            return []
        lacking = self._overdue[:, None] + np.cumsum(self._needed - self._available, axis=1)
        lacking[self._available.cumsum(axis=1) + self._needed.cumsum(axis=1) == 0] = 0  # before its first shift
        found = (
            Shortfall(provider, float(each.max()), self.periods[int((each >= each.max() - self._slack).argmax())])
            for provider, each in zip(self.providers, lacking, strict=True)
        )
        return sorted((each for each in found if each.time > self._slack), key=lambda each: -each.time)
