"""The cells of one CSV file, sheet or frame, by row and by column."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import dropwhile, zip_longest
from typing import NamedTuple

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.names import is_id
from wsnm_check.runtime.errors import InputError

# A spreadsheet would take such a cell for a formula or a number. An apostrophe keeps it text.
_ACTIVE = re.compile(r"'*[=+\-@0-9.]")
_RULE = re.compile(r"[ :|]*-[- :|]*")
_DELIMITERS = "\t;,"  # The rarer in names, the earlier.


class Strip(NamedTuple):
    """A row or a column of cells, without the padding at its end."""

    cells: list[str]
    line: int
    cell_lines: Sequence[int] = ()  # Only for a column.

    @property
    def text(self) -> str:
        return ",".join(self.cells)

    @property
    def is_lone(self) -> bool:
        return len(self.cells) == 1


def as_cell(name: str) -> str:
    """The text of a cell that a spreadsheet shows, and `Table` reads, as `name`."""
    cell = f"'{name}" if _ACTIVE.match(name) else name
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[,;"]', cell) else cell


class _Cleaned(dict[str, str]):
    """Cleans each distinct cell once, and keeps one copy of it."""

    def __missing__(self, raw: str) -> str:
        cell = unicodedata.normalize("NFC", " ".join(raw.replace("\u200b", "").split()))
        if cell.startswith("'") and _ACTIVE.match(cell):
            cell = cell[1:]
        elif whole := re.fullmatch(r"([0-9]+)\.0+", cell):  # A column with gaps is saved as floats.
            cell = whole[1]
        self[raw] = cell
        return cell


class Table:
    """`rows` has every row down to the last that is not blank; a blank one has no cells."""

    def __init__(self, file: str, rows: Iterable[Strip]) -> None:
        self.file, self.rows = file, list(rows)
        for row in self.rows:
            while row.cells and not row.cells[-1]:
                row.cells.pop()
        while self.rows and not self.rows[-1].cells:
            self.rows.pop()
        self.margin = self._drop_margin()
        self._columns: dict[int, list[Strip]] = {}

    @classmethod
    def of_csv(cls, document: InputFile) -> "Table":
        return cls(document.file, _rows(document))

    @classmethod
    def of_values(cls, file: str, rows: Iterable[Iterable[object]]) -> "Table":
        """The table of a sheet or a frame, in which None is an empty cell."""
        cleaned = _Cleaned()
        texts = (["" if value is None else cleaned[str(value)] for value in row] for row in rows)
        return cls(file, (Strip(cells, line) for line, cells in enumerate(texts, 1)))

    def transposed(self) -> "Table":
        """The table on its side, without any titles."""
        rows = dropwhile(lambda row: row.is_lone, self.filled_rows())
        return Table.of_values(self.file, zip_longest(*(row.cells for row in rows)))

    def _drop_margin(self) -> int:
        """Remove the empty columns on the left, and count them."""
        rows = self.filled_rows()
        margin = min((row.cells.index(next(filter(None, row.cells))) for row in rows), default=0)
        if margin:
            self.rows = [row._replace(cells=row.cells[margin:]) for row in self.rows]
        return margin

    def filled_rows(self) -> list[Strip]:
        return [row for row in self.rows if row.cells]

    @cached_property
    def has_bare_ids(self) -> bool:
        """Whether the last row, which cannot be a title, is all ids."""
        return not self.rows or all(
            is_id(cell) or cell in ("", "NA") for cell in self.rows[-1].cells
        )

    def columns(self, skip: int) -> list[Strip]:
        """The columns below the first `skip` filled rows. A gap in one is a single empty cell."""
        if skip not in self._columns:
            self._columns[skip] = self._cut_into_columns(self.filled_rows()[skip:])
        return self._columns[skip]

    def _cut_into_columns(self, rows: list[Strip]) -> list[Strip]:
        width = len(rows[0].cells) if rows else 0
        for row in rows:
            if len(row.cells) > width:
                raise InputError("this row is longer than the first", self.file, row.line)
        columns: list[list[str]] = [[] for _ in range(width)]
        lines: list[list[int]] = [[] for _ in range(width)]
        above = None
        for row in rows:
            for cell, column, seen in zip(row.cells, columns, lines, strict=False):
                if cell:
                    if (seen[-1] if seen else None) != above:
                        column.append("")
                        seen.append(row.line)
                    column.append(cell)
                    seen.append(row.line)
            above = row.line
        return [
            Strip(cells, rows[0].line, seen) for cells, seen in zip(columns, lines, strict=True)
        ]


def _rows(document: InputFile) -> Iterator[Strip]:
    text, cleaned = document.text, _Cleaned()
    declared = re.match(r'"?sep=([^"\n])"?\n', text)  # As Excel reads and writes.
    delimiter = declared[1] if declared else _delimiter(text)
    lines = (f"{line}\n" for line in text.split("\n")[bool(declared) :])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first = 1 + bool(declared)
    try:
        for raw in reader:
            # A header may wrap inside a cell, but an unclosed quote swallows delimiters and rows.
            if any(cell[-1] == "\n" or delimiter in cell for cell in raw if "\n" in cell):
                raise InputError("a quote is not closed on its line", document.file, line)
            if not (delimiter == "|" and _RULE.fullmatch("".join(raw))):
                yield Strip(list(map(cleaned.__getitem__, raw)), line)
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"invalid CSV: {error}", document.file, line) from None


def is_spaced(text: str) -> bool:
    """Whether spaces part the cells, as they may where every name is like `3` or `m3`."""
    return bool(re.fullmatch(r"\s*+(?:[mwp]?[0-9]++\s*+)*+", text))


def _delimiter(text: str) -> str:
    """The delimiter that most lines have. A title may have any, so the first counts for less."""
    lines = [line.strip() for line in re.sub(r'"[^"\n]*"', "x", text[: 1 << 20]).split("\n")[:200]]

    def spread(delimiter: str) -> int:
        return sum(2 if k else 1 for k, line in enumerate(lines) if delimiter in line)

    if any(line.startswith("|") and "--" in line and _RULE.fullmatch(line) for line in lines):
        return "|"  # As in Markdown.
    if any(map(spread, _DELIMITERS)):
        return max(_DELIMITERS, key=spread)
    return " " if is_spaced("\n".join(lines).rstrip("mwp")) else ","
