"""A tokenised file, seen as rows: the checks and the gathering that numeric formats share."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.doubts import skipped_title
from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.numeric import tokens
from wsnm_check.formats.reading import Place, excerpt
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints

_FAULTS = {
    tokens.UNCLOSED: "a tie is not closed",
    tokens.UNOPENED: "a bracket closes no tie",
    tokens.NESTED: "a tie holds another tie",
    tokens.TOO_LARGE: "a number is too large to be a count or an id",
}


class NumberFile:
    """`rows` holds the index, from 0, of each line that is not blank, a comment or a title."""

    def __init__(self, document: InputFile) -> None:
        document.check_is_text()
        self.file, self._data = document.file, document.data
        self.tokens = tokens.tokenise(document)
        self.widths = np.diff(self.tokens.starts)
        rows: Ints = np.flatnonzero((self.widths > 0) | (self.tokens.endings > tokens.COMMENT))
        titles = next((k for k, row in enumerate(rows) if not self.is_prose(row)), len(rows))
        self.notes = [
            skipped_title("title", self.text(row), self.file, row + 1) for row in rows[:titles]
        ]
        self.rows: Ints = rows[titles:]

    def text(self, row: int) -> str:
        return self._data[self.tokens.offsets[row] : self.tokens.offsets[row + 1]].decode()

    def is_prose(self, row: int) -> bool:
        """Whether a line has words, or is a rule such as `-----`. A mistyped number is neither."""
        if self.tokens.endings[row] <= tokens.COMMENT:
            return False
        return bool(re.search(r"[^\W\d_]{2}|^\D*$", self.text(row)))

    def error(self, cause: str, row: int) -> InputError:
        return InputError(cause, self.file, int(row) + 1)

    def places(self, rows: Ints) -> Callable[[int], Place]:
        """Where each person came from, given everyone's row."""
        return lambda person: (self.file, int(rows[person]) + 1)

    def refuse(self, rows: Ints, faulty: NDArray[np.bool_], cause: str) -> None:
        """Raise at the first of `rows` that is `faulty`."""
        if faulty.any():
            raise self.error(cause, rows[faulty.argmax()])

    def check_syntax(self, rows: Ints) -> None:
        for row in rows[self.tokens.endings[rows] > tokens.COMMENT][:1]:
            words = re.findall(r"[^ \t\n,;()\[\]{}]+", self.text(row))
            stray = next((word for word in words if not re.fullmatch("[0-9][0-9:]*", word)), "")
            default = f"expected a whole number, not {excerpt(stray)}"
            raise self.error(_FAULTS.get(int(self.tokens.endings[row]), default), row)

    def header(self, lines: int, width: int) -> list[int] | None:
        """The numbers of the first rows, if there are `lines` of them with `width` plain ones."""
        rows, shape = self.rows[:lines], self.tokens
        plain = (shape.endings[rows] <= tokens.COMMENT) & (shape.labels[rows] == 0)
        plain &= (self.widths[rows] == width) & (shape.leading[rows] == width)
        if len(rows) < lines or not plain.all():
            return None
        return [int(value) for value in shape.values[shape.starts[rows[0]] :][: lines * width]]

    def field(self, rows: Ints, index: int) -> Ints:
        return self.tokens.values[self.tokens.starts[rows] + index]

    def lists(self, rows: Ints, fields: Ints | int) -> tuple[Ints, Ints, NDArray[np.uint8]]:
        """The lengths, entries and tie marks of the lists that follow the first `fields`."""
        begins, ends = self.tokens.starts[rows] + fields, self.tokens.starts[rows + 1]
        spans = list(map(slice, begins.tolist(), ends.tolist()))

        def gathered(flat: NDArray[Any]) -> NDArray[Any]:
            return np.concatenate([flat[:0], *map(flat.__getitem__, spans)])

        return ends - begins, gathered(self.tokens.values), gathered(self.tokens.tied)
