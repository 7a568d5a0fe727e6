"""The formats of tables: CSV, which is written as a file for each side, and .xlsx."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wsnm_check.formats.list_text import ListStyle, as_file, by_side, list_texts
from wsnm_check.formats.names import folded, is_id
from wsnm_check.formats.nested.records import stands_against_numbers
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.formats.tables.labels import label
from wsnm_check.formats.tables.pair import read_pair
from wsnm_check.formats.tables.single import read_single
from wsnm_check.formats.tables.table import Table, as_cell, is_spaced
from wsnm_check.formats.tables.workbooks import tables_in
from wsnm_check.formats.vocabulary import check_men_come_first
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError

_CODE = re.compile(r"[=<>{}]|\[\||\w\(")
_ROWS_LOOKED_AT = 50


def resemblance(request: Request) -> Resemblance:
    """A table shows by its header, or by rows that list one another's owners."""
    if any(file.workbook for file in request.files):
        return Resemblance.CERTAIN
    lines = request.files[0].opening.split("\n")[:_ROWS_LOOKED_AT]
    gap = r"\s+" if is_spaced("\n".join(lines).rstrip("mwp")) else r"[,;\t|]"
    rows = [[cell.strip(' "') for cell in re.split(gap, line.strip("| "))] for line in lines]
    rows = [row for row in rows if any(row[1:])]
    if any(_is_header(row) for row in rows[:10]):
        return Resemblance.STRONG
    owners = {folded(row[0]) for row in rows if row[0] and not is_id(row[0])}
    is_linked = any(folded(cell) in owners for row in rows for cell in row[1:100])
    if is_linked or len(request.files) > 1 or (rows and request.sides):
        return Resemblance.LIKELY
    is_code = any(_CODE.search(row[0]) for row in rows)
    return Resemblance.FAINT if rows and not is_code else Resemblance.NONE


def _is_header(cells: list[str]) -> bool:
    meanings = {label(cell).meaning for cell in cells[:20] if len(cell) < 200}
    return not re.search("[:=]", cells[0]) and bool(meanings & {"choice", "list", "rank"})


def read(request: Request) -> Reading:
    tables, notes = [], []
    for file in request.files:
        if request.format == "xlsx" and not file.workbook:
            raise InputError("is not an .xlsx workbook", file.file)
        found, more = (
            tables_in(file, 3 - len(request.files)) if file.workbook else ([Table.of_csv(file)], [])
        )
        tables += found
        notes += more
    reading = read_tables(tables, request).noting(notes)
    return replace(reading, format="xlsx") if request.files[0].workbook else reading


def read_tables(tables: Sequence[Table], request: Request) -> Reading:
    """Read one table that holds everyone, or the men's and the women's."""
    if len(tables) == 1:
        return read_single(tables[0], request)
    check_men_come_first(_corner(tables[0]), _corner(tables[1]), tables[0].file)
    return read_pair(tables, request)


def _corner(table: Table) -> str:
    """The first cell, unless it may be a name such as `Woman 1` or `Guy Roy`."""
    cell = next((row.cells[0] for row in table.rows if row.cells), "")
    return cell if re.match(r"(?i)(wo)?m[ae]n\b\D*$", cell) else ""


def write(instance: Instance, format: str) -> tuple[str, ...]:
    if stands_against_numbers(instance):
        raise InputError("the csv format cannot hold numbered names out of order; json can")
    cells = [as_cell(name) for name in instance.people]
    lists = list_texts(instance, cells, ListStyle(","))
    rows = [f"{cell},{row}" if row else cell for cell, row in zip(cells, lists, strict=True)]
    longest = int(np.diff(instance.starts).max(initial=1))
    header = ",".join(["name", *(f"choice {k}" for k in range(1, longest + 1))])
    return tuple(as_file([header, *own]) for own in by_side(instance, rows).values())
