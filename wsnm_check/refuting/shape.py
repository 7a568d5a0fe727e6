"""Who there is in a finite world, and what lists they can have."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from wsnm_check.model import Pair

Groups = tuple[tuple[int, ...], ...]  # A list, best first, as groups of tied people.


class Shape(NamedTuple):
    """Who there is. Only people of different `sides` can list each other."""

    sides: tuple[int, ...]
    men_count: int | None  # None on a circle.

    @classmethod
    def lines(cls, men: int, women: int) -> "Shape":
        return cls((0,) * men + (1,) * women, men)

    def pairs(self) -> list[Pair]:
        people = range(len(self.sides))
        return [(a, b) for a in people for b in people if a < b and self.sides[a] != self.sides[b]]

    def __str__(self) -> str:
        if self.men_count is None:
            return str(len(self.sides))
        return f"{self.men_count}×{len(self.sides) - self.men_count}"


def strict_orders(people: Sequence[int]) -> Iterator[Groups]:
    return permutations([(person,) for person in people])


def weak_orders(people: Sequence[int]) -> Iterator[Groups]:
    if not people:
        yield ()
    for size in range(1, len(people) + 1):
        for best in combinations(people, size):
            for rest in weak_orders([person for person in people if person not in best]):
                yield (best, *rest)
