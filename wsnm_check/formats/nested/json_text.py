"""JSON as a reader needs it: with the line of each key, and with no key given twice."""

import json
import re
import sys
from typing import Any

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.limits import MAX_NESTING
from wsnm_check.formats.nested.placed import TOO_DEEP, PlacedDict, PlacedList
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.files import PathLike

_SPACE = re.compile(r"[ \t\n]*")


def read_json(path: PathLike) -> Any:
    """The content of a JSON file."""
    return parse_json(InputFile.load(path))


def parse_json(document: InputFile) -> Any:
    parser = _Parser(document)
    try:
        return parser.whole()
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        cause = f"invalid JSON: {cause[0].lower()}{cause[1:]} at column {error.colno}"
        raise InputError(cause, document.file, error.lineno) from None
    except RecursionError:
        raise parser.error(TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:  # Python refuses to convert an integer of thousands of digits.
        raise parser.error("a number is too long") from None


class _Parser:
    """Walks objects and matchings for their lines. Long lists go to the standard library."""

    def __init__(self, document: InputFile) -> None:
        self._text, self._file = document.text, document.file
        self._decoder = json.JSONDecoder(object_pairs_hook=self._object_in_array)
        self._at = self._counted_to = 0
        self._lines_before = 0

    def whole(self) -> Any:
        value = self._value(0, itemised=True)
        if self._peek():
            raise json.JSONDecodeError("extra data", self._text, self._at)
        return value

    def error(self, cause: str) -> InputError:
        return InputError(cause, self._file, self._line())

    def _line(self) -> int:
        self._lines_before += self._text.count("\n", self._counted_to, self._at)
        self._counted_to = self._at
        return self._lines_before + 1

    def _peek(self) -> str:
        if space := _SPACE.match(self._text, self._at):
            self._at = space.end()
        return self._text[self._at : self._at + 1]

    def _take(self, marks: str) -> str:
        mark = self._peek()
        if not mark or mark not in marks:
            expected = " or ".join(map(repr, marks))
            raise json.JSONDecodeError(f"expecting {expected}", self._text, self._at)
        self._at += 1
        return mark

    def _value(self, depth: int, itemised: bool = False) -> Any:
        if self._peek() == "{":
            return self._object(depth + 1)
        if itemised and self._peek() == "[":
            return self._array(depth + 1)
        value, end = self._decoder.raw_decode(self._text, self._at)
        if isinstance(value, list):
            try:  # One copy of each name, where a large instance would hold thousands.
                value = list(map(sys.intern, value))
            except TypeError:
                self._check_nesting(value, depth + 1)
        self._at = end
        return value

    def _object(self, depth: int) -> PlacedDict:
        if depth > MAX_NESTING:
            raise self.error(TOO_DEEP)
        members = PlacedDict()
        self._take("{")
        mark = self._take("}") if self._peek() == "}" else ","
        while mark == ",":
            if self._peek() != '"':
                raise json.JSONDecodeError("expecting a key in double quotes", self._text, self._at)
            key = self._value(depth)
            members.place(key, self._file, self._line())
            self._take(":")
            members[key] = self._value(depth, itemised=key == "matching")
            mark = self._take(",}")
        return members

    def _array(self, depth: int) -> PlacedList:
        items = PlacedList()
        self._take("[")
        mark = self._take("]") if self._peek() == "]" else ","
        while mark == ",":
            self._peek()
            items.lines.append(self._line())
            items.append(self._value(depth))
            mark = self._take(",]")
        return items

    def _object_in_array(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = PlacedDict()
        for key, value in pairs:
            members.place(key, self._file, self._line())
            members[key] = value
        return dict(members)

    def _check_nesting(self, array: list[Any], depth: int) -> None:
        level: list[Any] = [array]
        while level := [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) in (list, dict)
        ]:
            depth += 1
            if depth > MAX_NESTING:
                raise self.error(TOO_DEEP)
