"""The columns that nothing has used: asked about where they would change the plan, and else carried as details."""

from collections import defaultdict
from collections.abc import Iterator

from lsdesk.files.importing.choices import DETAIL, SKIP
from lsdesk.files.importing.folding.draft import Draft
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.helper_columns import is_flag
from lsdesk.files.importing.layout.kinds import KINDS, columns_of
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.questions import Question
from lsdesk.files.importing.sources.cells import as_text
from lsdesk.files.importing.vocabulary import is_among, is_unused, read_title, said_in, telltales, word_list
from lsdesk.model.details import DESCRIBED, detail_key, key_of_marked

_MOST_DETAILS = 60  # of one table
_SAMPLE = 500  # rows
_DESCRIBES = {"subcontractors": "machines"}
_UNPLANNED = {DETAIL: "Do not plan with it"}
_TIMES = ("unit_time", "setup_time", "sublot_time", "order_time", "wait_time")
_SETTLED_BY = {
    "last_step": "next_step",
    "next_step": "last_step",
    "done": "remaining",
    "yield": "scrap",
    "break_time": "break_from",
    "fixed_flag": "sublot_time",
}


def take_leftovers(draft: Draft) -> dict[Region, set[int]]:
    """Returns the columns that became details."""
    hosts: dict[Region, list[Block]] = defaultdict(list)
    for block in draft.blocks:
        hosts[block.region].append(block)
    carried = {}
    for region, blocks in hosts.items():
        used = {place for block in blocks for place in block.places}
        chosen = {place: draft.choices.column_for(region.sheet.name, title) for place, title in region.titles.items()}
        spare = [place for place in region.titles if place not in used and chosen[place] != SKIP]
        for place in spare if not region.sheet.is_ours else ():
            if not chosen[place] and not key_of_marked(region.titles[place]):
                _ask(draft, blocks, place)
            elif chosen[place] not in (None, DETAIL):
                kind = KINDS[blocks[0].table].lower()
                message = (
                    f'"{region.titles[place]}" is not planned with: these {kind} have no use for a {chosen[place]}.'
                )
                draft.report.note(region.heading(place), message)
        spare += (place for block in blocks for key, place in block.columns.items() if key in ("status", "priority"))
        carried[region] = _carry(draft, blocks, sorted(set(spare))[:_MOST_DETAILS])
    return carried


def _ask(draft: Draft, blocks: list[Block], place: int) -> None:
    is_asked = any(each.place == blocks[0].region.heading(place) for each in draft.report.asked)
    questions = (each for block in blocks if not block.is_matrix for each in _doubts(draft, block, place))
    if not is_asked and (question := next(questions, None)):
        draft.report.ask(question)


def _doubts(draft: Draft, block: Block, place: int) -> Iterator[Question]:
    title, known = block.region.titles[place], columns_of(block.table)
    said, read = said_in(title), read_title(title, forgiving=True)
    if block.table == "orders" and is_among(title, "priority_titles") and len(set(block.cells(place))) > 1:
        meanings = _UNPLANNED | {"priority": "1 is the highest", "weight": "A larger number matters more"}
        yield block.region.question(place, f'"{title}" does not steer the plan.', meanings, is_open=False)
    if block.table == "orders" and "feeds" not in block.columns and _names_other_orders(block, place):
        meanings = _UNPLANNED | {"feeds": "The order that its parts are for"}
        yield block.region.question(place, f'"{title}" names other orders.', meanings, is_open=False)
    if said & (word_list("informing") | word_list("amounts") | word_list("code")) or place in block.released:
        return
    is_time = bool(parse_unit(read.unit)) or not said.isdisjoint(word_list("time_words"))
    for section, doubt in (("telltales", "may change the plan. What is it?"), ("offers", "is not planned with.")):
        keys = [
            key
            for key, telling in telltales(section, block.table).items()
            if not said.isdisjoint(telling) and (not is_time or key == "break_time")
            if block.columns.keys().isdisjoint((key, _SETTLED_BY.get(key))) and _matters(block, place, key)
        ]
        if keys:
            meanings = _UNPLANNED | {key: known[key].title for key in keys}
            yield block.region.question(place, f'"{title}" {doubt}', meanings, is_open=section == "telltales")
    for key in ("unit_time", "setup_time") if block.table == "routings" else ():
        if (
            key in read.ranks
            and key in block.columns
            and not draft.is_chosen(block, key)
            and block.has_figures(place, (0,))
        ):
            text = f'"{title}" is not planned with, since "{block.title(key)}" gives the {known[key].title.lower()}.'
            yield block.region.question(place, text, _UNPLANNED | {key: "Use this one instead"}, is_open=False)
    is_time |= block.columns.keys().isdisjoint(("unit_time", "order_time")) and not is_unused(title)  # it may be that
    if block.table == "routings" and is_time and not read.ranks and block.has_figures(place, besides=(0,)):
        meanings = _UNPLANNED | {key: known[key].title for key in _TIMES if key not in block.columns}
        yield block.region.question(place, f'"{title}" may be a time that changes the plan. What is it?', meanings)


