"""From everyone's list to an instance: the common end of the readers."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.long_lists import LongList, NameTable, looked_up, name_table
from wsnm_check.formats.person_names import (
    SIDE_OF_PREFIX,
    Roster,
    as_name,
    is_id,
    means_nobody,
    placed_by_number,
    placement,
)
from wsnm_check.formats.reading import (
    RANKS_OR_SCORES,
    NumberKind,
    Place,
    Reading,
    Request,
    Unsettled,
    assemble,
    counted,
    excerpt,
    located,
)
from wsnm_check.formats.vocabulary import choice_number
from wsnm_check.model import default_names, numbered_names
from wsnm_check.model.building import check_people
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import COMPILE_FROM, Ints

Valued = list[tuple[float, Any]]  # Partners, each after its rank or score.

_TIES = (list, tuple, set, frozenset)
NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")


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


def from_rows(format: str, given: Sequence[Sequence[Row]], request: Request) -> Reading:
    """Read the men's and the women's rows, or the one group of rows of a circle."""
    check_people(sum(map(len, given)), next((rows[0].file for rows in given if rows), None))
    if request.wants_matrix:
        given = _from_matrices(given, request.numbers)
    prefixes = "p" if len(given) == 1 else "mw"
    sides = [
        _Side(rows, prefix, len(given[0]) if prefix == "w" else 0, request.order == "file")
        for rows, prefix in zip(given, prefixes, strict=True)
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
        self.has_ids = all(map(is_id, labels))
        if self.has_ids:
            self.people.update({int(name): person for name, person in self.roster.exact.items()})
            self.names = [prefix + name for name in self.names]
            self.people.update({name: person for person, name in enumerate(self.names, first)})

    @cached_property
    def table(self) -> NameTable:
        return name_table(self.people)

    def find(self, entry: object) -> int | None:
        if type(entry) is str and entry in self.people:
            return self.people[entry]
        name = as_name(entry)
        spelling = self.roster.spelling(name)
        if spelling is None:
            return None
        if spelling != name and not is_id(name):
            self._respelled.append((name, spelling))
        if self.has_ids or type(entry) is str:
            self.people[entry] = self.roster.exact[spelling]
        return self.roster.exact[spelling]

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
        try:
            label = as_name(row.name)
        except InputError as error:
            raise InputError(error.cause, row.file, row.line) from None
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
        if isinstance(row.entries, LongList) and row.entries.text:
            work = len(row.entries.text) * len(side.rows) // 4
            if work >= COMPILE_FROM and (found := looked_up(row.entries, other.table, work)):
                self.choices.frombytes(found)
                self.tied += bytes(len(found) // 4)
                self.lengths.append(len(found) // 4)
                return
        entries, before = list(row.entries), len(self.choices)
        # Most lists are strict and spelled exactly. The types matter, since True == 1.0 == 1.
        people = []
        if len(entries) > 1 and (not other.has_ids or set(map(type, entries)) <= {str, int}):
            with suppress(KeyError, TypeError):
                people = list(itemgetter(*entries)(other.people))
        if people:
            self.choices.fromlist(people)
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
    if is_id(name) and not any(map(is_id, other.roster.exact)) and other.names:
        return f"{name} is a number, but the {other.title} have names"
    return f"{excerpt(name)} is not among the {other.title}{other.roster.suggestion(name)}"


def _first_id(
    extremes: Sequence[tuple[int, int] | None],
    sizes: Sequence[int],
    file: str | None,
    possible: Sequence[int] = (1, 0),
) -> int:
    """What the ids count from, given the least and the greatest in each side's lists."""
    listed = [(*ends, size) for ends, size in zip(extremes, reversed(sizes), strict=True) if ends]
    bases = [
        base
        for base in possible
        if all(base <= low and high < size + base for low, high, size in listed)
    ]
    if not bases:
        found = " and ".join(f"{low} to {high} for {size}" for low, high, size in listed)
        cause = f"ids must all count from 0 or all from 1, but run from {found} people"
        raise Unsettled(cause, RANKS_OR_SCORES, file)
    if listed and len(bases) == 2:
        raise InputError("the ids may count from 0 or from 1; give each list its id as a key", file)
    return bases[0]


def counted_from_zero(reading: Reading) -> Reading:
    """Names go by position, from 1, and the ids of a matching are to count from 0."""
    if not (names := default_names(reading.instance)):
        return reading
    instance = replace(reading.instance, people=names, first_id=0)
    note = f"the ids count from 0 and the names from 1: id 0 is {names[0]}"
    return replace(reading, instance=instance).noting([note])


