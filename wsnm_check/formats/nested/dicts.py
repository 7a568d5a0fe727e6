"""Instances as JSON data, which covers the dicts of the `matching` and `algmatch` packages."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.names import SIDE_OF_PREFIX, numbering, placement
from wsnm_check.formats.nested.json_text import line_of
from wsnm_check.formats.reading import Reading, excerpt
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError, did_you_mean

_SIDES = tuple(SIDE_OF_PREFIX.values())
_SHAPE = 'an instance has "men" and "women", or "people"'


def instance_from_json(data: object, file: str | None = None) -> Instance:
    """The instance that JSON data is, or that a result or a saved counterexample holds."""
    return read_data(data, "json", file, keep_order=False).instance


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


def _seated(lists: Mapping[Any, Any], seating: object, file: str | None) -> Mapping[Any, Any]:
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


def stands_against_numbers(instance: Instance) -> bool:
    """Whether a reader would move people, unless it is told to keep the file's order."""
    sides = [instance.people] if instance.is_circle else [instance.men, instance.women]
    return any(placement(names) != list(range(len(names))) for names in sides)


def read_data(data: object, format: str, file: str | None, keep_order: bool) -> Reading:
    if isinstance(data, list | tuple) and len(data) == 2:
        return from_rows(format, [side_rows(side, file) for side in data], keep_order)
    if not isinstance(data, Mapping) or not data:
        raise InputError(f"expected an instance, not {excerpt(data)}: {_SHAPE}", file)
    if record := _holder(data, file):
        lists = _seated(record["instance"], record.get("seating"), file)
        return replace(_read_sides(lists, format, file, keep_order), record=record)
    return _read_sides(data, format, file, keep_order)


def _read_sides(
    data: Mapping[Any, Any], format: str, file: str | None, keep_order: bool
) -> Reading:
    sides = {key: str(key).strip().lower() for key in data if str(key).strip().lower() in _SIDES}
    if not sides and not any(isinstance(value, Mapping) for value in data.values()):
        return from_rows(format, [side_rows(data, file)], keep_order)

    others = [key for key in data if key not in sides and key != "order"]
    if sorted(sides.values()) not in (["men", "women"], ["people"]):
        hint = next(filter(None, (did_you_mean(str(key), _SIDES) for key in others)), "")
        line = line_of(data, (others or list(data))[0])
        raise InputError(f"{_SHAPE}, but the keys are {excerpt(list(data))}{hint}", file, line)
    if data.get("order", "file") != "file":
        raise InputError('"order" can only be "file"', file, line_of(data, "order"))
    for key in others:
        if str(key).lower().startswith("capacit"):
            raise InputError("capacities are not supported", file, line_of(data, key))
    keys = sorted(sides, key=sides.__getitem__)
    rows = [side_rows(data[key], file, line_of(data, key)) for key in keys]
    reading = from_rows(format, rows, keep_order or "order" in data)
    return reading.noting(f"ignored the key {excerpt(key)}" for key in others)


def _holder(data: Mapping[Any, Any], file: str | None) -> Mapping[Any, Any] | None:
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


def side_rows(side: object, file: str | None, line: int | None = None) -> list[Row]:
    """The rows of a mapping from each name to its list."""
    if not isinstance(side, Mapping):
        raise InputError(f"a side must map each name to a list, not be {excerpt(side)}", file, line)
    rows = []
    for name, given in side.items():
        entries = given.tolist() if isinstance(given, np.ndarray) else given
        place = file, line_of(side, name) or line
        if not isinstance(entries, list | tuple | range):
            cause = f"{excerpt(name)} must have a list, best first, not {excerpt(entries)}"
            raise InputError(cause, *place)
        rows.append(Row(name, entries, *place))
    return rows
