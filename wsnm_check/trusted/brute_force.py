"""The definitions word for word, with no thought of speed: the reference for tiny instances."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import inf

from wsnm_check.model import Instance, Notion, NumberedMatching, Pair, Stability, as_matching


def crosses(instance: Instance, edge: Pair, other: Pair) -> bool:
    """Whether two segments meet in their interiors. On two lines this is the paper's formula."""
    (i, x), (j, y) = edge, other
    if instance.is_circle:
        return i < j < x < y or j < i < y < x
    return (i - j) * (x - y) < 0


def stable_matchings(
    instance: Instance, claim: Notion = "wsnm", stability: Stability = "weak"
) -> list[NumberedMatching]:
    """Every WSNM, or every SSNM, in order."""
    candidates = noncrossing_matchings(instance.seating, set(instance.pairs()))
    return sorted(filter(stability_test(instance, claim, stability), candidates))


def noncrossing_matchings(seating: Sequence[int], pairs: set[Pair]) -> Iterator[NumberedMatching]:
    """Every noncrossing matching that can be made of `pairs`, for people seated round a circle."""
    if not seating:
        yield ()
        return
    yield from noncrossing_matchings(seating[1:], pairs)
    for seat in range(1, len(seating)):
        (edge,) = as_matching([(seating[0], seating[seat])])
        if edge in pairs:
            for inside in noncrossing_matchings(seating[1:seat], pairs):
                for outside in noncrossing_matchings(seating[seat + 1 :], pairs):
                    yield tuple(sorted((edge, *inside, *outside)))


def stability_test(
    instance: Instance, claim: Notion, stability: Stability
) -> Callable[[NumberedMatching], bool]:
    """A function that tells whether a matching is a WSNM, or an SSNM."""
    rank = {
        (person, other): place
        for person in range(len(instance.people))
        for place, group in enumerate(instance.preferences(person))
        for other in group
    }
    pairs = [pair for pair in rank if pair[0] < pair[1]]

    def blocks(one: int, other: int, held: dict[int, int]) -> bool:
        gains = (held.get(one, inf) - rank[one, other], held.get(other, inf) - rank[other, one])
        if stability == "weak":
            return min(gains) > 0
        return min(gains) >= 0 and (stability == "super" or max(gains) > 0)

    def judge(matching: NumberedMatching) -> bool:
        if any(edge not in rank for edge in matching):
            return False
        held = {a: rank[a, b] for edge in matching for a, b in (edge, edge[::-1])}
        if len(held) != 2 * len(matching):
            return False
        if any(crosses(instance, *edges) for edges in combinations(matching, 2)):
            return False
        return not any(
            pair not in matching
            and blocks(*pair, held)
            and (claim == "ssnm" or not any(crosses(instance, pair, edge) for edge in matching))
            for pair in pairs
        )

    return judge
