"""Instances as nested data, from JSON, YAML or Python. That covers `matching` and `algmatch`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wsnm_check.formats.doubts import casts_doubt, check_title
from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.names import SIDE_OF_PREFIX
from wsnm_check.formats.nested.placed import line_of
from wsnm_check.formats.nested.records import record_in, seated_lists
from wsnm_check.formats.positions import from_unnamed_rows
from wsnm_check.formats.reading import Reading, excerpt
from wsnm_check.formats.request import Request
from wsnm_check.formats.sides import check_lists_someone, from_ungrouped_rows, prefixes
from wsnm_check.formats.vocabulary import roles_named, sides_named, words
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError, did_you_mean

_SIDES = tuple(SIDE_OF_PREFIX.values())
_SHAPE = 'an instance has "men" and "women", or "people"'
_LIST_WORDS = ("pref", "list", "choice", "ranking")
_NO_NAME = object()  # Of a list that is known only by its position.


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
    if record := record_in(data, file):
        lists = seated_lists(record["instance"], record.get("seating"), file)
        return replace(_read_keyed(lists, format, file, request), record=record)
    return _read_keyed(data, format, file, request)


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
        return from_unnamed_rows(format, sides)
    if True in unnamed:
        row = next(row for rows in sides for row in rows if row.name is _NO_NAME)
        raise InputError("some lists have names, and this one has none", row.file, row.line)
    return from_rows(format, sides, request.keep_order)


def _read_one_group(rows: list[Row], format: str, request: Request) -> Reading:
    """Lists under no heading sit on a circle, unless they are m1, m2, ... and then w1, w2, ..."""
    letters = "".join(letter if letter in ("m", "w") else "?" for letter in prefixes(rows))
    is_two_sided = set(letters) == {"m", "w"} and letters.count("mw") + letters.count("wm") == 1
    if rows[0].name is not _NO_NAME and (request.sides == "two" or is_two_sided):
        note = "read m1, m2, ... as men and w1, w2, ... as women; --sides one reads a circle"
        reading = from_ungrouped_rows(format, rows, request)
        return reading.noting([note] * (request.sides is None))
    try:
        reading = _from_sides(format, [rows], request)
    except InputError as error:
        if rows[0].name is not _NO_NAME and "is not among" in error.cause:
            check_lists_someone(rows)
        raise
    note = "read lists under no heading as one group on a circle; --sides two reads two sides"
    return reading.noting([note] * (request.sides is None))


def _read_keyed(
    data: Mapping[Any, Any], format: str, file: str | None, request: Request
) -> Reading:
    sides = {key: str(key).strip().lower() for key in data if str(key).strip().lower() in _SIDES}
    sides, notes = (sides, []) if sides else _sides_by_role(data)
    if not sides and not any(
        isinstance(value, Mapping)
        or (words(str(key))[1:] and sides_named(str(key)) and _holds_lists(value))
        for key, value in data.items()
    ):
        return _read_one_group(_rows(data, file), format, request)

    others = [key for key in data if key not in sides and key != "order"]
    if sorted(sides.values()) not in (["men", "women"], ["people"]):
        hint = next(filter(None, (did_you_mean(str(key), _SIDES) for key in others)), "")
        if any(word.startswith(("rank", "score")) for key in others for word in words(str(key))):
            hint = "; give lists of partners, best first, and not ranks or scores"
        line = line_of(data, (others or list(data))[0])
        raise InputError(f"{_SHAPE}, but the keys are {excerpt(list(data))}{hint}", file, line)
    if data.get("order", "file") != "file":
        raise InputError('"order" can only be "file"', file, line_of(data, "order"))
    for key in others:
        if any(word.startswith(("capacit", "quota")) for word in words(str(key))):
            raise InputError("capacities are not supported", file, line_of(data, key))
        text = f"{key}: {data[key]}" if isinstance(data[key], str) else str(key)
        check_title("key", text, file, line_of(data, key))
    keys = sorted(sides, key=sides.__getitem__)
    rows = [_rows(data[key], file, line_of(data, key)) for key in keys]
    request = request._replace(keep_order=request.keep_order or "order" in data)
    notes += [f"ignored the key {excerpt(key)}" for key in others]
    return _from_sides(format, rows, request).noting(notes)


def _sides_by_role(data: Mapping[Any, Any]) -> tuple[dict[Any, str], list[str]]:
    """The keys such as `men_prefs` or `residents`, if there is one for each side, and a note."""
    sides: dict[Any, str] = {
        key: roles[0]
        for key, value in data.items()
        if isinstance(key, str) and (roles := roles_named(key.replace("pref", " pref")))
        if _holds_lists(value)
        if not any(word.startswith(("rank", "score", "capacit")) for word in words(key))
        if not casts_doubt(key)
    }
    if sorted(sides.values()) not in (["men", "women"], ["people"]):
        return {}, []
    return sides, [f"read {excerpt(key)} as the {side}" for key, side in sides.items()]


def _holds_lists(value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(row, list | Mapping) for row in value)
    return isinstance(value, Mapping)


def _speaks_of_lists(key: object) -> bool:
    return any(word in str(key).lower() for word in _LIST_WORDS) and not casts_doubt(str(key))


def _record_keys(item: Mapping[Any, Any]) -> tuple[Any, Any] | None:
    """The two keys of a person given as in {"name": ..., "preferences": [...]}."""
    names = [key for key in item if str(key).lower() in ("name", "id")]
    lists = list(filter(_speaks_of_lists, item))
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
        if not isinstance(entries, list | tuple | range):
            owner = "each person" if name is _NO_NAME else excerpt(name)
            cause = f"{owner} must have a list, best first, not {excerpt(entries)}"
            raise InputError(cause, file, own_line or line)
        rows.append(Row(name, entries, file, own_line or line))
    return rows
