"""Matchings as JSON data or Python objects: pairs, dicts of partners, and results."""

from collections.abc import Mapping
from typing import Any

from wsnm_check.formats.matchings.pair_finder import PairFinder
from wsnm_check.formats.nested.placed import line_of
from wsnm_check.formats.reading import excerpt, located
from wsnm_check.formats.vocabulary import roles_named
from wsnm_check.model import Pair, as_matching
from wsnm_check.runtime.errors import InputError


def pairs_in_data(data: Any, finder: PairFinder, file: str | None) -> list[Pair]:
    line = None
    if isinstance(data, Mapping) and isinstance(data.get("counterexample"), Mapping):
        data = data if "matching" in data else data["counterexample"]
    if isinstance(data, Mapping) and "verdict" in data and isinstance(data.get("matchings"), list):
        if len(data["matchings"]) != 1:
            raise InputError(f"holds {len(data['matchings'])} matchings; give one", file)
        data = data["matchings"][0]
    elif isinstance(data, Mapping) and _is_result(data, finder):
        data, line = data.get("matching"), line_of(data, "matching")
    with located(file, line):
        if data is None:
            raise InputError("holds no matching" if file else "there is no matching to read")
        if isinstance(data, Mapping):
            return pairs_of_partners(data, finder)
        pairs = []
        for index, pair in enumerate(_items(data, "pairs of names")):
            with located(file, line_of(data, index)):
                pairs.append(finder.pair(*_two(pair)))
        return pairs


def _is_result(data: Mapping[Any, Any], finder: PairFinder) -> bool:
    keys = ("matching", "verdict", "instance")
    return any(key in data and not finder.mentions_someone(key) for key in keys)


def _items(value: Any, what: str) -> list[Any]:
    try:
        if not isinstance(value, str | bytes | Mapping):
            return list(value)
    except TypeError:
        pass
    raise InputError(f"expected {what}, not {excerpt(value)}")


def _two(pair: Any) -> list[Any]:
    if isinstance(pair, Mapping) and len(pair) == 2:
        by_side = {side: pair[key] for key in pair for side in roles_named(str(key))}
        if set(by_side) == {"men", "women"}:
            return [by_side["men"], by_side["women"]]
    names = _items(pair, "a pair of names")
    if len(names) != 2:
        raise InputError(f"expected a pair of names, not {excerpt(pair)}")
    return names


def pairs_of_partners(
    partners: Mapping[Any, Any], finder: PairFinder, women_first: bool = False
) -> list[Pair]:
    if set(partners.keys()) == {"man_sided", "woman_sided"}:  # As algmatch returns it.
        his = _claims(partners["man_sided"], finder)
        hers = _claims(partners["woman_sided"], finder, women_first=True)
        if as_matching(his) != as_matching(hers):
            raise InputError("'man_sided' and 'woman_sided' are different matchings")
        return his
    # A dict may give a pair from both of its ends, which is still one pair.
    claims = _claims(partners, finder, women_first or _is_keyed_by_women(partners, finder))
    given = set(claims)
    return [(one, other) for one, other in claims if one <= other or (other, one) not in given]


def _is_keyed_by_women(partners: Mapping[Any, Any], finder: PairFinder) -> bool:
    """The `matching` package gives each hospital, which is the second side, a list of residents."""
    keys, values = list(partners.keys()), list(partners.values())
    if any(hasattr(key, "capacity") for key in keys):
        if any(
            finder.is_reversible(k, one) for k, own in zip(keys, values, strict=True) for one in own
        ):
            finder.notes.append("read the hospitals as the women, and the residents as the men")
        return True
    for key, value in zip(keys, values, strict=True):
        if isinstance(value, list | set) and any(finder.is_reversible(key, one) for one in value):
            cause = (
                "lists of partners may be keyed by either side; give pairs, each with the man first"
            )
            raise InputError(cause, None, line_of(partners, key))
    return False


def _claims(partners: Any, finder: PairFinder, women_first: bool = False) -> list[Pair]:
    if not isinstance(partners, Mapping):
        raise InputError(f"expected each person's partner, not {excerpt(partners)}")
    pairs, singles = [], {}
    # The `matching` package overrides keys() and values(), but not items().
    for key, value in zip(partners.keys(), partners.values(), strict=True):
        with located(None, line_of(partners, key)):
            if value is None or (isinstance(value, str | int) and value in ("", -1)):
                singles[finder.person(key, women_first)] = key
            else:
                given = value if isinstance(value, list | set) else [value]
                pairs += [finder.pair(key, partner, women_first) for partner in given]
    for person in singles.keys() & {person for pair in pairs for person in pair}:
        cause = f"{excerpt(singles[person])} is given both as single and as a partner"
        raise InputError(cause, None, line_of(partners, singles[person]))
    return pairs
