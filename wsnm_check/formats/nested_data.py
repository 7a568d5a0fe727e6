"""Instances as nested data, from JSON, YAML or Python, alone or inside a stored result."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wsnm_check.formats.input_file import MAX_NESTING
from wsnm_check.formats.list_syntax import split_sides
from wsnm_check.formats.long_lists import LongList
from wsnm_check.formats.named_lists import (
    NUMBER,
    Row,
    from_rows,
    from_unnamed_rows,
    in_order,
    members,
    valued,
)
from wsnm_check.formats.person_names import SIDE_OF_PREFIX, numbering, placement
from wsnm_check.formats.reading import (
    EITHER_DIRECTION,
    RANKS_OR_SCORES,
    Note,
    Passage,
    Place,
    Reading,
    Request,
    Unsettled,
    excerpt,
)
from wsnm_check.formats.sides import check_lists_someone, from_ungrouped_rows, prefixes
from wsnm_check.formats.vocabulary import (
    meaning,
    roles_named,
    says_unwanted,
    says_worst_first,
    side_headed,
    sides_named,
    words,
)
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError, did_you_mean

_SIDES = tuple(SIDE_OF_PREFIX.values())
_SHAPE = 'an instance has "men" and "women", or "people"'
_NO_NAME = object()  # Of a list that is known only by its position.
TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING}"


class PlacedDict(dict[Any, Any]):
    """A mapping that remembers on which line each key stood."""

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
    """A list that remembers on which line each item stood."""

    def __init__(self) -> None:
        self.lines: list[int] = []


def line_of(data: object, key: object) -> int | None:
    """The line of a key or an index, where a parser recorded it."""
    if isinstance(data, PlacedList) and isinstance(key, int):
        return data.lines[key]
    return data.lines.get(key) if isinstance(data, PlacedDict) else None


def instance_to_json(instance: Instance) -> dict[str, Any]:
    """JSON data that reads back as `instance`."""
    return instance.to_dict() | ({"order": "file"} if stands_against_numbers(instance) else {})


def stored_instance(instance: Instance) -> dict[str, Any]:
    """The keys under which a stored file keeps an instance, safe from tools that sort keys."""
    lists = instance_to_json(instance)
    seating = {side: list(lists[side]) for side in _SIDES if side in lists}
    if "order" in lists or any(numbering(names) is None for names in seating.values()):
        return {"instance": lists, "seating": seating}
    return {"instance": lists}


def stands_against_numbers(instance: Instance) -> bool:
    """Whether a reader would move people, unless it is told to keep the file's order."""
    sides = [instance.people] if instance.is_circle else [instance.men, instance.women]
    return any(placement(names) != list(range(len(names))) for names in sides)


def instance_from_json(data: object, file: str | None = None) -> Instance:
    """The instance that JSON data is, or that a result or a saved counterexample holds."""
    return read_data([data], [file], "json", Request()).instance


def read_data(
    parts: Sequence[object], files: Sequence[str | None], format: str, request: Request
) -> Reading:
    """Read a whole instance, or the men's part and the women's."""
    data, file = parts[0], files[0]
    if len(parts) == 1 and _is_pair_of_sides(data):
        parts, files = list(data), [file, file]  # type: ignore[call-overload]
    if len(parts) == 2:
        return _from_sides(format, list(map(_rows, parts, files)), request)
    if not isinstance(data, Mapping | list | tuple) or not data:
        raise InputError(f"expected an instance, not {excerpt(data)}: {_SHAPE}", file)
    if not isinstance(data, Mapping):
        return _read_one_group(_rows(data, file), format, request)
    if record := _record_in(data, file):
        lists = _seated_lists(record["instance"], record.get("seating"), file)
        return replace(_read_keyed(lists, format, file, request), record=record)
    return _read_keyed(data, format, file, request)


def _record_in(data: Mapping[Any, Any], file: str | None) -> Mapping[Any, Any] | None:
    """The part of a result, a certificate or a saved counterexample that has the instance."""
    parts = [data]
    if "verdict" in data and isinstance(data.get("claims"), list):
        parts += [claim for claim in data["claims"] if isinstance(claim, Mapping)]
    parts += [part.get("counterexample", {}) for part in parts]
    holders = [
        p for p in parts if isinstance(p, Mapping) and isinstance(p.get("instance"), Mapping)
    ]
    held = [holder["instance"] for holder in holders]
    if held and any(side in data for side in _SIDES if isinstance(data.get(side), Mapping)):
        held.append(data)
    if any(other != held[0] for other in held[1:]):
        raise InputError(f"holds {len(held)} instances; save the one you want by itself", file)
    if (held and not held[0]) or (not held and isinstance(data.get("verdict"), str)):
        raise InputError("is a result that holds no instance", file)
    return holders[0] if holders else None


