"""The sheets of an .xlsx workbook, as tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from wsnm_check.formats import limits
from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.tables.table import Table
from wsnm_check.formats.vocabulary import roles_named, sides_named, women_come_first
from wsnm_check.runtime.errors import InputError


def tables_in(file: InputFile, most: int) -> tuple[list[Table], list[str]]:
    """Up to `most` sheets with the men's first, and notes on what became of each."""
    sheets = _sheets(file)
    titles = list(sheets)
    for naming in sides_named, roles_named:
        if len(titles) > most and 0 < len(named := list(filter(naming, titles))) <= most:
            titles = named
    if not titles:
        raise InputError("is empty", file.file)
    if len(titles) > most:
        advice = (
            "name two of them 'men' and 'women'" if most == 2 else "keep one, or leave out --women"
        )
        raise InputError(f"has the sheets {excerpt(titles)}; {advice}", file.file)
    notes = [
        f"{file.file}: skipped the sheet {excerpt(one)}" for one in sheets if one not in titles
    ]
    if len(titles) == 2:
        titles = titles[:: -1 if women_come_first(*titles) else 1]
        notes.append(
            "read the sheet {} as the men and {} as the women".format(*map(excerpt, titles))
        )
    return [sheets[title] for title in titles], notes


def _sheets(file: InputFile) -> dict[str, Table]:
    """The sheets that are not empty."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.workbook or b"")) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > limits.MAX_BYTES:
            raise InputError(
                f"unpacks to more than the limit of {limits.MAX_BYTES:,} bytes", file.file
            )
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            tables = {
                title: Table.of_values(f"{file.file}[{title}]", rows)
                for title, rows in _values(file)
            }
    except InputError:
        raise
    except Exception as error:  # The library lets through whatever its parsers raise.
        cause = "is an archive, but not an .xlsx workbook that can be read; save it as CSV"
        raise InputError(cause, file.file) from error
    return {title: table for title, table in tables.items() if table.rows}


def _values(file: InputFile) -> Iterator[tuple[str, list[tuple[Any, ...]]]]:
    """A formula stands for the value that the spreadsheet last saved for it."""
    typed = _rows(file, computed=False)
    formulas = [
        (title, line, column)
        for title, rows in typed.items()
        for line, row in enumerate(rows)
        for column, value in enumerate(row)
        if str(value).startswith("=") or "Formula" in type(value).__name__
    ]
    sheets = _rows(file, computed=True) if formulas else typed
    for title in dict.fromkeys(title for title, _, _ in formulas):
        # A formula may well give an empty cell, but if all do, they have never been computed.
        places = [(line, column) for own, line, column in formulas if own == title]
        if all(sheets[title][line][column] is None for line, column in places):
            cause = "its formulas have no values yet; open it in a spreadsheet, and save it"
            raise InputError(cause, f"{file.file}[{title}]", places[0][0] + 1)
    return iter(sheets.items())


def _rows(file: InputFile, computed: bool) -> dict[str, list[tuple[Any, ...]]]:
    from openpyxl import load_workbook

    book: Any = load_workbook(io.BytesIO(file.workbook or b""), read_only=True, data_only=computed)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The recorded ones may be too small, or vast.
    return {sheet.title: _unmerged(sheet, file) for sheet in book.worksheets}


def _unmerged(sheet: Any, file: InputFile) -> list[tuple[Any, ...]]:
    """A cell that is merged down a column stands in each of its rows that has anything else."""
    from openpyxl.utils import range_boundaries

    rows = [tuple(row) for row in sheet.iter_rows(values_only=True)]
    with zipfile.ZipFile(io.BytesIO(file.workbook or b"")) as archive:
        xml = archive.read(sheet._worksheet_path)  # A sheet that is only read has no merges.
    for span in re.findall(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', xml):
        column, top, _, bottom = (bound or 0 for bound in range_boundaries(span.decode()))
        for line in range(top, min(bottom, len(rows))):
            if any(value is not None for value in rows[line]):
                row = rows[line] + (None,) * (column - len(rows[line]))
                merged = rows[top - 1][column - 1 : column] or (None,)
                rows[line] = row[: column - 1] + merged + row[column:]
    return rows
