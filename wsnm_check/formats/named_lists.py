"""From lists of names to an instance: the common end of every format that has names."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from wsnm_check.formats.limits import check_people
from wsnm_check.formats.names import (
    SIDE_OF_PREFIX,
    Roster,
    as_name,
    is_id,
    placed_by_number,
    placement,
)
from wsnm_check.formats.reading import Reading, assemble, excerpt, located
from wsnm_check.runtime.errors import InputError

_TIES = (list, tuple, set, frozenset)


class Row(NamedTuple):
    """One person's list as it was given. An entry is a name, an id, or a tie of those."""

    name: object
    entries: Iterable[Any]
    file: str | None = None
    line: int | None = None
    entry_lines: Sequence[int] = ()  # Only for a list that runs down a column.


def members(entries: Iterable[Any]) -> Iterator[object]:
    """Everyone in a list, whether tied or not."""
    for entry in entries:
        yield from entry if isinstance(entry, _TIES) else (entry,)


def from_rows(format: str, given: Sequence[Sequence[Row]], keep_order: bool) -> Reading:
    """Read the men's and the women's rows, or the one group of rows of a circle."""
    check_people(sum(map(len, given)), next((rows[0].file for rows in given if rows), None))
    if len(given) == 1:
        sides = [_Side(given[0], "p", 0, keep_order)]
    else:
        sides = [
            _Side(given[0], "m", 0, keep_order),
            _Side(given[1], "w", len(given[0]), keep_order),
        ]

    lists = _Lists()
    for side, other in zip(sides, reversed(sides), strict=True):
        for name, row in zip(side.names, side.rows, strict=True):
            lists.add(name, row, side, other)

    rows = [row for side in sides for row in side.rows]
    reading = assemble(
        format,
        [name for side in sides for name in side.names],
        len(given[0]) if len(given) == 2 else None,
        lists.lengths,
        np.frombuffer(lists.choices, np.int32),
        np.frombuffer(lists.tied, np.uint8),
        lambda person: (rows[person].file, rows[person].line),
    )
    return reading.noting(note for side in sides for note in side.notes())


class _Side:
    """The rows of one side in the order in which they stand, and the ways to refer to them."""

    def __init__(self, rows: Sequence[Row], prefix: str, first: int, keep_order: bool) -> None:
        labels = _distinct_labels(rows)
        order = list(range(len(rows))) if keep_order else placement(labels)
        self.title = SIDE_OF_PREFIX[prefix]
        self.rows = [rows[index] for index in order]
        self.names = [labels[index] for index in order]
        self.roster = Roster(self.names, first)
        self.people: dict[object, int] = dict(self.roster.exact.items())
        self._moved = self.names != labels
        self._respelled: list[tuple[str, str]] = []
        if all(map(is_id, labels)):
            self.people.update({int(name): person for name, person in self.roster.exact.items()})
            self.names = [prefix + name for name in self.names]
            self.people.update({name: person for person, name in enumerate(self.names, first)})

    def find(self, entry: object) -> int | None:
        if type(entry) is str and entry in self.people:
            return self.people[entry]
        name = as_name(entry)
        spelling = self.roster.spelling(name)
        if spelling is None:
            return None
        if spelling != name and not is_id(name):
            self._respelled.append((name, spelling))
        self.people[entry] = self.roster.exact[spelling]
        return self.people[entry]

    def notes(self) -> Iterable[str]:
        if self._moved:
            yield placed_by_number(self.title)
        if self._respelled:
            more = f", and {len(self._respelled) - 1} more like it" if self._respelled[1:] else ""
            yield "read {!r} as {!r}".format(*self._respelled[0]) + more
        for alike in self.roster.spellings.values():
            if len(alike) > 1:
                yield f"{alike[0]!r} and {alike[1]!r} are taken to be different {self.title}"
                break


def _distinct_labels(rows: Sequence[Row]) -> list[str]:
    seen: dict[str, Row] = {}
    for row in rows:
        with located(row.file, row.line):
            label = as_name(row.name)
        label = str(int(label)) if is_id(label) else label
        if label in seen:
            first = "" if seen[label].line == row.line else f", first on line {seen[label].line}"
            raise InputError(f"{label} is given twice{first}", row.file, row.line)
        seen[label] = row
    return list(seen)


class _Lists:
    """Everyone's list by person number, end to end."""

    def __init__(self) -> None:
        self.lengths: list[int] = []
        self.choices = array("i")
        self.tied = bytearray()

    def add(self, name: str, row: Row, side: _Side, other: _Side) -> None:
        entries, before = list(row.entries), len(self.choices)
        # Most lists are strict and spelled exactly. The types matter, since True == 1.0 == 1.
        plain = set(map(type, entries)) <= {str, int}
        people = list(map(other.people.get, entries)) if plain else [None]
        if None not in people:
            self.choices.fromlist(people)  # type: ignore[arg-type]
            self.tied += bytes(len(people))
        else:
            for index, entry in enumerate(entries):
                try:
                    self._add_entry(entry, side, other)
                except InputError as error:
                    line = row.entry_lines[index] if row.entry_lines else row.line
                    raise InputError(f"in {name}'s list, {error.cause}", row.file, line) from None
        self.lengths.append(len(self.choices) - before)

    def _add_entry(self, entry: object, side: _Side, other: _Side) -> None:
        for index, member in enumerate(entry if isinstance(entry, _TIES) else (entry,)):
            if isinstance(member, _TIES):
                raise InputError("a tie holds another tie")
            person = other.find(member)
            if person is None:
                raise InputError(_why_unknown(as_name(member), side, other))
            self.choices.append(person)
            self.tied.append(index > 0)


def _why_unknown(name: str, side: _Side, other: _Side) -> str:
    if name in side.roster.exact and not is_id(name):
        return f"{excerpt(name)} is on the same side, not among the {other.title}"
    return f"{excerpt(name)} is not among the {other.title}{other.roster.suggestion(name)}"
