"""The tables of an import while they are put together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeGuard

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.own_layout import is_own_layout, own_columns
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report
from lsdesk.model.clock import SECONDS
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem


@dataclass
class Draft:
    base: Problem  # what the import is an update to, or an empty problem
    choices: Choices
    report: Report
    time_unit: str
    blocks: dict[Block, list[Record]] = field(default_factory=dict)
    tables: Tables = field(default_factory=lambda: defaultdict(list))

    def having(self, table: str, key: str) -> Iterator[tuple[Block, list[Record]]]:
        return (each for each in self.blocks.items() if each[0].table == table and key in each[0].columns)

    def rows(self, table: str) -> Sequence[Row]:
        return [record.values for record in self.tables[table]] or self.base.rows(table)

    def minutes(self, duration: float) -> float:
        return duration * SECONDS[self.time_unit] / 60

    def is_chosen(self, block: Block, key: str) -> bool:
        return bool(self.choices.column_for(block.region.sheet.name, block.title(key)))

    def is_meant(self, block: Block, key: str) -> bool:
        """Whether the column cannot be there for another purpose."""
        sheet, titles = block.region.sheet, block.region.titles
        is_own = sheet.is_ours or is_own_layout(block.table, sheet.name, titles)
        return self.is_chosen(block, key) or (is_own and key in own_columns(block.table, titles))

    def ask(self, block: Block, key: str, text: str, meanings: Mapping[str, str], *, is_open: bool = True) -> None:
        if not self.is_chosen(block, key):
            self.report.ask(block.region.question(block.columns[key], text, meanings, is_open=is_open))

    def release(self, block: Block, key: str) -> None:
        """The column is not used after all."""
        block.released.add(block.columns.pop(key))
        for record in self.blocks[block]:
            record.values.pop(key, None)
            if record.faults:
                record.faults.pop(key, None)

    def derive(self, table: str, source: Record, values: dict[str, Any], **places: str) -> None:
        """Adds a row that `source` implies. `places` names the column of `source` that each value comes from."""
        columns = {key: source.places[other] for key, other in places.items() if other in source.places}
        self.tables[table].append(Record(source.sheet, source.row, columns, values))


def is_number(value: object) -> TypeGuard[float]:
    return type(value) is float or type(value) is int
