"""Where titles leave it open what a column holds, its cells decide, and the names that other tables use."""

from collections.abc import Iterable
from dataclasses import dataclass

from lsdesk.files.importing.choices import DETAIL, Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import Columns
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import is_among, read_title, said_in
from lsdesk.model.columns import Table

_SAMPLE = 500  # rows


def names_in(blocks: Iterable[Block], *keys: str) -> set[str]:
    places = ((block, block.columns[key]) for block in blocks for key in keys if key in block.columns)
    return {name for block, place in places for name in names_under(block.rows, place)}


def drop_false_titles(region: Region, used: set[str]) -> None:
    """A plain list has no titles: what was taken for them is a row like any other."""
    rows = [*region.above, (region.title_row, region.sheet.rows[region.title_row])]
    if used & names_under(rows, min(region.titles)):
        region.rows, region.above, region.titles, region.title_row = rows + region.rows, [], {}, 0


@dataclass
class Inspector:
    """Looks into the cells of a region and changes its `columns`, but never against the user's choices."""

    region: Region
    columns: Columns
    choices: Choices
    report: Report

    def follow_names(self, key: str, used: set[str]) -> bool:
        """If `key`'s column has none of the names `used` elsewhere, take a spare one that is full of them."""
        places = [self.columns[each] for each in (key, "group") if each in self.columns]
        if self._is_chosen(key) or any(used & names_under(self.region.rows, place) for place in places):
            return False
        spare = [*self._free(), *([self.columns["order"]] if self._subject_rank("order") is not None else [])]
        for place in spare:
            names = self._sample(place)
            if len(names & used) > min(len(names), len(used)) / 2:
                if self.columns.get("order") == place:
                    del self.columns["order"]
                is_workplace = read_title(self.region.titles[place]).ranks.get("machine", 0) >= 1
                is_wider = len(names) < len(self._sample(self.columns.get(key, -1)))
                is_group = key == "machine" and (is_wider or (is_workplace and self._has_own_title(key)))
                self._take("group" if is_group else key, place, "since other sheets use these names")
                return True
        return False

    def spare_names(self) -> set[str]:
        """Those in the unused columns, and in the product's."""
        return {name for place in (*self._free(), self.columns["product"]) for name in self._sample(place)}

    def find_machine(self) -> bool:
        """A "Line", or else an "Operation" such as "Sawing", is where the work is done."""
        places = [place for place, title in self._free().items() if is_among(title, "place_titles")]
        places += [place for place, title in self._free().items() if "machine" in said_in(title)]
        places += [place for place, title in self._free().items() if "step" in read_title(title).ranks]
        places += [self.columns["step"]] if "step" in self.columns and not self._is_chosen("step") else []
        place = next((place for place in places if self._sample(place) and not self._is_numbered(place)), None)
        if place is not None:
            if self.columns.get("step") == place:
                del self.columns["step"]
            self._take("machine", place, "since no other column names one")
        return place is not None

    def prefer_numbered_steps(self) -> None:
        """Beside a column of numbers called "Sequence", an "Operation" such as "Turning" only describes the step."""
        if "step" not in self.columns or self._is_chosen("step") or self._is_numbered(self.columns["step"]):
            return
        for place, title in self._free().items():
            ranks = read_title(title).ranks
            counts_rows = len(self._sample(place)) == len(self.region.rows[:_SAMPLE])
            is_step = ranks.get("step", 2) < 2 or (not counts_rows and ranks.keys() & {"step", "subject"})
            if is_step and self._is_numbered(place):
                self.columns["step"] = place
                return

    def prefer_work_centres(self, used: set[str]) -> None:
        """In "Work centre | Name", each row is one machine, and the name only describes it."""
        if "group" in self.columns and self._subject_rank("machine") is not None:
            machines, groups = (names_under(self.region.rows, self.columns[key]) for key in ("machine", "group"))
            if len(groups) >= len(machines) and not used & machines:
                self.columns["machine"] = self.columns.pop("group")

    def drop_false_order_names(self, *, lists_products: bool) -> None:
        """A "Name" beside a product is the product's, and so is the "No." in a list of products."""
        rank = self._subject_rank("order")
        if rank is not None and (lists_products or rank >= 1) and self.columns["order"] != self.columns["product"]:
            del self.columns["order"]

    def drop_vague_columns(self) -> None:
        """A "Delivery" by DHL is no due date, and "Released" may be yes or no."""
        for key, place in list(self.columns.items()):
            if is_among(self.region.titles.get(place, ""), "vague_titles") and not self._is_chosen(key):
                said = names_under(self.region.rows, place) - ({"0", "1"} if key == "release" else set())
                if not any(letter.isdigit() or letter == "#" for name in said for letter in name):
                    del self.columns[key]

    def drop_false_friends(self, table: Table) -> None:
        """A machine's "Kind" may be "CNC"."""
        for column in (each for each in table.columns if each.format > 1 and each.choices and each.key in self.columns):
            place = self.columns[column.key]
            texts = [name_key(as_text(cells[place])) for _, cells in self.region.rows[:_SAMPLE] if place in cells]
            known = set(map(name_key, (*column.choices, *column.choices.values())))
            if known.isdisjoint(texts) and len(texts) > 1 and not self._is_chosen(column.key):  # one may be a slip
                del self.columns[column.key]
                message = f'"{self.region.titles[place]}" is read only where it is one of: {", ".join(column.choices)}.'
                self.report.note(self.region.heading(place), message)

    def _has_own_title(self, key: str) -> bool:
        return read_title(self.region.titles.get(self.columns.get(key, -1), "")).ranks.get(key, 1) < 1

    def _subject_rank(self, key: str) -> float | None:
        """None unless `key` has its column only for want of a better title than "No." or "Name"."""
        title = self.region.titles.get(self.columns.get(key, -1), "")
        return None if self._is_chosen(key) else read_title(title).ranks.get("subject")

    def _take(self, key: str, place: int, reason: str) -> None:
        self.columns[key] = place
        text, meanings = (
            f'"{self.region.titles[place]}" was taken as the {key}, {reason}.',
            {key: "It is", DETAIL: "It is not"},
        )
        self.report.ask(self.region.question(place, text, meanings, is_open=False))

    def _free(self) -> dict[int, str]:
        sheet, taken = self.region.sheet.name, self.columns.values()
        titles = self.region.titles.items()
        return {
            place: title for place, title in titles if place not in taken and not self.choices.column_for(sheet, title)
        }

    def _is_chosen(self, key: str) -> bool:
        title = self.region.titles.get(self.columns.get(key, -1))
        return bool(title and self.choices.column_for(self.region.sheet.name, title))

    def _sample(self, place: int) -> set[str]:
        return names_under(self.region.rows[:_SAMPLE], place)

    def _is_numbered(self, place: int) -> bool:
        names = self._sample(place)
        return sum(name[:1].isdigit() for name in names) > len(names) / 2


def names_under(rows: Rows, place: int) -> set[str]:
    return {name_key(as_text(cell)) for cell in {cells[place] for _, cells in rows if place in cells}}