def from_id_arrays(
    format: str,
    lengths: Sequence[Ints],
    ids: Sequence[NDArray[Any]],
    tied: NDArray[np.uint8] | None = None,
    place_of: Callable[[int], Place] = lambda person: (None, None),
    bases: Sequence[int] = (1, 0),
) -> Reading:
    """Read the lengths of each side's lists, and its ids laid end to end."""
    sizes = [len(side) for side in lengths]
    check_people(sum(sizes), None)
    extremes = [(side.min(), side.max()) if len(side) else None for side in ids]
    base = _first_id(extremes, sizes, place_of(0)[0], bases)
    men_count = sizes[0] if len(sizes) == 2 else None
    firsts = [0] if men_count is None else [men_count, 0]
    choices = [
        side.astype(np.int32) + (first - base) for side, first in zip(ids, firsts, strict=True)
    ]
    names = numbered_names(sum(sizes), men_count)
    reading = assemble(
        format, names, men_count, np.concatenate(lengths), np.concatenate(choices), tied, place_of
    )
    return reading if base else counted_from_zero(reading)


def from_unnamed_rows(format: str, sides: Sequence[Sequence[Row]], request: Request) -> Reading:
    """Read rows whatever their names. An entry is an id, or a name such as `w2`."""
    extremes = []
    for rows in () if request.wants_matrix else sides:
        entries = {str(one) for row in rows for one in members(row.entries)}
        ids = list(map(int, filter(is_id, entries)))
        extremes.append((min(ids), max(ids)) if ids else None)
    file = next((rows[0].file for rows in sides if rows), None)
    base = 1 if request.wants_matrix else _first_id(extremes, list(map(len, sides)), file)
    named = [[row._replace(name=id) for id, row in enumerate(rows, base)] for rows in sides]
    reading = from_rows(format, named, request)
    return reading if base else counted_from_zero(reading)


@lru_cache(maxsize=1 << 14)
def number_in(cell: str, kind: NumberKind | None) -> float | None:
    """A rank or a score. None for a blank or a mark such as `-`, which means unacceptable."""
    if not NUMBER.fullmatch(cell):
        if not is_number_or_mark(cell) or (kind == "scores" and choice_number(cell)):
            raise InputError(f"{excerpt(cell)} is not a {'score' if kind == 'scores' else 'rank'}")
        return choice_number(cell)
    if kind == "scores" and re.fullmatch("[-+]?[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise InputError(f"the comma in {cell} may part thousands or decimals; use a point or none")
    value = float(cell.replace(",", "."))
    if kind == "ranks" and value < 0:
        raise InputError(f"the rank {cell} is negative; leave a blank for unacceptable")
    return value


def is_number_or_mark(cell: str) -> bool:
    is_mark = means_nobody(cell) or cell in "xX"
    return bool(NUMBER.fullmatch(cell)) or is_mark or choice_number(cell) is not None


def in_order(partners: Valued, kind: NumberKind | None = None) -> list[Any]:
    """The list that ranks, or scores, give. Equal numbers tie."""
    ordered = sorted(partners, key=itemgetter(0), reverse=kind == "scores")
    ties = ([name for _, name in tie] for _, tie in groupby(ordered, itemgetter(0)))
    return [tie if len(tie) > 1 else tie[0] for tie in ties]


def valued(row: Row, others: Sequence[object], own: object, kind: NumberKind | None) -> Valued:
    """The acceptable ones among `others`, each with its number from a row of a matrix."""
    with located(row.file, row.line):
        values = [number_in(str(cell), kind) for cell in row.entries]
        if len(values) != len(others):
            given = counted(len(values), "number")
            raise InputError(f"a row has {given} for {len(others)} possible partners")
    pairs = zip(values, others, strict=True)
    return [(value, other) for value, other in pairs if value is not None and other != own]


def _from_matrices(sides: Sequence[Sequence[Row]], kind: NumberKind | None) -> list[list[Row]]:
    """Rows of numbers without labels: the k-th number is for the k-th person of the other side."""
    result: list[list[Row]] = []
    for rows, others in zip(sides, reversed(sides), strict=True):
        names = [other.name for other in others]
        result.append([])
        for row in rows:
            partners = valued(row, names, row.name if rows is others else None, kind)
            result[-1].append(Row(row.name, in_order(partners, kind), row.file, row.line))
    return result
