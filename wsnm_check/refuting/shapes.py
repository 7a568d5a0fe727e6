"""The shapes that a bounded search goes through, and every instance of one shape."""

from collections.abc import Collection, Iterator
from itertools import combinations, product

from wsnm_check.logic.claim import Setting
from wsnm_check.model import Instance, from_lists
from wsnm_check.refuting.finite_world import Symmetry
from wsnm_check.refuting.shape import Groups, Shape, strict_orders, weak_orders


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
