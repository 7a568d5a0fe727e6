"""Mappings and lists that remember on which line each of their members stood."""

from typing import Any

from wsnm_check.formats.limits import MAX_NESTING
from wsnm_check.formats.reading import excerpt
from wsnm_check.runtime.errors import InputError

TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING}"


class PlacedDict(dict[Any, Any]):
    def __init__(self) -> None:
        self.lines: dict[Any, int] = {}

    def place(self, key: object, file: str, line: int) -> None:
        """Record the line of a key that is about to be set. A parser would let it repeat."""
        if isinstance(key, list | dict | set):
            raise InputError(f"a key must be a name, not {excerpt(key)}", file, line)
        if key in self.lines:
            raise InputError(f"the key {excerpt(key)} is given twice", file, line)
        self.lines[key] = line


class PlacedList(list[Any]):
    def __init__(self) -> None:
        self.lines: list[int] = []


def line_of(data: object, key: object) -> int | None:
    """The line of a key or an index, where a parser recorded it."""
    if isinstance(data, PlacedList) and isinstance(key, int):
        return data.lines[key]
    return data.lines.get(key) if isinstance(data, PlacedDict) else None
