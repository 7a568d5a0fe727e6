"""The paper's notation: a line such as `m2: (w2 w3) w1` for each person."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.names import SIDE_OF_PREFIX, folded, without_subscripts
from wsnm_check.formats.reading import Reading, excerpt, skipped
from wsnm_check.support.errors import InputError

KEEP_ORDER = "order: file"

_PADDING = " \t,;"
_NUMBERED = re.compile(r"[mwp][0-9]+", re.IGNORECASE)
_BRACKET = re.compile(r"([()\[\]{}])")
_ONE_GROUP = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
_CLOSER = {"(": ")", "[": "]", "{": "}"}


class _Line(NamedTuple):
    number: int
    head: str
    colon: str
    tail: str

    @property
    def text(self) -> str:
        return f"{self.head}{self.colon} {self.tail}".strip()

    @property
    def is_heading(self) -> bool:
        return bool(self.colon) and not self.tail and self.head.lower() in SIDE_OF_PREFIX.values()

    @property
    def is_numbered(self) -> bool:
        return bool(self.colon and _NUMBERED.fullmatch(self.head))


def opens_paper_notation(text: str) -> bool:
    """Whether one of these lines is a heading or the list of a numbered person."""
    return any(line.is_heading or line.is_numbered for line in _lines(text))


def read_paper(document: InputFile, keep_order: bool, detecting: bool = False) -> Reading:
    file, lines = document.file, list(_lines(document.text))
    headed = any(line.is_heading for line in lines)
    first = next(
        (k for k, line in enumerate(lines) if (line.is_heading if headed else line.is_numbered)), 0
    )
    sides = _sides(lines[first:], headed, file)
    names = {
        side: {folded(" ".join(line.head.split())) for line in members}
        for side, members in sides.items()
    }

    notes = []
    for line in lines[:first]:
        if line.text.lower() == KEEP_ORDER:
            keep_order = True
        elif _is_title(line, set().union(*names.values())):
            notes.append(skipped("title", line.text, file, line.number))
        else:
            raise _misplaced(line, file)

    if detecting:
        _refuse_bracketed_lists([line for members in sides.values() for line in members], file)
    rows = []
    for side, other in zip(sides, reversed(sides), strict=True):
        splitter = _Splitter(names[other], file)
        rows.append(
            [Row(line.head, splitter.entries(line), file, line.number) for line in sides[side]]
        )
    return from_rows("paper", rows, keep_order).noting(notes)


def _refuse_bracketed_lists(lines: list[_Line], file: str) -> None:
    """YAML, Python and the paper's own prose put brackets round a whole list, and mean no tie."""
    lists = [line for line in lines if line.tail]
    if all(_ONE_GROUP.fullmatch(line.tail) for line in lists):
        for line in lists:
            if "," in line.tail:
                cause = (
                    "every list is in brackets, which here mean a tie; delete them, "
                    "or keep them as ties with --format paper"
                )
                raise InputError(cause, file, line.number)


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(without_subscripts(text).split("\n"), 1):
        head, colon, tail = (part.strip(_PADDING) for part in line.partition("#")[0].partition(":"))
        if head.strip() or colon:
            yield _Line(number, head, colon, tail)


def _sides(lines: list[_Line], headed: bool, file: str) -> dict[str, list[_Line]]:
    """The lines of the men and of the women, or of the people on a circle."""
    sides: dict[str, list[_Line]] = {}
    side = ""
    for line in lines:
        if line.is_heading:
            side = line.head.lower()
            if side in sides:
                raise InputError(f"the heading '{side}:' is given twice", file, line.number)
            sides[side] = []
        elif headed and line.colon:
            sides[side].append(line)
        elif line.is_numbered:
            side = SIDE_OF_PREFIX[line.head[0].lower()]
            sides.setdefault(side, []).append(line._replace(head=line.head.lower()))
        else:
            raise _misplaced(line, file)
        if "people" in sides and len(sides) > 1:
            raise InputError("mixes people on a circle with men and women", file, line.number)
    if not sides:
        raise InputError("holds no lists", file)
    return sides if "people" in sides else {side: sides.get(side, []) for side in ("men", "women")}


def _misplaced(line: _Line, file: str) -> InputError:
    if line.colon:
        cause = f"{excerpt(line.head)} must stand under a heading: 'men:', 'women:' or 'people:'"
    else:
        cause = f"expected a name, a colon and a list, not {excerpt(line.text)}"
    return InputError(cause, file, line.number)


def _is_title(line: _Line, names: set[str]) -> bool:
    """A line that mentions someone may be a mistyped list, and so is never skipped."""
    words = re.findall(r"\w+", line.text) + re.split(r"\s*[:,;\t()]\s*", line.text)
    if any(folded(word) in names or _NUMBERED.fullmatch(word) for word in words):
        return False
    return not line.colon or bool(line.tail) or " " in line.head or "pref" in line.head.lower()


class _Splitter:
    """Cuts lists into entries. Commas are optional, unless a name has spaces in it."""

    def __init__(self, names: set[str], file: str) -> None:
        self._names, self._file = names, file
        self._spaced = any(" " in name for name in names)
        self._cuts: dict[str, list[str]] = {}

    def entries(self, line: _Line) -> Iterator[str | list[str]]:
        # Yielding keeps only one list at a time in memory as separate strings.
        has_brackets = any(bracket in line.tail for bracket in "()[]{}")
        pieces = _BRACKET.split(line.tail) if has_brackets else [line.tail]
        for index in range(0, len(pieces) - 1, 4):
            yield from self._words(pieces[index], line)
            opener, inside = pieces[index + 1 : index + 3]
            closer = pieces[index + 3] if index + 3 < len(pieces) else ""
            if opener not in _CLOSER:
                raise InputError(f"{opener!r} closes no tie", self._file, line.number)
            if closer != _CLOSER[opener]:
                cause = "a tie holds another tie" if closer in _CLOSER else "a tie is not closed"
                raise InputError(cause, self._file, line.number)
            yield self._words(inside, line)
        yield from self._words(pieces[-1], line)

    def _words(self, text: str, line: _Line) -> list[str]:
        text = text.replace(";", ",").replace("\t", ",")
        if not self._spaced:
            return text.replace(",", " ").split()
        entries = []
        for piece in filter(None, map(str.strip, text.split(","))):
            if piece not in self._cuts:
                self._cuts[piece] = self._cut(piece, line)
            entries += self._cuts[piece]
        return entries

    def _cut(self, piece: str, line: _Line) -> list[str]:
        words = piece.split()
        if not all(folded(word) in self._names for word in words):
            return [piece]
        if len(words) > 1 and folded(" ".join(words)) in self._names:
            cause = f"{excerpt(piece)} may be one name or several; use JSON or CSV"
            raise InputError(cause, self._file, line.number)
        return words
