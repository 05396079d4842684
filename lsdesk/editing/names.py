"""Where the name of a machine, crew, product or order is defined and used, so that it can change everywhere."""

from collections.abc import Iterator
from typing import NamedTuple

from lsdesk.model.columns import Column
from lsdesk.model.problem import Problem, rows_unlike
from lsdesk.model.tables import TABLES

Place = tuple[str, str]  # a table and one of its columns


def _referrers() -> dict[Place, list[Place]]:
    referrers: dict[Place, list[Place]] = {}
    for table in TABLES.values():
        for column in table.columns:
            for home in column.refers_to:
                referrers.setdefault(home, []).append((table.key, column.key))
    return referrers


# For each column that defines names, the columns that use them.
_REFERRERS = _referrers()


class Use(NamedTuple):
    name: str
    table: str
    row: int
    column: str


def names_in(problem: Problem, place: Place) -> set[str]:
    table, key = place
    return {name for row in problem.rows(table) if isinstance(name := row.get(key), str)}


def homes(place: Place) -> tuple[Place, ...]:
    """The columns that define the names in `place`. None do if it holds no names."""
    return (*_column(place).refers_to, *([place] if place in _REFERRERS else []))


def home_of(problem: Problem, place: Place, name: str) -> Place | None:
    """A component defines its own name only if it is no product with a routing."""
    found = (each for home in homes(place) for each in homes(home))
    return next((home for home in found if name in names_in(problem, home)), None)


def is_taken(problem: Problem, home: Place, name: str) -> bool:
    """Also where a machine would be called like a work centre, as one column may name either."""
    rivals = {rival for place in _REFERRERS[home] for rival in homes(place)}
    return any(name in names_in(problem, rival) for rival in rivals)


def renamed(problem: Problem, home: Place, old: str, new: str) -> Problem:
    for table, key in (home, *_REFERRERS[home]):
        rows = problem.rows(table)
        if any(row.get(key) == old for row in rows):
            problem = problem.with_rows(table, [{**row, key: new} if row.get(key) == old else row for row in rows])
    return problem


def follow_rename(before: Problem, after: Problem, place: Place, old: str, new: str) -> Problem:
    """`after`, in which cells of `place` went from `old` to `new`, with the other tables in step if that renames."""
    # Retyping a component puts another part into the bill. The stock and deliveries are still those of the old one.
    names_its_row = homes(place) == (place,) or (place[1],) == TABLES[place[0]].unique
    if not names_its_row or old in names_in(after, place):
        return after
    home = home_of(before, place, old)
    return after if home is None or is_taken(before, home, new) else renamed(after, home, old, new)


def uses_of_lost_names(before: Problem, after: Problem, table: str) -> Iterator[Use]:
    """The cells that use a name which `table` defined before, and no longer does."""
    for home, referrers in _REFERRERS.items():
        if home[0] == table and (lost := _lost_names(before, after, home)):
            for user, key in referrers:
                elsewhere = (names_in(after, other) for other in _column((user, key)).refers_to if other != home)
                undefined = lost.difference(*elsewhere)
                for number, row in enumerate(after.rows(user)):
                    if isinstance(name := row.get(key), str) and name in undefined:
                        yield Use(name, user, number, key)


def _column(place: Place) -> Column:
    return TABLES[place[0]].by_key[place[1]]


def _lost_names(before: Problem, after: Problem, home: Place) -> set[str]:
    """Most edits change no name, and are spared reading the whole table."""
    key, old, new = home[1], before.rows(home[0]), after.rows(home[0])
    gone = {name for number in rows_unlike(old, new) if isinstance(name := old[number].get(key), str)}
    gone -= {name for number in rows_unlike(new, old) if isinstance(name := new[number].get(key), str)}
    return gone and gone - names_in(after, home)
