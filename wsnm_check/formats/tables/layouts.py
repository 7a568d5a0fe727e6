"""The ways in which a pair of tables can hold lists: by row or by column, with names or not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, takewhile
from typing import NamedTuple

from wsnm_check.formats.doubts import skipped_title
from wsnm_check.formats.named_lists import Row, members
from wsnm_check.formats.names import folded, is_id
from wsnm_check.formats.reading import Place, excerpt, skipped
from wsnm_check.formats.tables import headings
from wsnm_check.formats.tables.columns import HeadedLists
from wsnm_check.formats.tables.header import IDS_OR_RANKS, check_choices
from wsnm_check.formats.tables.labels import choice_number, heads_partners
from wsnm_check.formats.tables.table import Strip, Table
from wsnm_check.runtime.errors import InputError

_NOT_RANKS = "read the numbers as ids, best first; if they are ranks, give --format csv-ranks"


class Layout(NamedTuple):
    by_column: tuple[bool, bool]  # For the men's file and for the women's.
    base: int | None = None  # What bare ids count from; None if each list begins with its owner.
    keep_blanks: bool = False  # Among bare ids, whether a blank is someone's empty list.

    @property
    def format(self) -> str:
        if self.by_column[0] != self.by_column[1]:
            return "csv"
        name = "csv-columns" if self.by_column[0] else "csv-rows"
        return name if self.base is None else f"{name}-from-{self.base}"


LAYOUTS = tuple(
    Layout((by_column, by_column), base, keep_blanks)
    for base, keep_blanks in [(None, False), (1, False), (0, False), (1, True), (0, True)]
    for by_column in (False, True)
)
MIXED_LAYOUTS = (Layout((False, True)), Layout((True, False)))


@dataclass
class TableLists:
    """The rows of the men and of the women under one layout."""

    layout: Layout
    sides: list[list[Row]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    has_header: bool = False
    blank: Place | None = None  # Among bare ids, the first blank that might be someone's list.

    def skip(self, what: str, strips: Sequence[Strip], table: Table) -> None:
        self.notes += [skipped_title(what, strip.text, table.file, strip.line) for strip in strips]


def lay_out(
    tables: Sequence[Table], layout: Layout, headed: Sequence[HeadedLists | None], detecting: bool
) -> TableLists:
    """`headed` holds the lists of any table whose header has already decided them."""
    lists = TableLists(layout)
    if layout.base is not None:
        for table in tables:
            _add_bare_side(lists, table, layout.base, detecting)
        return lists
    strips = [
        _strips(own) if own else _named_columns(lists, table) if by_column else table.filled_rows()
        for table, by_column, own in zip(tables, layout.by_column, headed, strict=False)
        if not all(headed)
    ]
    for side, (table, decided) in enumerate(zip(tables, headed, strict=True)):
        if decided:
            lists.sides.append(decided.rows)
            lists.notes += decided.notes
            lists.has_header = True
            continue
        own, other = strips[side], strips[-1 - side]
        if not layout.by_column[side]:
            own = _without_titles(lists, table, own, other)
        is_header = bool(own) and headings.is_header(own[0], {folded(s.cells[0]) for s in other})
        if not is_header and _is_above_ids(own, other):
            if detecting:
                raise InputError(f"under this row, {IDS_OR_RANKS}", table.file, own[0].line)
            is_header = True
        if is_header:
            _check_header(own, other, table, detecting)
            lists.notes.append(skipped("header", own[0].text, table.file, own[0].line))
            if own[1:] and all(map(is_id, filter(None, own[0].cells[1:] + own[1].cells[1:]))):
                lists.notes.append(f"{table.file}: {_NOT_RANKS}")
            lists.has_header, own = True, own[1:]
        if own and not own[0].cells[0]:
            cause = "a name is empty; a header here must stand over ranks, or count the choices"
            raise InputError(cause, table.file, own[0].line)
        lists.sides.append([_row(strip.cells[0], strip, 1, table) for strip in own])
    return lists


def _is_above_ids(own: list[Strip], other: list[Strip]) -> bool:
    """Whether the first strip is like `m,1,2,3`: a word that nobody lists, among ids."""
    if len(own) < 2 or is_id(own[0].cells[0]) or not own[0].cells[1:]:
        return False
    ids = chain(own[0].cells[1:], (strip.cells[0] for strip in own[1:]))
    return all(map(is_id, ids)) and not any(own[0].cells[0] in s.cells[1:] for s in other)


def _check_header(own: list[Strip], other: list[Strip], table: Table, detecting: bool) -> None:
    """A header that is only skipped must say nothing but that the choices follow in order."""
    labels = list(filter(None, own[0].cells[1:]))
    numbers = [k for k in (int(t) if is_id(t) else choice_number(t) for t in labels) if k]
    if numbers != sorted(set(numbers)):
        raise InputError("put the choices in order, best first", table.file, own[0].line)
    if not detecting:
        return
    below = [cell for strip in own[1:2] for cell in strip.cells[1:] if cell]
    is_numeric = bool(below) and all(map(is_id, below))
    if is_numeric and is_id(labels[0]) and any("" in strip.cells for strip in own[1:]):
        raise InputError(f"the rows have gaps, so {IDS_OR_RANKS}", table.file, own[0].line)
    if not heads_partners(labels[0], False) and any(labels[0] in s.cells[1:] for s in other):
        cause = (
            "may be a matrix of ranks, but those along its top have no rows in the other table"
            if is_numeric
            else f"the label {excerpt(labels[0])} is not understood. If the labels are choices, "
            "best first, give --format csv-rows; if they are people, the rows "
            "must be the choices 1, 2, 3, ..."
        )
        raise InputError(cause, table.file, own[0].line)
    check_choices(labels, is_numeric, table, own[0])


def _strips(headed: HeadedLists) -> list[Strip]:
    cells = ([row.name, *members(row.entries)] for row in headed.rows)
    return [Strip(list(map(str, row)), 0) for row in cells]


def _row(name: str, strip: Strip, skip: int, table: Table) -> Row:
    entries, lines = strip.cells[skip:], strip.cell_lines[skip:]
    if "" in entries:
        entries, lines = list(filter(None, entries)), list(compress(lines, entries))
    return Row(name, entries, table.file, strip.line, lines)


def _named_columns(lists: TableLists, table: Table) -> list[Strip]:
    """The names stand in the widest row, so lone cells above a wider row are titles."""
    rows = table.filled_rows()
    titles = list(takewhile(headings.is_lone_text, rows))
    if len(titles) == len(rows):
        titles = list(filter(headings.reads_as_title, rows[:1]))
    lists.skip("title", titles, table)
    return [column for column in table.columns(len(titles)) if column.cells]


def _without_titles(
    lists: TableLists, table: Table, rows: list[Strip], other: list[Strip]
) -> list[Strip]:
    """A lone cell may be a title, a footer or someone with an empty list. Say which it became."""
    if not any(row.is_lone for row in rows):
        return rows
    listed = set(map(folded, set().union(*(strip.cells[1:] for strip in other))))

    def is_unlisted(row: Strip) -> bool:
        return row.is_lone and folded(row.text) not in listed

    count = headings.title_count(rows, {folded(strip.cells[0]) for strip in other})
    titles = list(takewhile(is_unlisted, rows[:count]))
    lists.skip("title", titles, table)
    rows, notes = headings.without_remarks(rows[len(titles) :], listed, table.file)
    lists.notes += notes
    return rows


def _in_order_of_choice(rows: list[Strip], header: Strip) -> list[Strip]:
    numbers = [choice_number(cell) or 0 for cell in header.cells]
    if numbers == sorted(numbers):
        return rows
    order = sorted(range(len(numbers)), key=numbers.__getitem__)
    picked = (
        [*(row.cells[k] for k in order if row.cells[k:]), *row.cells[len(order) :]] for row in rows
    )
    return [
        Strip([*filter(None, cells)], row.line) for cells, row in zip(picked, rows, strict=True)
    ]


def _add_bare_side(lists: TableLists, table: Table, base: int, detecting: bool) -> None:
    """There are no names: the k-th list belongs to id k, counting from `base`."""
    by_column, keep_blanks = lists.layout.by_column[0], lists.layout.keep_blanks

    def is_heading(row: Strip) -> bool:
        return headings.is_lone_text(row) or (not by_column and headings.names_choices(row))

    above = list(takewhile(is_heading, table.filled_rows()))
    for row in above:
        if row.is_lone and re.search(r"(?i)\branks\b|\brank matri", row.text) and detecting:
            cause = f"{excerpt(row.text)} may head ranks; if these are lists of ids, delete it"
            raise InputError(cause, table.file, row.line)
        if not row.is_lone and detecting:
            labels = sorted(filter(None, row.cells), key=lambda cell: choice_number(cell) or 0)
            check_choices(labels, True, table, row)
        note = skipped_title if row.is_lone else skipped
        lists.notes.append(note("heading", row.text, table.file, row.line))
    top = above[-1].line if above else 0
    if by_column:
        strips = [Strip([], top + 1)] * table.margin + table.columns(len(above))
    else:
        strips = [row for row in table.rows if row.line > top]
        strips = _in_order_of_choice(strips, above[-1]) if above else strips

    for strip in strips:
        if "" in strip.cells:
            cause = "a list of bare ids has a gap, as a matrix of ranks would"
            raise InputError(cause, table.file, strip.line)
    if blank := next((strip for strip in strips if not strip.cells), None):
        lists.blank = lists.blank or (table.file, blank.line)
        meaning = "empty lists" if keep_blanks else "spacing"
        lists.notes.append(f"{table.file}:{blank.line}: read blanks as {meaning}")
    strips = [strip for strip in strips if strip.cells or keep_blanks]
    lists.sides.append([_row(str(id), strip, 0, table) for id, strip in enumerate(strips, base)])
