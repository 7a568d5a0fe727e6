"""Cells that are not simply a name: a mark for "nobody", or a whole list."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from wsnm_check.formats.named_lists import Row
from wsnm_check.formats.names import folded
from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.text.entries import means_nobody
from wsnm_check.formats.text.typed_lists import split_sides


def with_cells_resolved(sides: Sequence[list[Row]]) -> tuple[list[list[Row]], list[str]]:
    """The rows of two sides, or of one group, with a name for each entry. Also any notes."""
    resolved, notes, to_split = list(sides), [], []
    for side, (rows, others) in enumerate(zip(sides, reversed(sides), strict=True)):
        names = {folded(str(row.name)) for row in others}
        try:
            cells: set[Any] = set(chain.from_iterable(row.entries for row in rows))
        except TypeError:  # There are ties, so the lists came from ranks.
            continue
        unknown = {cell for cell in cells if folded(cell) not in names}
        if marks := set(filter(means_nobody, unknown)):
            notes.append(f"{rows[0].file}: read {excerpt(min(marks))} as an empty cell")
            resolved[side] = rows = [_without(row, marks) for row in rows]
        if unknown - marks and all(len(list(row.entries)) <= 1 for row in rows):
            to_split.append(side)
    if to_split:
        texts = [
            next(iter(row.entries), "") if side in to_split else ""
            for side, rows in enumerate(resolved)
            for row in rows
        ]
        split, more = split_sides(resolved, texts, "colon")
        for side in to_split:
            resolved[side] = [row._replace(entries=list(row.entries)) for row in split[side]]
        notes += more
    return resolved, notes


def _without(row: Row, marks: set[str]) -> Row:
    kept = [(k, cell) for k, cell in enumerate(row.entries) if cell not in marks]
    lines = [row.entry_lines[k] for k, _ in kept] if row.entry_lines else []
    return row._replace(entries=[cell for _, cell in kept], entry_lines=lines)