def _seated_lists(lists: Mapping[Any, Any], seating: object, file: str | None) -> Mapping[Any, Any]:
    if seating is None:
        return lists
    seated = dict(lists, order="file")
    for side in filter(lists.__contains__, _SIDES):
        names = seating.get(side) if isinstance(seating, Mapping) else None
        people = lists[side]
        if not (
            isinstance(names, list)
            and isinstance(people, Mapping)
            and sorted(names, key=str) == sorted(people)
        ):
            raise InputError(f'"seating" does not list the {side} of the instance', file)
        seated[side] = {name: people[name] for name in names}
    return seated


def _is_pair_of_sides(data: object) -> bool:
    def is_side(part: object) -> bool:
        if isinstance(part, Mapping):
            return _record_keys(part) is None
        return isinstance(part, list | tuple) and all(
            isinstance(row, list | tuple | Mapping | np.ndarray) for row in part
        )

    return isinstance(data, list | tuple) and len(data) == 2 and all(map(is_side, data))


def _from_sides(format: str, sides: Sequence[list[Row]], request: Request) -> Reading:
    unnamed = {row.name is _NO_NAME for rows in sides for row in rows}
    if unnamed == {True}:
        return from_unnamed_rows(format, sides, request)
    if True in unnamed:
        row = next(row for rows in sides for row in rows if row.name is _NO_NAME)
        raise InputError("some lists have names, and this one has none", row.file, row.line)
    if any(isinstance(row.entries, Mapping) for rows in sides for row in rows):
        sides = [[_from_numbers(row, request) for row in rows] for rows in sides]
        request = request._replace(numbers=None)
    split, notes = split_sides(sides)
    return from_rows(format, split, request).noting(notes)


def _from_numbers(row: Row, request: Request) -> Row:
    """The list of somebody who maps each partner to a rank or a score."""
    if not request.wants_matrix or not isinstance(row.entries, Mapping):
        cause = f"{excerpt(row.name)} must have a list, best first, not {excerpt(row.entries)}"
        raise Unsettled(cause, RANKS_OR_SCORES, row.file, row.line)
    numbers = row._replace(entries=members(row.entries.values()))  # YAML gives lists of one.
    partners = valued(numbers, [*row.entries], None, request.numbers)
    return row._replace(entries=in_order(partners, request.numbers))


def _read_one_group(rows: list[Row], format: str, request: Request) -> Reading:
    """Lists under no heading sit on a circle, unless they are m1, m2, ... and then w1, w2, ..."""
    letters = "".join(letter if letter in ("m", "w") else "?" for letter in prefixes(rows))
    is_two_sided = set(letters) == {"m", "w"} and letters.count("mw") + letters.count("wm") == 1
    if rows[0].name is not _NO_NAME and (request.sides == "two" or is_two_sided):
        note = "read m1, m2, ... as men and w1, w2, ... as women"
        (split,), notes = split_sides([rows])
        reading = from_ungrouped_rows(format, split, request).noting(notes)
        return reading if request.sides else reading.guessing(note)
    try:
        reading = _from_sides(format, [rows], request)
    except InputError as error:
        if rows[0].name is not _NO_NAME and re.search("is not among|have names", error.cause):
            check_lists_someone(split_sides([rows])[0][0])
        raise
    note = "read lists under no heading as one group on a circle; see --sides"
    return reading if request.sides else reading.guessing(note)


def _read_keyed(
    data: Mapping[Any, Any], format: str, file: str | None, request: Request
) -> Reading:
    sides = {key: str(key).strip().lower() for key in data if str(key).strip().lower() in _SIDES}
    by_role = {} if sides else _sides_by_role(data)
    sides |= by_role
    if not sides and (request.wants_matrix or not any(map(_may_be_a_side, data.items()))):
        return _read_one_group(_rows(data, file), format, request)

    others = [key for key in data if key not in sides and key != "order"]
    if sorted(sides.values()) not in (["men", "women"], ["people"]):
        hint = next(filter(None, (did_you_mean(str(key), _SIDES) for key in others)), "")
        line = line_of(data, (others or list(data))[0])
        raise InputError(f"{_SHAPE}, but the keys are {excerpt(list(data))}{hint}", file, line)
    if data.get("order", "file") != "file":
        raise InputError('"order" can only be "file"', file, line_of(data, "order"))
    notes: list[Note] = [f"read {excerpt(key)} as the {side}" for key, side in by_role.items()]
    for key in others:
        if re.search("(?i)capacit|quota", str(key)) and not _is_all_ones(data[key]):
            raise InputError("capacities above 1 are not supported", file, line_of(data, key))
        value = data[key]
        if format == "yaml" and isinstance(value, list) and len(value) == 1:
            value = value[0]
        text = f"{key}: {value if isinstance(value, str) else excerpt(value)}"
        notes.append(Passage("key", text, file, line_of(data, key)))
    keys = sorted(sides, key=sides.__getitem__)
    rows = [_rows(data[key], file, line_of(data, key)) for key in keys]
    for key, own in zip(keys, rows, strict=True):
        _check_key(str(key), own, request, (file, line_of(data, key)))
    request = request._replace(order="file") if "order" in data else request
    reading = _from_sides(format, rows, request)
    return reading.guessing(*notes) if by_role else reading.noting(notes)


