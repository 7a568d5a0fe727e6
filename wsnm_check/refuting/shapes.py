"""Who there is in a finite world, the shapes that a search goes through, and their instances."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

from wsnm_check.logic.claim import Setting
from wsnm_check.model import Instance, Pair, from_lists
from wsnm_check.refuting.finite_world import Symmetry

# Who there is in a finite world, and what lists they can have.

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


# The shapes that a bounded search goes through, and every instance of one shape.


def shapes(setting: Setting, people: int, bound: int) -> list[Shape]:
    """The shapes with this many people, and at most `bound` on a side or on the circle."""
    if not setting.is_circle:
        sizes = [(men, people - men) for men in range(1, people)]
        return [Shape.lines(*size) for size in sizes if max(size) <= bound]
    if people > bound:
        return []
    if not setting.two_sided:
        return [Shape(tuple(range(people)), None)]
    # Ties are broken by seat number, which tells a seating from its rotations.
    every = ((0, *rest) for rest in product((0, 1), repeat=people - 1))
    return [Shape(sides, None) for sides in (every if setting.ties else seatings(people))]


def seatings(people: int) -> list[tuple[int, ...]]:
    """The two-sided seatings, up to rotation, reflection and exchange of the sides.

    A claim that can tell them apart is put to their `images` too.
    """

    return [
        sides
        for sides in product((0, 1), repeat=people)
        if sides == min(images(sides, ("exchange", "reflection", "rotation")))
    ]


def images(sides: tuple[int, ...], symmetries: Collection[Symmetry]) -> set[tuple[int, ...]]:
    """What a two-sided seating becomes under any combination of these symmetries."""
    found = {sides}
    if "exchange" in symmetries:
        found.add(tuple(1 - side for side in sides))
    if "reflection" in symmetries:
        found |= {way[::-1] for way in found}
    if "rotation" in symmetries:
        found |= {way[k:] + way[:k] for way in found for k in range(len(sides))}
    return found


def all_lists(shape: Shape, *, ties: bool, complete: bool) -> Iterator[tuple[Groups, ...]]:
    """Everyone's list, for each instance of the shape with mutual lists. Fewest pairs first."""
    pairs = shape.pairs()
    for size in range(len(pairs) if complete else 0, len(pairs) + 1):
        for chosen in combinations(pairs, size):
            listed: list[list[int]] = [[] for _ in shape.sides]
            for one, other in chosen:
                listed[one].append(other)
                listed[other].append(one)
            yield from product(
                *(weak_orders(them) if ties else strict_orders(them) for them in listed)
            )


def is_on_lines(instance: Instance, *, ties: bool, complete: bool) -> bool:
    """Whether it has somebody on each of two lines, and lists of the kind asked for."""
    possible = instance.men_count * instance.women_count
    return (
        possible > 0
        and instance.has_ties <= ties
        and (instance.pair_count == possible or not complete)
    )


def tiny_instances(size: int, *, ties: bool, complete: bool) -> Iterator[Instance]:
    """Every instance on two lines with 1 to `size` people a side."""
    for men, women in product(range(1, size + 1), repeat=2):
        for lists in all_lists(Shape.lines(men, women), ties=ties, complete=complete):
            yield from_lists(lists, men)
