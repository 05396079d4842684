"""Telling by its titles which source a newer file takes the place of, whatever it is called."""

import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.saved_mappings import Layouts, carried_over
from lsdesk.files.source import Source
from lsdesk.model.problem import Problem

_ALIKE = 0.6  # two sheets that share this much of their titles are the same export, give or take a column


class Placed(NamedTuple):
    source: Source
    is_given: bool = False  # the user has named it just now, so it supplies all that it holds
    is_familiar: bool = True  # the project has read such titles before


def pointed(source: Source, old: Path, new: Path | None) -> Source:
    """With one of its files at another place. With None that file is read no more, and its rows stay."""
    if old not in source.paths:
        return source
    paths = tuple(filter(None, (new if path == old else path for path in source.paths)))
    return replace(source, paths=paths, is_whole=source.is_whole and (new is not None or not paths))


def placed(before: Sequence[Placed], path: Path, content: Problem | Layouts, given: Collection[Path]) -> list[Placed]:
    """With `path`, one of the `given` files, as the newest source. It holds a whole problem, or sheets."""
    newest_first = [each.source for each in reversed(before)]
    if not any(path in source.paths for source in newest_first):
        for old in (old for source in newest_first for old in source.paths):
            if old.name == path.name and not os.path.exists(old):  # noqa: PTH110 (it has only moved)
                return [each._replace(source=pointed(each.source, old, path)) for each in before]
    same = ((source, path) for source in newest_first if path in source.paths)
    older = ((source, old) for source in newest_first for old in source.paths if old not in given)
    for source, old in (*same, *older):
        if old == path or _is_successor(content, source, old):
            successor = replace(pointed(source, old, path), superseded=frozenset())
            return [*(each for each in before if each.source is not source), Placed(successor, is_given=True)]
    for source in newest_first:
        if not isinstance(content, Problem) and 0 < len(_likes(content, source.layouts)) == len(content):
            clock = Problem().with_settings(time_unit=source.last_read.setting("time_unit"))
            part = replace(source, paths=(path,), last_read=clock, is_whole=False, superseded=frozenset())
            return [*before, Placed(part, is_given=True)]
    return [*before, Placed(Source((path,), Problem(), is_whole=False), is_given=True, is_familiar=False)]


def choices_for(source: Source, layouts: Layouts) -> Choices:
    """Its mapping, for sheets that may have other names by now."""
    likes = _likes(layouts, source.layouts)
    known = {name: source.layouts[likes[name]] if name in likes else layout for name, layout in layouts.items()}
    return carried_over(source.choices, source.layouts, known)


def _is_successor(content: Problem | Layouts, source: Source, old: Path) -> bool:
    if isinstance(content, Problem):
        tables, known = set(content.tables), {*source.last_read.tables, *source.superseded}
        return not source.layouts and (tables == known or {"routings", "orders"} <= tables & known)
    sheets = set(_likes(content, source.layouts).values())
    if len(source.paths) > 1:
        return sheets == {old.stem}  # as the sheet of a CSV file is called
    return len(sheets) > len(source.layouts) / 2


def _likes(new: Layouts, old: Layouts) -> dict[str, str]:
    """For each new sheet that has one, the old sheet that it is most like."""
    likes: dict[str, str] = {}
    for name, layout in new.items():
        scores = [(_likeness(layout, old[each]), each == name, each) for each in old if each not in likes.values()]
        if scores and max(scores)[0] >= _ALIKE:
            likes[name] = max(scores)[2]
    return likes


def _likeness(one: str, other: str) -> float:
    these, those = (set(layout.partition(":")[2].split("|")) for layout in (one, other))
    return len(these & those) / len(these | those)