def _may_be_a_side(item: tuple[Any, object]) -> bool:
    key, value = str(item[0]), item[1]
    is_called_so = bool(words(key)[1:] and sides_named(key))
    return isinstance(value, Mapping) or (is_called_so and _holds_lists(value))


def _is_all_ones(value: object) -> bool:
    values = list(value.values()) if isinstance(value, Mapping) else value
    return {*map(str, members(values if isinstance(values, list) else [values]))} == {"1"}


def _check_key(key: str, rows: list[Row], request: Request, place: Place) -> None:
    """A key such as `men_ranks` or `men_worst_first` needs a flag."""
    if (says_worst_first(key) or says_unwanted(key)) and not request.lists:
        cause = f"the key {excerpt(key)} may not hold acceptable partners, best first"
        raise Unsettled(cause, EITHER_DIRECTION, *place)
    if meaning(key) in ("rank", "score") and not request.numbers:
        entries = (str(one) for row in rows[:1] for one in members(row.entries))
        if all(map(NUMBER.fullmatch, entries)):
            cause = f"the key {excerpt(key)} may hold ranks or scores, and not lists"
            raise Unsettled(cause, [*RANKS_OR_SCORES, "--numbers ids"], *place)


def _sides_by_role(data: Mapping[Any, Any]) -> dict[Any, str]:
    """The keys such as `men_prefs` or `residents`, if there is one for each side."""
    found: dict[Any, str] = {
        key: side_headed(key) or roles[0]
        for key, value in data.items()
        if isinstance(key, str) and (roles := roles_named(key.replace("pref", " pref")))
        if _holds_lists(value) and meaning(key) != "capacity"
    }
    lists = {
        key: side
        for key, side in found.items()
        if meaning(key) not in ("rank", "score") and not says_unwanted(key)
    }
    shapes = ["men", "women"], ["people"]
    return next((one for one in (lists, found) if sorted(one.values()) in shapes), {})


def _holds_lists(value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(row, list | Mapping) for row in value)
    return isinstance(value, Mapping)


def _record_keys(item: Mapping[Any, Any]) -> tuple[Any, Any] | None:
    """The two keys of a person given as in {"name": ..., "preferences": [...]}."""
    names = [key for key in item if str(key).lower() in ("name", "id")]
    lists = [key for key in item if re.search("pref|list|choice|ranking", str(key).lower())]
    if any(says_unwanted(str(key)) or says_worst_first(str(key)) for key in lists):
        return None
    if len(item) == 2 and len(names) == len(lists) == 1 and not isinstance(item[names[0]], list):
        return names[0], lists[0]
    return None


def _rows(side: object, file: str | None, line: int | None = None) -> list[Row]:
    """The rows of a mapping from each name to its list, or of a list of lists or of records."""
    side = side.tolist() if isinstance(side, np.ndarray) else side
    if isinstance(side, Mapping):
        given = [(name, entries, line_of(side, name)) for name, entries in side.items()]
    elif isinstance(side, list | tuple):
        given = []
        for index, item in enumerate(side):
            keys = _record_keys(item) if isinstance(item, Mapping) else None
            if isinstance(item, Mapping) and not keys:
                cause = f"a person has just a name and preferences, not {excerpt(list(item))}"
                raise InputError(cause, file, line_of(side, index) or line)
            name, entries = (item[keys[0]], item[keys[1]]) if keys else (_NO_NAME, item)
            given.append((name, entries, line_of(side, index)))
    else:
        raise InputError(f"a side must map each name to a list, not be {excerpt(side)}", file, line)
    rows = []
    for name, entries, own_line in given:
        entries = entries.tolist() if isinstance(entries, np.ndarray) else entries
        is_named_text = isinstance(entries, str | Mapping) and name is not _NO_NAME
        if not (isinstance(entries, list | tuple | range | LongList) or is_named_text):
            owner = "each person" if name is _NO_NAME else excerpt(name)
            cause = f"{owner} must have a list, best first, not {excerpt(entries)}"
            raise InputError(cause, file, own_line or line)
        rows.append(Row(name, entries, file, own_line or line))
    return rows
