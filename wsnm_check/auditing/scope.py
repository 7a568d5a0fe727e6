"""The instances on which a program is tried: which are allowed, and where they come from."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations, product

from hypothesis import strategies as st

from wsnm_check.formats import instance_from_json, read_instance
from wsnm_check.model import Instance, from_lists
from wsnm_check.refuting.shapes import tiny_instances
from wsnm_check.stored import corpus
from wsnm_check.strategies import circles, instances
from wsnm_check.support.files import SPECS, PathLike

_TINY_SIDE, _TINY_CIRCLE = 2, 3


@dataclass(frozen=True, kw_only=True)
class Scope:
    size: int  # The most people a side, or on the circle, in a sample.
    ties: bool
    complete: bool
    equal_sides: bool  # On a circle: an even number of people.
    circle: bool

    def admits(self, instance: Instance) -> bool:
        people, men, women = len(instance.people), instance.men_count, instance.women_count
        possible = people * (people - 1) // 2 if instance.is_circle else men * women
        is_even = people % 2 == 0 if instance.is_circle else men == women
        return (
            instance.is_circle == self.circle
            and possible > 0
            and (self.ties or not instance.has_ties)
            and (instance.pair_count == possible or not self.complete)
            and (is_even or not self.equal_sides)
        )

    def fixed(self, folder: PathLike | None) -> list[Instance]:
        """Every tiny instance, then the paper's, then the built-in corpus and that in `folder`."""
        return list(filter(self.admits, [*self._tiny(), *_stored(folder)]))

    def strategy(self) -> st.SearchStrategy[Instance]:
        def of_sizes(least: int, most: int) -> st.SearchStrategy[Instance]:
            kind = circles if self.circle else instances
            return kind(most, min_size=least, ties=self.ties, complete=self.complete)

        least = 2 if self.circle else 1
        if not self.equal_sides:
            return of_sizes(least, self.size)
        steps = st.integers(1, self.size // least)
        return steps.flatmap(lambda step: of_sizes(least * step, least * step))

    def _tiny(self) -> Iterator[Instance]:
        if not self.circle:
            yield from tiny_instances(
                min(self.size, _TINY_SIDE), ties=self.ties, complete=self.complete
            )
            return
        for people in range(2, min(self.size, _TINY_CIRCLE) + 1):
            yield from _circles(people)


def _circles(people: int) -> Iterator[Instance]:
    """Every circle of 2 or 3, on which nobody has more than two people to rank."""

    def lists(person: int) -> list[list[list[int]]]:
        others = [other for other in range(people) if other != person]
        orders = (order for count in range(people) for order in permutations(others, count))
        return [*([[other] for other in order] for order in orders), [others]]

    every = (from_lists(own, None) for own in product(*map(lists, range(people))))
    yield from sorted(dict.fromkeys(every), key=lambda instance: instance.pair_count)


def _stored(folder: PathLike | None) -> Iterator[Instance]:
    for path in sorted((SPECS / "instances").glob("*.txt")):
        yield read_instance(path).instance
    for place in filter(None, (corpus.BUILT_IN, folder)):
        for path, entry in corpus.entries(place):
            yield instance_from_json(entry, str(path))


def without_two(instance: Instance) -> Iterator[Instance]:
    """The instance less a man and a woman, or less any two on a circle: its sides stay equal."""
    everyone, men = range(len(instance.people)), instance.men_count
    leavers = (
        combinations(everyone, 2) if instance.is_circle else product(everyone[:men], everyone[men:])
    )
    for gone in leavers:
        number = {old: new for new, old in enumerate(one for one in everyone if one not in gone)}
        lists = [
            [
                [number[other] for other in tie if other in number]
                for tie in instance.preferences(one)
            ]
            for one in number
        ]
        yield from_lists(lists, None if instance.is_circle else men - 1)
