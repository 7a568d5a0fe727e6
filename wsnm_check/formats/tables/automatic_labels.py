"""The labels that R and pandas give to rows and columns that had none."""

import re
from collections.abc import Sequence

from wsnm_check.formats.names import is_id
from wsnm_check.formats.reading import skipped
from wsnm_check.formats.tables.headings import is_counting
from wsnm_check.formats.tables.table import Strip, Table

_STEM = re.compile(r"(?:V|X|Var|Column ?|col_?)(?=[0-9]+$)")


def without_automatic_labels(tables: Sequence[Table]) -> tuple[list[Table], list[str]]:
    """Labels are removed only where no cell below uses them, so that they cannot be people."""
    if not any(map(_top_labels, tables)):
        return list(tables), []
    used = {
        cell
        for table in tables
        for row in table.filled_rows()[1:]
        for cell in row.cells[_has_index(table) :]
    }
    cleaned, notes = [], []
    for table in tables:
        labels, rows = _top_labels(table), table.filled_rows()
        if not labels or labels[0] in used or (not is_id(labels[0]) and used & {*labels}):
            cleaned.append(table)
            continue
        skip = _has_index(table)
        what = "numbers of the rows, and the header" if skip else "header"
        notes.append(skipped(what, rows[0].text, table.file, rows[0].line))
        cleaned.append(Table(table.file, [Strip(row.cells[skip:], row.line) for row in rows[1:]]))
    return cleaned, notes


def _top_labels(table: Table) -> list[str]:
    """`V1,V2,...` or `0,1,...`, perhaps after a blank corner; or nothing."""
    rows = table.filled_rows()
    labels = rows[0].cells[not rows[0].cells[0] :] if len(rows) > 1 else []
    if all(map(_STEM.match, labels)):
        return labels if is_counting([_STEM.sub("", one) for one in labels]) else []
    return labels if labels[0] == "0" and len(rows[0].cells) > 1 and is_counting(labels) else []


def _has_index(table: Table) -> bool:
    rows = table.filled_rows()
    is_labelled = bool(_top_labels(table)) and not rows[0].cells[0]
    return is_labelled and is_counting([row.cells[0] for row in rows[1:]])
