"""One table that holds everyone: both sides, or the people on a circle."""

from collections.abc import Sequence
from functools import partial
from itertools import chain

from wsnm_check.formats.doubts import skipped_title
from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.names import is_id
from wsnm_check.formats.reading import Reading, excerpt, the_only_success
from wsnm_check.formats.request import Request
from wsnm_check.formats.sides import NEEDS_WOMEN, from_ungrouped_rows
from wsnm_check.formats.tables.automatic_labels import without_automatic_labels
from wsnm_check.formats.tables.cell_lists import with_cells_resolved
from wsnm_check.formats.tables.columns import HeadedLists, headed_lists
from wsnm_check.formats.tables.header import headers_of
from wsnm_check.formats.tables.labels import label
from wsnm_check.formats.tables.layouts import Layout, lay_out
from wsnm_check.formats.tables.pair import read_pair
from wsnm_check.formats.tables.table import Strip, Table
from wsnm_check.formats.vocabulary import is_role, roles_named, sides_named, women_come_first
from wsnm_check.runtime.errors import InputError

_ONE_SIDE_OR_CIRCLE = (
    "a table of ids may be one side, which needs --women FILE, or a circle, with each row an id "
    "and its list, which needs --sides one"
)
_SIDE_OF_LETTER = {"m": "men", "f": "women", "w": "women"}


def read_single(table: Table, request: Request) -> Reading:
    if not table.rows:
        raise InputError("is empty", table.file)
    if request.sides != "one" and (parts := _side_by_side(table) or _stacked(table)):
        return _read_parts(parts, request)
    (table,), notes = without_automatic_labels([_with_side_header(table)])
    (header,) = headers_of([table], request.format)
    (lists,) = headed_lists([table], [header])
    if lists:
        return _from_headed(lists, table, request).noting(notes)
    if table.has_bare_ids and request.sides is None:
        raise InputError(_ONE_SIDE_OR_CIRCLE, table.file, table.filled_rows()[0].line)
    layouts = [Layout((by_column, by_column)) for by_column in (False, True)]
    named = [layout for layout in layouts if layout.format == request.format] or layouts
    readers = [partial(_from_layout, table, layout, request) for layout in named]
    return the_only_success(readers, table.file).noting(notes)


def _read_parts(parts: list[Table], request: Request) -> Reading:
    """Two tables in one. The heading over each, or its corner, may say which is the women's."""
    tops = [" ".join(row.cells[0] for row in _top(part)) for part in parts]
    order = -1 if women_come_first(*tops) else 1
    tables, notes = [], []
    for part in parts[::order]:
        titles = [row for row in _top(part) if row.is_lone]
        notes += [skipped_title("heading", row.text, part.file, row.line) for row in titles]
        tables.append(Table(part.file, part.filled_rows()[len(titles) :]))
    reading = read_pair(tables, request)
    men = "first" if order == 1 else "second"
    return reading.noting([f"read two tables in {parts[0].file}; the {men} is the men's", *notes])


def _top(table: Table) -> list[Strip]:
    """The last heading that names a side, and any title above it."""
    top: list[Strip] = []
    for row in table.filled_rows():
        if not row.is_lone:
            return top[: _heading_count(top)] + [row] * is_role(row.cells[0])
        top.append(row)
    return top[: _heading_count(top)]


def _heading_count(lone: list[Strip]) -> int:
    return max((k + 1 for k, row in enumerate(lone) if _is_heading(row)), default=0)


def _is_heading(row: Strip) -> bool:
    return row.is_lone and bool(roles_named(row.text)) and not row.text[-1].isdigit()


def _side_by_side(table: Table) -> list[Table] | None:
    """Two tables with an empty column between them."""
    rows = table.filled_rows()
    if not any("" in row.cells for row in rows):
        return None
    filled = {k for row in rows for k, cell in enumerate(row.cells) if cell}
    starts = [k for k in sorted(filled) if k - 1 not in filled]
    if len(starts) != 2 or starts[1] < 3 or max(filled) == starts[1]:
        return None
    spans = slice(starts[1]), slice(starts[1], None)
    return [Table(table.file, [Strip(row.cells[span], row.line) for row in rows]) for span in spans]


