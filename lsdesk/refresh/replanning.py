"""Carrying a project's plan over to its refreshed data, for the search to go on from."""

from dataclasses import replace
from datetime import date, datetime

from lsdesk.adjust.letting_go import pins_still_possible, with_pins
from lsdesk.adjust.progress import as_planned
from lsdesk.adjust.replanning import NeedsSearch, News, replan_after
from lsdesk.adjust.retime import RefusalError
from lsdesk.editing.units import clock_of
from lsdesk.files.project import Project
from lsdesk.files.reading import without_collecting
from lsdesk.model.bookings import last_booked
from lsdesk.model.errors import DataError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.validation import examine
from lsdesk.solve.native.engine import compiled_engine, is_compiling

_LARGE = 2000  # operations. In a larger plan, a short search places new orders worse than replanning has


def suggested_now(problem: Problem) -> float:
    """The wall clock to the minute, unless the project's Now or its last booking is later."""
    clock, moments = clock_of(problem), [0.0]
    now = problem.setting("now")
    if isinstance(now, int | float) or (isinstance(now, date) and clock.start):
        moments.append(clock.moment(now))
    if clock.start:
        moments.append(clock.moment(datetime.now().replace(second=0, microsecond=0)))
    return max(*moments, last_booked(problem, clock))


@without_collecting()
def replanned(project: Project, news: News | None) -> tuple[Project, str]:
    """With sentences on what had to give way. Without `news`, or where the plan cannot follow, it stays as it was."""
    problem, result, clock = project.problem, project.result, clock_of(project.problem)
    if news and result:
        if not is_compiling():
            compiled_engine()  # a fresh process has not loaded it, and would time a large plan in Python
        try:
            outcome = replan_after(result, problem, news, compares=False)
        except (DataError, RefusalError):  # planning names the errors, and needs no earlier plan
            if news.went_as_planned and clock == result.shop.clock:
                problem = as_planned(problem, result, news.now)
        else:
            if isinstance(outcome, NeedsSearch):
                return replace(project, problem=outcome.problem), outcome.note
            return replace(project, problem=outcome.result.shop.problem, result=outcome.result), outcome.note
    if news:
        problem = problem.with_settings(now=clock.cell(news.now) if news.now else None)
    shop = examine(problem)[0] if problem.rows("pins") else None
    problem, note = with_pins(problem, shop, pins_still_possible(shop)) if shop else (problem, "")
    return replace(project, problem=problem), note


def search_start(before: Project, after: Project) -> Plan | None:
    """The carried plan, without its new orders: steadiness should not protect places that no one counts on yet."""
    if before.result is None or after.result is None:
        return None
    plan, settled = after.result.plan, {*before.result.plan.sublot_counts, *(key[0] for key in after.result.shop.begun)}
    if len(plan.operations) > _LARGE:
        return plan
    pauses = {key: spans for key, spans in plan.pauses.items() if key[0] in settled}
    return Plan(tuple(op for op in plan.operations if op.order in settled), pauses)
