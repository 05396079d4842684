"""What has changed in a project's files, and the project once those changes are taken."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from lsdesk.editing.dependents import FACTS
from lsdesk.editing.merge import Change, Key, columns_in, in_columns
from lsdesk.editing.units import clock_of, on_clock
from lsdesk.editing.update import Update, tables_of
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.project import Project
from lsdesk.files.reading import without_collecting
from lsdesk.files.source import Source
from lsdesk.model.columns import Row
from lsdesk.model.left_out import left_out, orders_at_fault, take_back
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import validate
from lsdesk.model.wording import format_some
from lsdesk.refresh.finished import judged_by_record, with_ordered_quantities
from lsdesk.refresh.reading import Reading, Request, read_again
from lsdesk.refresh.replanning import suggested_now

Tables = dict[str, dict[Key, Row]]

# Rows that belong together: a newer file that has any for one of these names has them all.
_SUBJECTS = {"routings": "product", "components": "product", "shifts": "calendar", "resources": "resource"}


@dataclass(frozen=True)
class Review:
    project: Project
    readings: tuple[Reading, ...]
    update: Update
    changes: tuple[Change, ...]

    @classmethod
    @without_collecting()
    def of(cls, project: Project, request: Request, on_progress: OnProgress = unheard) -> Self:
        """Raises FileError if a given file cannot be opened. Any other file that is not read changes nothing."""
        problem = project.problem
        readings = read_again(request, problem, on_progress)
        if "start" not in problem.settings:
            starts = (each.loaded.as_read.setting("start") for each in readings if each.loaded)
            problem = problem.with_settings(start=next(filter(None, starts), None))
        base = _combined(request.sources, problem)
        if any(source.is_whole for source in request.sources):  # then all other rows were made here
            base = {table: {} for table in (*TABLES, SETTINGS.key)} | base
        booked = {
            str(row.get("order")) for each in readings for key in FACTS for row in each.source.last_read.rows(key)
        }
        readings = [with_ordered_quantities(each, problem, base, booked) for each in readings]
        newer = _combined((each.source for each in readings), problem)
        update = Update(problem, _in_columns_read(base, newer, readings), newer)
        return cls(project, tuple(readings), update, judged_by_record(update, project.result))

    @property
    def proposed(self) -> list[Change]:
        return [change for change in self.changes if change.is_proposed]

    @property
    def held_back(self) -> list[Change]:
        return [change for change in self.changes if change.is_held_back]

    @property
    def now(self) -> float:
        """The moment to replan from, unless the user gives another."""
        problem, bookings = self.update.current, self.update.newer.get("bookings", {}).values()
        return suggested_now(replace(problem, tables={"bookings": (*problem.rows("bookings"), *bookings)}))

    @property
    def keeps_records(self) -> bool:
        """Whether the files say what was made, or someone has recorded work since the last replanning."""
        problem, result = self.project.problem, self.project.result
        if result is None or problem.rows("bookings") or any(map(self.update.newer.get, FACTS)):
            return True
        return any(op.setup_start >= result.shop.now for op in result.shop.begun.values())

    def applied(self, taken: Collection[Change]) -> tuple[Project, list[str]]:
        """With sentences on what has followed. A change that is not taken is the user's own from now on."""
        problem, notes = self.update.applied(taken)
        problem, returned = _with_fixed_orders_back(self.update.current, problem)
        notes += [f"No longer faulty, and planned again: {format_some(returned, 10)}."] if returned else []
        left = set(self.held_back) - set(taken)
        waiting = [each.key for each in self.changes if each in left and each.table == "orders" and each.new is None]
        sources = self._still_listing([each.source for each in self.readings], waiting)
        return replace(self.project, problem=problem, sources=tuple(sources)), notes

    def _still_listing(self, sources: list[Source], orders: Sequence[Key]) -> list[Source]:
        """A gone order that was held back comes up again at each refresh, or it would stay for ever unnoticed."""
        base = self.update.base.get("orders", {})
        rows = [base[key] for key in orders if key in base]
        for number, source in reversed(list(enumerate(sources))):
            if rows and (listed := source.last_read.rows("orders")):
                held = on_clock(
                    Problem(self.update.current.settings).with_rows("orders", rows), clock_of(source.last_read)
                )
                last_read = source.last_read.with_rows("orders", [*listed, *held.rows("orders")])
                return [*sources[:number], replace(source, last_read=last_read), *sources[number + 1 :]]
        return sources


def _with_fixed_orders_back(before: Problem, after: Problem) -> tuple[Problem, list[str]]:
    """Those that were left out with an error that the files have now fixed. Any other was left out by choice."""

    def faulty(problem: Problem, orders: Collection[str]) -> Collection[str]:
        trial = take_back(problem, orders)
        return orders_at_fault(trial, validate(trial)) if orders else ()

    suspects = set(left_out(after)).intersection(faulty(before, left_out(before)))
    fixed = sorted(suspects.difference(faulty(after, suspects)))
    return take_back(after, fixed) if fixed else after, fixed


def _combined(sources: Iterable[Source], problem: Problem) -> Tables:
    """The rows of all, on the clock of `problem`. Where two have the same row, the newer one's cells count."""
    tables: Tables = {}
    for source in sources:
        for table, rows in tables_of(on_clock(source.last_read, clock_of(problem))).items():
            older = tables.get(table, {})
            if older and (subject := _SUBJECTS.get(table)):
                names = {str(row.get(subject)) for row in rows.values()}
                older = {key: row for key, row in older.items() if str(row.get(subject)) not in names}
            tables[table] = older | {key: {**older[key], **row} if key in older else row for key, row in rows.items()}
    return tables


def _in_columns_read(base: Tables, newer: Tables, readings: Sequence[Reading]) -> Tables:
    """A column that the files no longer have keeps its values, unlike one that they now leave empty."""
    read = [(each.columns, each.source.superseded) for each in readings]
    kept = {}
    for table, rows in base.items():
        present = {key for columns, superseded in read if table not in superseded for key in columns.get(table, ())}
        present.update(columns_in(newer.get(table, {}).values()))
        if newer.get(table) and not present.issuperset(columns_in(rows.values())):
            kept[table] = {key: in_columns(row, present) for key, row in rows.items()}
    return base | kept
