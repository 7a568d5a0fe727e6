"""The WSNMs on a circle, by backtracking. Exponential, so only for small circles."""

from collections.abc import Iterator
from math import inf

from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.runtime.errors import NEVER, Deadline


def circle_matchings(
    instance: Instance, stability: Stability = "weak", deadline: Deadline = NEVER
) -> Iterator[NumberedMatching]:
    """Every WSNM, lazily and in lexicographic order.

    People choose in seat order. Once someone has chosen, it is settled which earlier people they
    can reach without a crossing, so a blocking pair cuts the branch off at once.
    """
    size = len(instance.people)
    rank = [
        {other: place for place, group in enumerate(instance.preferences(one)) for other in group}
        for one in range(size)
    ]
    partner: dict[int, int] = {}

    def gain(one: int, other: int) -> float:
        return (rank[one][partner[one]] if one in partner else inf) - rank[one][other]

    def blocks(one: int, other: int) -> bool:
        if other not in rank[one] or partner.get(one) == other:
            return False
        least, most = sorted((gain(one, other), gain(other, one)))
        return least > 0 or (
            least == 0 and (stability == "super" or (stability == "strong" and most > 0))
        )

    def reachable(person: int) -> Iterator[int]:
        other = person - 1
        while other >= 0:
            yield other
            mate = partner.get(other, other)
            if mate > person:
                return  # An edge that passes over both hides everyone earlier.
            other = mate if mate < other else other - 1

    def extend(person: int, walls: tuple[int, ...]) -> Iterator[NumberedMatching]:
        """`walls` are the far ends of the edges that pass over `person`, the nearest last."""
        deadline.check()
        if person == size:
            yield tuple(sorted(pair for pair in partner.items() if pair[0] < pair[1]))
            return
        if person == walls[-1]:
            walls = walls[:-1]
        else:
            for other in range(person + 1, walls[-1]):
                if other in rank[person]:
                    partner[person], partner[other] = other, person
                    yield from go_on(person, (*walls, other))
                    del partner[person], partner[other]
        yield from go_on(person, walls)

    def go_on(person: int, walls: tuple[int, ...]) -> Iterator[NumberedMatching]:
        if not any(blocks(person, other) for other in reachable(person)):
            yield from extend(person + 1, walls)

    return extend(0, (size,))
