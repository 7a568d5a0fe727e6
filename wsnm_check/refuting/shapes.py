"""The shapes that a bounded search goes through, and every instance of one shape."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from wsnm_check.logic.finite import Shape
from wsnm_check.logic.setting import Setting
from wsnm_check.model import Instance, from_lists

Groups = tuple[tuple[int, ...], ...]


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

    Without ties, the language has no word that tells such seatings apart, so none is missed.
    """

    def images(sides: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        for labelled in (sides, tuple(1 - side for side in sides)):
            for way in (labelled, labelled[::-1]):
                yield from (way[k:] + way[:k] for k in range(people))

    return [
        sides
        for sides in product((0, 1), repeat=people)
        if all(sides <= image for image in images(sides))
    ]


def all_lists(shape: Shape, *, ties: bool, complete: bool) -> Iterator[tuple[Groups, ...]]:
    """Everyone's list, for each instance of the shape with mutual lists. Fewest pairs first."""
    pairs = shape.pairs()
    for size in range(len(pairs) if complete else 0, len(pairs) + 1):
        for chosen in combinations(pairs, size):
            listed: list[list[int]] = [[] for _ in shape.sides]
            for one, other in chosen:
                listed[one].append(other)
                listed[other].append(one)
            yield from product(*(_weak_orders(them) if ties else _orders(them) for them in listed))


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


def _orders(people: Sequence[int]) -> Iterator[Groups]:
    return permutations([(person,) for person in people])


def _weak_orders(people: Sequence[int]) -> Iterator[Groups]:
    if not people:
        yield ()
    for size in range(1, len(people) + 1):
        for best in combinations(people, size):
            for rest in _weak_orders([person for person in people if person not in best]):
                yield (best, *rest)
