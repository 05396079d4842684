"""Taking newer data into a problem: which of its differences to propose, and what follows from those taken."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from lsdesk.editing.bill import is_part_order
from lsdesk.editing.dependents import FACTS, OF_ORDERS, with_dependents_in_step
from lsdesk.editing.merge import Author, Change, Key, Keyed, columns_in, differences, in_columns, keyed, merged
from lsdesk.editing.names import names_in
from lsdesk.model.bookings import Taken, take_bookings, with_openings_kept
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES

Tables = Mapping[str, Keyed]

_OF_THE_PROJECT = ("time_unit", "start", "now")  # settings that no file changes
_SAME_BOOKING = ("order", "step", "machine", "start", "end")


def tables_of(problem: Problem) -> dict[str, dict[Key, Row]]:
    """With the settings as one more table."""
    settings = [{"setting": key, "value": cell} for key, cell in problem.settings.items() if key not in _OF_THE_PROJECT]
    rows = {**{table: problem.rows(table) for table in TABLES}, SETTINGS.key: settings}
    return {table: keyed(table, rows[table]) for table in rows if rows[table]}


@dataclass(frozen=True)
class Update:
    """All three are on the clock of `current`."""

    current: Problem
    base: Tables  # what the files held when they were last read. For a table that it lacks, that is not known
    newer: Tables

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """Every way in which the project and the files differ, table by table."""
        found = (
            self._judged(change)
            for table in self._tables
            for change in differences(table, self._base_of(table), self._ours[table], self.newer.get(table, {}))
        )
        changes = list(filter(None, found))
        return (*changes, *self._corrected_bookings(changes))

    def applied(self, taken: Iterable[Change]) -> tuple[Problem, list[str]]:
        """The problem with those changes, and sentences on what else that has meant."""
        by_table = defaultdict[str, list[Change]](list)
        for change in taken:
            by_table[change.table].append(change)
        problem = self.current
        for table in self._tables:
            if table == SETTINGS.key:
                problem = problem.with_settings(**dict(map(_setting, by_table[table])))
            elif table != "bookings":
                rows = merged(self._base_of(table), self._ours[table], self.newer.get(table, {}), by_table[table])
                problem = problem.with_rows(table, rows)
        problem, notes = with_openings_kept(self.current, problem), list[str]()
        if bookings := by_table["bookings"]:
            booked = self._with_bookings(problem, bookings)
            problem, notes = booked.problem, [booked.summary] if booked.unknown else []
        problem, more = with_dependents_in_step(self.current, problem, self.newer)
        return problem, [*notes, *more, *self._new_sequences(problem)]

    @cached_property
    def _tables(self) -> list[str]:
        return [table for table in (*TABLES, SETTINGS.key) if self.newer.get(table) or self.base.get(table)]

    @cached_property
    def _ours(self) -> Tables:
        return defaultdict(dict, tables_of(self.current))

    def _base_of(self, table: str) -> Keyed:
        """Where it is not known, the user is taken to have changed nothing in the rows that the file has."""
        if table in self.base:
            return self.base[table]
        newer = self.newer[table]
        if table == SETTINGS.key:
            return newer
        listed = set(columns_in(newer.values()))
        return {key: in_columns(row, listed) for key, row in self._ours[table].items() if key in newer}

    def _judged(self, change: Change) -> Change | None:
        """The merge's verdict, corrected by what the tables mean. None for what is not worth showing."""
        table, row = change.table, change.row
        if table in OF_ORDERS and change.author is not Author.FILE and row.get("order") not in self._orders:
            return None  # it has gone with its order
        if change.new is None:
            return self._judged_gone(change)
        if change.author is Author.BOTH and change.old and table in FACTS and _is_further(change.new, change.old):
            return replace(change, author=Author.FILE, is_proposed=True, remark="")
        if table == "orders" and "product" in change.columns and change.author is Author.FILE:
            return replace(change, remark="It starts afresh, without its pins and recorded work.")
        return change

    def _judged_gone(self, change: Change) -> Change | None:
        table, row = change.table, change.row
        if table in FACTS:
            is_overruled = table == "reported" and row.get("order") in self._with_steps_complete
            return change if is_overruled and change.author is Author.FILE else None
        if table == "routings" and row.get("product") in self._ordered_without_routing and change.is_proposed:
            return replace(change, is_proposed=False, remark="The product is still ordered.")
        if table in self.base or table in ("pins", SETTINGS.key):
            return change
        if table != "orders":
            return replace(change, author=Author.BOTH, remark="The file lacks it. You may have added it.")
        # A list that does not say what feeds what cannot know the orders for parts that were added here.
        is_ours = is_part_order(row) and not self._lists_parts
        return change if is_ours else replace(change, author=Author.FILE, is_proposed=True, remark="")

    @cached_property
    def _orders(self) -> set[str]:
        return names_in(self.current, ("orders", "order"))

    @cached_property
    def _lists_parts(self) -> bool:
        return bool(self._newer_names("orders", "feeds"))

    @cached_property
    def _with_steps_complete(self) -> set[object]:
        """For these orders, the file says how far they have got, in place of what it said before."""
        return {row.get("order") for row in self.newer.get("reported", {}).values() if row.get("complete") is True}

    @cached_property
    def _ordered_without_routing(self) -> set[str]:
        ordered = self._newer_names("orders", "product") or names_in(self.current, ("orders", "product"))
        return ordered - self._newer_names("routings", "product")

    def _newer_names(self, table: str, column: str) -> set[str]:
        return {name for row in self.newer.get(table, {}).values() if isinstance(name := row.get(column), str)}

    def _corrected_bookings(self, changes: Iterable[Change]) -> Iterator[Change]:
        """A booking that has left the file, while a new one has its very times, would otherwise count twice."""
        new = (each.row for each in changes if each.table == "bookings" and each.old is None and each.is_proposed)
        if times := {_times(row) for row in new if "start" in row or "end" in row}:
            for key, row in self.base.get("bookings", {}).items():
                if key in self._ours["bookings"] and key not in self.newer["bookings"] and _times(row) in times:
                    yield Change("bookings", key, row, None, Author.FILE, True, remark="The file has corrected it.")

    def _with_bookings(self, problem: Problem, taken: Collection[Change]) -> Taken:
        """Twins are told by their count, so the bookings that are known already go in again with the new ones."""
        ours, keys = self._ours["bookings"], {change.key for change in taken}
        newer = self.newer.get("bookings", {})
        problem = problem.with_rows("bookings", [row for key, row in ours.items() if key in newer or key not in keys])
        rows = (row if key in keys else ours.get(key) for key, row in newer.items())
        return take_bookings(problem, filter(None, rows))

    def _new_sequences(self, problem: Problem) -> Iterator[str]:
        """Steps with names follow the order of their rows, which is no change to any cell."""
        if problem.rows("routings") != self.current.rows("routings"):
            before, after = _steps(self.current), _steps(problem)
            for product, steps in after.items():
                old = before.get(product, [])
                if old != steps and set(old) == set(steps) and not all(step.isdigit() for step in steps):
                    yield f"The steps of {product} now come in the order {', '.join(steps)}."


def _setting(change: Change) -> tuple[str, object]:
    return change.row["setting"], change.new and change.new["value"]


def _is_further(new: Row, old: Row) -> bool:
    """Whether the file's account of some work has got beyond the project's."""

    def extent(row: Row) -> tuple[bool, float]:
        count = row.get("done", row.get("finished"))
        return "end" in row or row.get("complete") is True, count if isinstance(count, int | float) else 0

    return extent(new) > extent(old)


def _times(booking: Row) -> tuple[str, ...]:
    return tuple(str(booking.get(key)) for key in _SAME_BOOKING)


def _steps(problem: Problem) -> dict[str, list[str]]:
    steps = defaultdict[str, dict[str, None]](dict)
    for row in problem.rows("routings"):
        steps[str(row.get("product"))][str(row.get("step"))] = None
    return {product: list(names) for product, names in steps.items()}