def _names_other_orders(block: Block, place: int) -> bool:
    """Small numbers may be anything."""
    own = block.columns.get("order", -1)
    named = {cells[place] for _, cells in block.rows[:_SAMPLE] if cells.get(place, "") not in ("", cells.get(own))}
    if not named or any(len(as_text(name)) < 3 for name in named):
        return False
    return named <= {cells.get(own) for _, cells in block.rows}


def _matters(block: Block, place: int, key: str) -> bool:
    if key == "fixed_flag":
        texts = [as_text(cell) for cell in block.cells(place)]
        return all(map(is_flag, texts)) and any(not said_in(text).isdisjoint(word_list("yes")) for text in texts)
    neutral = {"efficiency": (0, 1, 100), "yield": (0, 1, 100), "base_quantity": (0, 1), "count": (0, 1)}
    return block.has_figures(place, besides=neutral.get(key, (0,)))


def _carry(draft: Draft, blocks: list[Block], places: list[int]) -> set[int]:
    """In a list of orders and their steps, a column that never changes within an order is the order's."""
    by_table = {_DESCRIBES.get(block.table, block.table): block for block in reversed(blocks) if not block.fixed}
    by_table = {table: by_table[table] for table in DESCRIBED if table in by_table}
    of_block: dict[Block, dict[int, str]] = defaultdict(dict)
    for place in places if by_table else ():
        host = next(iter(by_table.values()))
        if host.table != "routings" and "routings" in by_table and _varies(host, place):
            host = by_table["routings"]
        if host.order_place is not None and _differs_by_order(host, place):
            continue  # orders share their product's routing, which has no place for it
        title = host.region.titles[place]
        of_block[host][place] = key_of_marked(title) or detail_key(title)
    for block, keys in of_block.items():
        rows, is_verbatim = dict(reversed(block.rows)), block.region.sheet.is_ours
        records = [
            each for each in draft.tables[_DESCRIBES.get(block.table, block.table)] if each.places is block.columns
        ]
        for place, key in keys.items():
            cells = {row[place] for row in rows.values() if place in row}
            texts = {cell: as_text(cell) for cell in cells if is_verbatim or as_text(cell).strip("-–— ")}
            for record in records:
                if (cell := rows[record.row].get(place)) in texts:
                    record.values[key] = texts[cell]
    return {place for keys in of_block.values() for place in keys}


def _varies(block: Block, place: int) -> bool:
    subject, name = block.columns.get("order", block.columns["product"]), None
    seen: dict[object, object] = {}
    for _, cells in block.rows:
        name = cells.get(subject, name)
        if place in cells and seen.setdefault(name, cells[place]) != cells[place]:
            return True
    return False


def _differs_by_order(block: Block, place: int) -> bool:
    work = [block.columns.get(key, -1) for key in ("product", "step", "machine")]
    seen: dict[object, tuple[object, object]] = {}
    for _, cells in (row for row in block.rows if place in row[1]):
        order, cell = seen.setdefault(tuple(map(cells.get, work)), (cells.get(block.order_place or 0), cells[place]))
        if cell != cells[place] and order != cells.get(block.order_place or 0):
            return True
    return False
