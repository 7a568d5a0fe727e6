"""What the people already in a face demand of those who are still to join it."""

from typing import NamedTuple

import numpy as np

from wsnm_check.model import Instance, Stability
from wsnm_check.runtime.hot_loops import Ints, hot_loop

SINGLE = 1 << 30  # The rank of having nobody, and so the limit that allows anything.
# Limits are stored above a base that falls by this much with each enclosing edge. Those of an
# outer face then allow anything in an inner one, and nothing has to be reset on the way in.
LEVEL = 1 << 31


class Circle(NamedTuple):
    """A person's *options* are their entries for later people, and then `starts[person + 1]`,
    which stands for staying single."""

    starts: Ints
    partners: Ints
    ranks: Ints
    mirror: Ints
    later: Ints  # Per person: the first entry for a later person.
    if_preferred: Ints  # Per entry (p lists q): q's limit, if p prefers q to what p has.
    if_tied: Ints  # The same, if p is indifferent.


class Limits(NamedTuple):
    worst: Ints  # Per person.
    changed: Ints  # The trail, for undoing: whose limit fell,
    before: Ints  # and what it was.


def prepare(instance: Instance, stability: Stability) -> tuple[Circle, Limits]:
    starts, partners, ranks, mirror = instance.lists
    people = len(instance.people)
    owners = np.repeat(np.arange(people), np.diff(starts))
    later = starts[:-1] + np.bincount(owners[partners < owners], minlength=people)
    as_good, better = ranks[mirror], ranks[mirror] - 1
    rules = {
        "weak": (as_good, np.full_like(as_good, SINGLE)),
        "strong": (better, as_good),
        "super": (better, better),
    }[stability]
    trail = np.empty((2, len(partners) + 1), np.int64)
    return (
        Circle(starts, partners, ranks, mirror, later, *rules),
        Limits(np.full(people, SINGLE, np.int64), *trail),
    )


@hot_loop
def join_row(
    circle: Circle, limits: Limits, mark: int, person: int, option: int, end: int, base: int
) -> int:
    """Limit the seats after this option and before `end`.

    Like the loops below, it takes the length of the trail and returns the new one.
    """
    stop = circle.starts[person + 1]
    if option == stop:
        return _demand(circle, limits, mark, circle.later[person], stop, SINGLE, end, base)
    other = circle.partners[option]
    mark = _demand(circle, limits, mark, option + 1, stop, circle.ranks[option], end, base)
    held = circle.ranks[circle.mirror[option]]
    return _demand(
        circle, limits, mark, circle.later[other], circle.starts[other + 1], held, end, base
    )


@hot_loop
def open_face(circle: Circle, limits: Limits, mark: int, person: int, edge: int, base: int) -> int:
    """Limit the seats below this edge."""
    other, back = circle.partners[edge], circle.mirror[edge]
    mark = _demand(
        circle, limits, mark, circle.later[person], edge, circle.ranks[edge], other, base
    )
    return _demand(
        circle, limits, mark, back + 1, circle.later[other], circle.ranks[back], other, base
    )


@hot_loop
def undo(limits: Limits, since: int, mark: int) -> int:
    for step in range(mark - 1, since - 1, -1):
        limits.worst[limits.changed[step]] = limits.before[step]
    return since


@hot_loop
def _demand(
    circle: Circle, limits: Limits, mark: int, entry: int, stop: int, held: int, end: int, base: int
) -> int:
    """Limit those whom these entries list, for an owner whose partner has the rank `held`."""
    while entry < stop and circle.partners[entry] < end:
        other, rank = circle.partners[entry], circle.ranks[entry]
        preferred, tied = circle.if_preferred[entry], circle.if_tied[entry]
        limit = base + preferred if rank < held else base + tied if rank == held else SINGLE
        # The outcome is a coin toss, so always writing is quicker than branching.
        before = limits.worst[other]
        limits.changed[mark], limits.before[mark] = other, before
        limits.worst[other] = min(limit, before)
        mark += limit < before
        entry += 1
    return mark
