"""The same problem with more working hours: a further shift, or a Saturday. Both come with the people they need."""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import count, pairwise

from lsdesk.model.calendar import settled_from, shift_hours
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import grouped
from lsdesk.model.shop import Shop
from lsdesk.model.tables import DAYS
from lsdesk.studies.crews import missing_people

_SHIFT, _DAY = 8 * 60, 24 * 60  # minutes
_SATURDAY = 5


def can_work_longer(shop: Shop, machines: Iterable[str]) -> bool:
    return bool(_further_shifts(shop.problem, set(machines)))


def with_one_more_shift(shop: Shop, problem: Problem, machines: Collection[str]) -> Problem:
    """Eight hours after the last shift of each working day. The machines get calendars of their own for it."""
    for calendar, more in _further_shifts(problem, machines).items():
        own = [row for row in problem.rows("shifts") if row["calendar"] == calendar]
        problem, longer = _with_calendar(problem, f"{calendar} +1 shift", [*own, *more])
        moved = {row["machine"] for row in problem.rows("machines") if row.get("calendar") == calendar} & {*machines}
        rows = [{**row, "calendar": longer} if row["machine"] in moved else row for row in problem.rows("machines")]
        problem = problem.with_rows("machines", rows)
        # Judged by a week in which no absence or overtime is left, or by all of a shift that ends before that.
        steady = max(
            [shop.now, settled_from(shop.clock, more), *(r.availability.steady for r in shop.resources.values())]
        )
        hours = shift_hours(shop.clock, more, steady + 7 * shop.clock.day)
        if missing := missing_people(shop, problem, moved, [span for span in hours if span[0] >= steady] or hours):
            problem, extra = _with_calendar(problem, f"After {calendar}", more)
            people = [{"resource": name, "count": number, "calendar": extra} for name, number in missing.items()]
            problem = problem.with_rows("resources", [*problem.rows("resources"), *people])
    return problem


def next_saturday(shop: Shop) -> tuple[datetime, datetime] | None:
    """The next eight hours of a Saturday from when most machines begin their day. None without shifts."""
    shifts = grouped(shop.problem.rows("shifts"), "calendar")
    calendars = (shifts[row["calendar"]] for row in shop.problem.rows("machines") if "calendar" in row)
    openings = Counter(min(_minutes(row["from"]) for row in rows) for rows in calendars)
    if not (openings and shop.clock.start):
        return None
    now = shop.clock.when(shop.now)
    begin = datetime.combine(now.date(), time()) + timedelta(minutes=openings.most_common(1)[0][0])
    begin += timedelta(days=(_SATURDAY - begin.weekday()) % 7)
    begin += timedelta(weeks=begin < now)
    return begin, begin + timedelta(minutes=_SHIFT)


def off_on_saturday(shop: Shop, machines: Iterable[str]) -> list[str]:
    """Those with shifts that would gain hours by it."""
    if (saturday := next_saturday(shop)) is None:
        return []
    begin, end = map(shop.clock.moment, saturday)
    with_shifts = {row["machine"] for row in shop.problem.rows("machines") if "calendar" in row}
    worked = {name: shop.machines[name].calendar.working_time(begin, end) for name in machines if name in with_shifts}
    return [name for name, time in worked.items() if time < end - begin - shop.clock.tolerance]


def with_saturday(shop: Shop, problem: Problem, machines: Collection[str]) -> Problem:
    """Overtime on the next Saturday. A work centre whose machines all work gets one row."""
    saturday, off = next_saturday(shop), off_on_saturday(shop, machines)
    assert saturday
    begin, end = saturday
    partly = {machine.group for machine in shop.machines.values() if machine.name not in off}
    names = dict.fromkeys(name if (group := shop.machines[name].group) in (None, *partly) else group for name in off)
    missing = missing_people(shop, problem, off, [(shop.clock.moment(begin), shop.clock.moment(end))])
    rows: list[Row] = [{"machine": name} for name in names]
    rows += [{"resource": name, "count": number} for name, number in missing.items()]
    return problem.with_rows("overtime", [*problem.rows("overtime"), *({**r, "from": begin, "to": end} for r in rows)])


def fresh_name(name: str, taken: Container[object]) -> str:
    return next(each for number in count(1) if (each := f"{name} {number}" if number > 1 else name) not in taken)


def _with_calendar(problem: Problem, name: str, rows: Sequence[Row]) -> tuple[Problem, str]:
    shifts = problem.rows("shifts")
    name = fresh_name(name, {row["calendar"] for row in shifts})
    return problem.with_rows("shifts", [*shifts, *({**row, "calendar": name} for row in rows)]), name


def _further_shifts(problem: Problem, machines: Container[str]) -> dict[str, list[Row]]:
    """By the calendar that they would extend."""
    used = {row.get("calendar") for row in problem.rows("machines") if row["machine"] in machines}
    calendars = {name: rows for name, rows in grouped(problem.rows("shifts"), "calendar").items() if name in used}
    further = {
        name: [row for day, shifts in grouped(rows, "day").items() for row in _after(day, shifts)]
        for name, rows in calendars.items()
    }
    return {name: rows for name, rows in further.items() if rows}


def _after(day: str, shifts: Sequence[Row]) -> Iterator[Row]:
    """The shift after those of one weekday, for each period in which the same ones hold."""
    days = list(DAYS)
    periods = [
        (row.get("first_day", date.min).toordinal(), row.get("last_day", date.max).toordinal() + 1) for row in shifts
    ]
    for first, over in pairwise(sorted({edge for period in periods for edge in period})):
        held = (row for row, period in zip(shifts, periods, strict=True) if period[0] <= first < period[1])
        if not (spans := [(_minutes(row["from"]), _minutes(row["to"])) for row in held]):
            continue
        opens = min(begin for begin, _ in spans)
        closes = max(end + _DAY * (end <= begin) for begin, end in spans)
        if (until := min(closes + _SHIFT, opens + _DAY)) > closes:
            later, dates = closes // _DAY, {"first_day": first, "last_day": over - 1}
            yield {
                "day": days[(days.index(day) + later) % len(days)],
                "from": _time_of_day(closes),
                "to": _time_of_day(until),
                **{
                    key: date.fromordinal(each + later)
                    for key, each in dates.items()
                    if 1 < each < date.max.toordinal()
                },
            }


def _minutes(time_of_day: str) -> int:
    hours, minutes = time_of_day.split(":")
    return int(hours) * 60 + int(minutes)


def _time_of_day(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"
