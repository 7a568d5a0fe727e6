"""The cells of one CSV file, sheet or frame, by row and by column."""

import csv
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress, zip_longest
from typing import NamedTuple

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.named_lists import NUMBER
from wsnm_check.formats.person_names import NUMBERED, folded, is_id
from wsnm_check.formats.reading import Passage
from wsnm_check.formats.vocabulary import choice_number, words
from wsnm_check.runtime.errors import InputError

# A spreadsheet would take such a cell for a formula or a number. An apostrophe keeps it text.
_ACTIVE = re.compile(r"'*[=+\-@0-9.]")
_RULE = re.compile(r"[ :|]*-[- :|]*")
_DELIMITERS = "\t;,"  # The rarer in names, the earlier.
_BETWEEN_NAMES = re.compile(r"""[,;|>≻→=~()\[\]{}"]|(?<!\w)'|'(?!\w)""")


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


def is_counting(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, base)) for base in (0, 1))


def filled_columns(rows: Sequence[Strip], width: int) -> list[list[str]]:
    """The cells of each column that are not blank. One long row does not make this large."""
    if len(rows) * width <= 2 * sum(len(row.cells) for row in rows):
        padded = zip_longest([""] * width, *(row.cells for row in rows))
        return [list(filter(None, column)) for column in padded]
    columns: list[list[str]] = [[] for _ in range(width)]
    for row in rows:
        for column, cell in compress(zip(columns, row.cells, strict=False), row.cells):
            column.append(cell)
    return columns


def names_in(cells: Iterable[str]) -> set[str]:
    """Whom some cells may name, folded. A cell holds a name, or a whole list."""
    texts = set(cells)
    if _BETWEEN_NAMES.search(joined := "\n".join(texts)):
        texts.update(map(str.strip, _BETWEEN_NAMES.sub("\n", joined).split("\n")))
    return set(map(folded, texts)) - {""}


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
        firsts = (row.cells.index(next(filter(None, row.cells))) for row in self.rows if row.cells)
        self.margin = min(firsts, default=0)  # The empty columns on the left, which are removed.
        if self.margin:
            self.rows = [row._replace(cells=row.cells[self.margin :]) for row in self.rows]
        self.filled = [row for row in self.rows if row.cells]

    @classmethod
    def of_values(cls, file: str, rows: Iterable[Iterable[object]]) -> "Table":
        """The table of a sheet or a frame, in which None is an empty cell."""
        cleaned = _Cleaned()
        texts = (["" if value is None else cleaned[str(value)] for value in row] for row in rows)
        return cls(file, (Strip(cells, line) for line, cells in enumerate(texts, 1)))

    @cached_property
    def has_bare_ids(self) -> bool:
        """Whether the last row of several cells, which cannot be a title, is all ids."""
        last = next((row for row in reversed(self.filled) if row.cells[1:]), None)
        cells = last.cells if last else [row.text for row in self.filled[-1:]]
        return all(is_id(cell) or cell in ("", "NA") for cell in cells)

    def passed(self, what: str, strips: Iterable[Strip]) -> list[Passage]:
        return [Passage(what, strip.text, self.file, strip.line) for strip in strips]

    def transposed(self, rows: Sequence[Strip]) -> "Table":
        """The table whose rows are the columns of `rows`. A gap in one is a single empty cell."""
        width = len(rows[0].cells) if rows else 0
        columns: list[list[str]] = [[] for _ in range(width)]
        lines: list[list[int]] = [[] for _ in range(width)]
        above = None
        for row in rows:
            if len(row.cells) > width:
                raise InputError("this row is longer than the first", self.file, row.line)
            for cell, column, seen in zip(row.cells, columns, lines, strict=False):
                if cell:
                    if (seen[-1] if seen else None) != above:
                        column.append("")
                        seen.append(row.line)
                    column.append(cell)
                    seen.append(row.line)
            above = row.line
        top = rows[0].line if rows else 1
        margin = [Strip([], top) for _ in range(self.margin)]
        return Table(self.file, [*margin, *map(Strip, columns, [top] * width, lines)])


def csv_tables(files: Sequence[InputFile]) -> list[Table]:
    """A table for each file. Only all together show whether spaces part their names."""
    heads = {folded(word) for file in files for word in re.findall(r"(?m)^ *([^\s,;]+)", file.text)}
    return [Table(file.file, _rows(file, heads)) for file in files]


def _rows(document: InputFile, heads: set[str]) -> Iterator[Strip]:
    text, cleaned = document.text, _Cleaned()
    declared = re.match(r'"?sep=([^"\n])"?\n', text)  # As Excel reads and writes.
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter is None:
        for number, whole in enumerate(text.split("\n"), 1):
            raw = whole.split() if is_spaced(whole, heads) else [whole]
            yield Strip(list(map(cleaned.__getitem__, raw)), number)
        return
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


def is_spaced(line: str, heads: Container[str]) -> bool:
    """Whether spaces part the cells of a line: most of its words are ids, or begin other lines."""
    first, *rest = line.split(maxsplit=50)[:50] or [""]
    if NUMBER.fullmatch(first) or NUMBERED.fullmatch(first):
        return all(
            NUMBER.fullmatch(word) or len(word) < 2 or NUMBERED.fullmatch(word) for word in rest
        )
    known = sum(folded(word) in heads and bool(words(word)) for word in rest)
    places = sum(choice_number(word) is not None for word in rest)
    return 2 * known >= len(rest) > 0 or places == len(rest) > 1


def _delimiter(text: str) -> str | None:
    """The delimiter that most lines have. A title may have any, so the first counts for less."""
    lines = [line.strip() for line in re.sub(r'"[^"\n]*"', "x", text[: 1 << 20]).split("\n")[:200]]

    def spread(delimiter: str) -> int:
        return sum(2 if k else 1 for k, line in enumerate(lines) if delimiter in line)

    if any(line.startswith("|") and "--" in line and _RULE.fullmatch(line) for line in lines):
        return "|"  # As in Markdown.
    if any(map(spread, _DELIMITERS)):
        return max(_DELIMITERS, key=spread)
    return None if " " in text and '"' not in text else ","
