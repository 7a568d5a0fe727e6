"""Instances inside results, certificates and saved counterexamples."""

from collections.abc import Mapping
from typing import Any

from wsnm_check.formats.names import SIDE_OF_PREFIX, numbering, placement
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError

_SIDES = tuple(SIDE_OF_PREFIX.values())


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


def seated_lists(lists: Mapping[Any, Any], seating: object, file: str | None) -> Mapping[Any, Any]:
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


def record_in(data: Mapping[Any, Any], file: str | None) -> Mapping[Any, Any] | None:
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