def _stacked(table: Table) -> list[Table] | None:
    """Two tables, of which the lower begins with a heading or a header of its own."""
    rows = table.filled_rows()
    listed = set(chain.from_iterable(row.cells[1:] for row in rows))

    first = next((row for row in rows if not row.is_lone), rows[0])
    has_header = _is_header(first)

    def is_top(row: Strip) -> bool:
        if row.is_lone:
            return _is_heading(row) and row.text not in listed
        if not row.cells[0] and not first.cells[0]:
            return True
        if is_role(row.cells[0]) and is_role(first.cells[0]) and not _has_side_cells(rows):
            return row.cells[0] not in listed
        return has_header and _is_header(row)

    tops = list(map(is_top, rows))
    starts = [k for k in range(1, len(rows) - 1) if tops[k] and not tops[k - 1]]
    starts = [k for k in starts if not all(row.is_lone for row in rows[:k])]
    if len(starts) != 1:
        return None
    return [Table(table.file, rows[: starts[0]]), Table(table.file, rows[starts[0] :])]


def _is_header(row: Strip) -> bool:
    labels = [label(cell) for cell in row.cells[:10]]
    has_name = any(one.meaning == "name" and not one.text[-1].isdigit() for one in labels)
    return has_name and any(one.meaning in ("choice", "list", "rank") for one in labels)


def _has_side_cells(rows: Sequence[Strip]) -> bool:
    """Whether every row begins with a side, as in `man,Arlo,Yara,Xena`."""
    return all(is_role(row.cells[0]) and not row.is_lone for row in rows)


def _with_side_header(table: Table) -> Table:
    rows = table.filled_rows()
    if not _has_side_cells(rows):
        return table
    return Table(table.file, [Strip(["side", "name", "preferences"], rows[0].line), *rows])


def _from_headed(lists: HeadedLists, table: Table, request: Request) -> Reading:
    if not lists.groups or request.sides == "one":
        return _ungrouped("csv-rows", lists.rows, table, request).noting(lists.notes)
    groups = [group.casefold() for group in lists.groups]
    if "" in groups:
        raise InputError("this row has no side", table.file, lists.rows[groups.index("")].line)
    order = list(dict.fromkeys(groups))
    if women_come_first(*(_SIDE_OF_LETTER.get(group, group) for group in order)):
        order.reverse()
    sides = [[r for r, own in zip(lists.rows, groups, strict=True) if own == one] for one in order]
    sides, notes = with_cells_resolved(sides)
    if not sides_named(order[0]):
        notes.append(f"read the side {excerpt(order[0])} as the men")
    return from_rows("csv-rows", sides, request.keep_order).noting(lists.notes + notes)


def _from_layout(table: Table, layout: Layout, request: Request) -> Reading:
    lists = lay_out([table], layout, [None], request.format != layout.format)
    reading = _ungrouped(layout.format, lists.sides[0], table, request).noting(lists.notes)
    if not reading.instance.pair_count and request.format is None:
        raise InputError(NEEDS_WOMEN, table.file)
    return reading


def _ungrouped(format: str, rows: list[Row], table: Table, request: Request) -> Reading:
    if not rows:
        raise InputError("holds no lists", table.file)
    if request.sides is None and len({r.name for r in rows if is_id(str(r.name))}) == len(rows):
        raise InputError(_ONE_SIDE_OR_CIRCLE, table.file)
    (rows,), notes = with_cells_resolved([rows])
    block_of, block = {}, 0
    for strip in table.rows:
        block += not strip.cells
        block_of[strip.line] = block
    blocks = [block_of[row.line or 0] for row in rows]
    return from_ungrouped_rows(format, rows, request, blocks).noting(notes)
