"""The direct checker: the paper's definitions, in time linear in the lists.

It serves both shapes through `Instance.seating`, on which every edge is a chord of a circle.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, NumberedMatching, Pair, Stability, Violation, in_braces
from wsnm_check.runtime.hot_loops import Ints

MOST_VIOLATIONS = 100
_SINGLE = np.iinfo(np.int32).max  # The rank of having nobody.
_ENTRIES_AT_ONCE = 1 << 16  # Keeps NumPy's temporary arrays in the cache.


def violations(
    instance: Instance,
    matching: NumberedMatching,
    claim: Literal["wsnm", "ssnm", "stable"] = "wsnm",
    stability: Stability = "weak",
) -> tuple[Violation, ...]:
    """Why `matching` is not a WSNM, an SSNM, or stable with crossings allowed: empty if it is.

    Blocking is defined for a proper matching, so it is looked at only where nothing else is wrong.
    """
    found = _first(chain(_matched_twice(instance, matching), _unacceptable(instance, matching)))
    if claim != "stable" and not any(fault.kind == "matched-twice" for fault in found):
        found = _first(chain(found, _crossings(instance, matching)))
    if found:
        return found
    partner = _partners(matching)
    pairs = blocking_pairs(instance, matching, stability, only_uncrossed=claim == "wsnm")
    return _first(_blocking(instance, partner, pair, claim == "wsnm") for pair in pairs)


def blocking_pairs(
    instance: Instance, matching: NumberedMatching, stability: Stability, *, only_uncrossed: bool
) -> Iterator[Pair]:
    """The blocking pairs, in order. With `only_uncrossed`, the matching must be noncrossing."""
    partner = np.full(len(instance.people), -1, np.int32)
    held = np.full(len(instance.people), _SINGLE, np.int32)
    for person, other in _partners(matching).items():
        rank = instance.rank(person, other)
        partner[person], held[person] = other, _SINGLE if rank is None else rank
    faces = _faces(instance, matching) if only_uncrossed else None

    for one, entries in _entries_in_batches(instance):
        # Under no notion of stability does a pair block if one of the two would lose.
        keep = np.flatnonzero(instance.ranks[entries] <= held[one])
        one, entry = one[keep], keep + entries.start
        other = instance.partners[entry]
        open_pair = (one < other) & (partner[one] != other)
        if faces is not None:
            open_pair &= _share_a_face(faces, one, other)
        one, other, entry = one[open_pair], other[open_pair], entry[open_pair]
        gain = held[one] - instance.ranks[entry]
        other_gain = held[other] - instance.ranks[instance.mirror[entry]]
        blocks = _blocks(gain, other_gain, stability)
        yield from zip(one[blocks].tolist(), other[blocks].tolist(), strict=True)


def _blocks(gain: Ints, other_gain: Ints, stability: Stability) -> NDArray[np.bool_]:
    if stability == "weak":
        return (gain > 0) & (other_gain > 0)
    neither_loses = (gain >= 0) & (other_gain >= 0)
    if stability == "strong":
        return neither_loses & ((gain > 0) | (other_gain > 0))
    return neither_loses


def _entries_in_batches(instance: Instance) -> Iterator[tuple[Ints, slice]]:
    """Runs of entries, with the owner of each. On two lines the men's entries cover every pair."""
    starts = instance.starts
    first, end = 0, len(instance.people) if instance.is_circle else instance.men_count
    while first < end:
        last = min(end, int(starts.searchsorted(starts[first] + _ENTRIES_AT_ONCE)))
        owners = np.repeat(np.arange(first, last), np.diff(starts[first : last + 1]))
        yield owners, slice(int(starts[first]), int(starts[last]))
        first = last


def _faces(instance: Instance, matching: NumberedMatching) -> tuple[Ints, Ints]:
    """The faces on either side of each person, in the disc that the edges cut up.

    A pair crosses no edge exactly when its two people touch a common face.
    """
    partner, seats = _partners(matching), instance.seats
    before, after = np.empty((2, len(instance.people)), np.int32)
    enclosing = [-1]  # A face is named after the person whose edge opens it.
    for person in instance.seating:
        before[person] = enclosing[-1]
        if person in partner and seats[partner[person]] > seats[person]:
            enclosing.append(person)
        elif person in partner:
            enclosing.pop()
        after[person] = enclosing[-1]
    return before, after


def _share_a_face(faces: tuple[Ints, Ints], one: Ints, other: Ints) -> NDArray[np.bool_]:
    ours, theirs = [side[one] for side in faces], [side[other] for side in faces]
    shared: NDArray[np.bool_] = np.logical_or.reduce([a == b for a in ours for b in theirs])
    return shared


def _partners(matching: NumberedMatching) -> dict[int, int]:
    return dict(matching) | {other: one for one, other in matching}


def _first(found: Iterator[Violation]) -> tuple[Violation, ...]:
    return tuple(islice(found, MOST_VIOLATIONS))


def _matched_twice(instance: Instance, matching: NumberedMatching) -> Iterator[Violation]:
    edges_at = defaultdict(list)
    for pair in matching:
        for person in set(pair):
            edges_at[person].append(pair)
    for person, edges in edges_at.items():
        if len(edges) > 1:
            pairs = instance.named(edges)
            text = f"{instance.people[person]} is matched more than once: {in_braces(pairs)}."
            yield Violation("matched-twice", pairs, text)


def _unacceptable(instance: Instance, matching: NumberedMatching) -> Iterator[Violation]:
    for pair in matching:
        if instance.rank(*pair) is None:
            pairs = instance.named([pair])
            text = "{} and {} are matched, but do not both list each other.".format(*pairs[0])
            yield Violation("unacceptable", pairs, text)


def _crossings(instance: Instance, matching: NumberedMatching) -> Iterator[Violation]:
    """Going round the circle, edges that do not cross close in the reverse order of opening."""
    edge_at = {person: pair for pair in matching if pair[0] != pair[1] for person in pair}
    unclosed: dict[Pair, None] = {}
    for edge in (edge_at[person] for person in instance.seating if person in edge_at):
        if edge not in unclosed:
            unclosed[edge] = None
            continue
        later = []
        while (top := unclosed.popitem()[0]) != edge:
            later.append(top)
        for other in reversed(later):
            unclosed[other] = None
            pairs = instance.named(sorted([edge, other]))
            text = "({},{}) crosses ({},{}).".format(*pairs[0], *pairs[1])
            yield Violation("crossing", pairs, text)


def _blocking(
    instance: Instance, partner: dict[int, int], pair: Pair, uncrossed: bool
) -> Violation:
    names = instance.people

    def motive(person: int, other: int) -> str:
        if person not in partner:
            return f"{names[person]} is single"
        current = partner[person]
        if instance.rank(person, other) == instance.rank(person, current):
            return f"{names[person]} is indifferent between {names[other]} and {names[current]}"
        return f"{names[person]} prefers {names[other]} to {names[current]}"

    one, other = pair
    text = f"{names[one]} and {names[other]} block: {motive(one, other)}, "
    if uncrossed:
        text += f"{motive(other, one)}, and no edge crosses them."
    else:
        text += f"and {motive(other, one)}."
    return Violation("blocking", instance.named([pair]), text)
