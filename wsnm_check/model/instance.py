"""People, where they stand, and what they prefer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wsnm_check.model.matching import NamedMatching, NumberedMatching, Pair, as_matching
from wsnm_check.support.display import Block, Displayed
from wsnm_check.support.hot_loops import Ints

_MOST_PEOPLE_LISTED = 50


class ListArrays(NamedTuple):
    """The arrays of an `Instance`, in the form that a hot loop takes."""

    starts: Ints
    partners: Ints
    ranks: Ints
    mirror: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Instance(Displayed):
    """An immutable instance on two lines or on a circle. Get one from `wsnm_check.load`.

    Attributes:
        men, women: The names on each line, from the top down. Both are empty on a circle.
        people: The men and then the women, or everyone in order round the circle.
        is_circle: Whether the people sit on a circle.
        pair_count, has_ties: The number of mutually acceptable pairs, and whether a list has a tie.
        dropped: How many entries of the source were dropped because only one side listed the other.
        notes: What was assumed, moved or skipped in reading it.

    `to_dict()` gives its JSON. The rest is not public, but the storage that the engines share:
    `men_count`, `first_id`, and the flat arrays `starts`, `partners`, `ranks` and `mirror`. People
    are numbered from 0 in the order of `people`. The lists are mutual and lie end to end. Person p
    owns the *entries* from `starts[p]` up to `starts[p + 1]`, sorted by the position of the person
    listed.

    >>> import wsnm_check
    >>> print(wsnm_check.load({"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}))
    an instance on two lines (men: 1, women: 1, acceptable pairs: 1)
    m1: w1
    w1: m1
    """

    people: tuple[str, ...]
    men_count: int  # 0 on a circle.
    is_circle: bool
    starts: Ints
    partners: Ints  # Per entry: who is listed.
    ranks: Ints  # Per entry: 0 is best, tied entries are equal, and no rank is skipped.
    mirror: Ints  # Per entry (p lists q): the entry in which q lists p.
    dropped: int = 0  # How many one-sided entries the source had.
    first_id: int = 1  # What its bare ids counted from, and so a matching's do too.
    notes: tuple[str, ...] = ()  # What was assumed, moved or skipped in reading it.

    def __post_init__(self) -> None:
        for array in self.lists:
            array.flags.writeable = False

    @property
    def lists(self) -> ListArrays:
        """The four arrays that hold the lists."""
        return ListArrays(self.starts, self.partners, self.ranks, self.mirror)

    @property
    def women_count(self) -> int:
        """The number of women, which is 0 on a circle."""
        return 0 if self.is_circle else len(self.people) - self.men_count

    @property
    def men(self) -> tuple[str, ...]:
        """The men's names from the top down. A circle has none."""
        return self.people[: self.men_count]

    @property
    def women(self) -> tuple[str, ...]:
        """The women's names from the top down. A circle has none."""
        return () if self.is_circle else self.people[self.men_count :]

    @property
    def pair_count(self) -> int:
        """The number of mutually acceptable pairs."""
        return len(self.partners) // 2

    @cached_property
    def has_ties(self) -> bool:
        """Whether someone ranks two people equally."""
        # No rank is skipped, so only a strict list of length k has ranks that sum to k(k-1)/2.
        lengths = np.diff(self.starts)
        return bool(self.ranks.sum(dtype=np.int64) != (lengths * (lengths - 1) // 2).sum())

    @cached_property
    def seating(self) -> tuple[int, ...]:
        """The people in order round a circle. Two lines are a circle with the women reversed."""
        everyone = tuple(range(len(self.people)))
        if self.is_circle:
            return everyone
        return everyone[: self.men_count] + everyone[self.men_count :][::-1]

    @property
    def seats(self) -> tuple[int, ...]:
        """Each person's place in `seating`. Reversing the women is its own inverse."""
        return self.seating

    def entries(self, person: int) -> slice:
        """Where a person's list lies in the arrays."""
        return slice(int(self.starts[person]), int(self.starts[person + 1]))

    def rank(self, person: int, other: int) -> int | None:
        """Where `person` ranks `other`, or None if they are not acceptable to each other."""
        entries = self.entries(person)
        entry = entries.start + int(self.partners[entries].searchsorted(np.int32(other)))
        if entry < entries.stop and self.partners[entry] == other:
            return int(self.ranks[entry])
        return None

    def preferences(self, person: int) -> list[list[int]]:
        """A person's list, best first, as groups of tied people."""
        entries = self.entries(person)
        ranks = self.ranks[entries].tolist()
        groups: list[list[int]] = [[] for _ in range(max(ranks, default=-1) + 1)]
        for partner, rank in zip(self.partners[entries].tolist(), ranks, strict=True):
            groups[rank].append(partner)
        return groups

    def pairs(self) -> list[Pair]:
        """Every acceptable pair, in order."""
        owners = np.repeat(np.arange(len(self.people)), np.diff(self.starts))
        forward = owners < self.partners
        return list(zip(owners[forward].tolist(), self.partners[forward].tolist(), strict=True))

    def named(self, pairs: Iterable[Pair]) -> NamedMatching:
        """Pairs of numbers as pairs of names."""
        return tuple((self.people[one], self.people[other]) for one, other in pairs)

    def numbered(self, pairs: NamedMatching) -> NumberedMatching:
        """The inverse of `named`. A man and a woman may share a name, so the man comes first."""
        first = {name: k for k, name in enumerate(self.people if self.is_circle else self.men)}
        second = {name: k for k, name in enumerate(self.people) if k >= self.men_count}
        return as_matching((first[one], second[other]) for one, other in pairs)

    def to_dict(self) -> dict[str, Any]:
        """The instance as JSON data. A nested list is a tie."""
        names = self.people

        def lists(people: range) -> dict[str, list[str | list[str]]]:
            return {
                names[person]: [
                    names[group[0]] if len(group) == 1 else [names[tied] for tied in group]
                    for group in self.preferences(person)
                ]
                for person in people
            }

        if self.is_circle:
            return {"people": lists(range(len(names)))}
        men, women = range(self.men_count), range(self.men_count, len(names))
        return {"men": lists(men), "women": lists(women)}

    def _identity(self) -> tuple[object, ...]:
        arrays = (self.starts, self.partners, self.ranks)
        return self.people, self.men_count, self.is_circle, *(a.tobytes() for a in arrays)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        if self.pair_count <= 50 and len(self.people) <= 50:
            return f"load({self.to_dict()})"
        return f"<Instance of {len(self.people)} people and {self.pair_count} pairs>"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))  # So what Hypothesis prints of a failure can be pasted back.

    def _blocks(self) -> Iterator[Block]:
        where = (
            f"on a circle (people: {len(self.people):,}"
            if self.is_circle
            else f"on two lines (men: {self.men_count:,}, women: {self.women_count:,}"
        )
        yield f"an instance {where}, acceptable pairs: {self.pair_count:,})"
        if len(self.people) <= _MOST_PEOPLE_LISTED:
            yield from list_lines(self)


def list_lines(instance: Instance) -> Iterator[str]:
    """In the paper's notation, so that they can be pasted into a file."""
    if instance.is_circle:
        yield "people:"
    for side in instance.to_dict().values():
        for name, entries in side.items():
            shown = (
                entry if isinstance(entry, str) else f"({' '.join(entry)})" for entry in entries
            )
            yield f"{name}: {', '.join(shown)}".rstrip()
