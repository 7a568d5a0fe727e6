"""Hypothesis strategies for instances, for use in your own test suite.

They draw the structure itself and no seed, so a failing instance shrinks towards few people, few
acceptable pairs, no ties and lists in position order.

>>> from hypothesis import find
>>> find(instances(), lambda instance: instance.pair_count > 0).to_dict()
{'men': {'m1': ['w1']}, 'women': {'w1': ['m1']}}
"""

from hypothesis import strategies as st

from wsnm_check.model import Instance, from_lists

__all__ = ["circles", "instances"]


@st.composite
def instances(
    draw: st.DrawFn,
    max_size: int = 6,
    *,
    min_size: int = 0,
    ties: bool = False,
    complete: bool = False,
) -> Instance:
    """A Hypothesis strategy for instances on two lines.

    Args:
        max_size: The most people on each side. The two sides are drawn independently.
        min_size: The fewest. Set it to `max_size` for equal sides.
        ties: Whether lists may have ties.
        complete: Whether everyone lists the whole of the other side.

    >>> from hypothesis import find
    >>> find(instances(3, min_size=3, complete=True), lambda _: True).pair_count
    9
    """
    men, women = draw(st.integers(min_size, max_size)), draw(st.integers(min_size, max_size))
    return from_lists(_lists(draw, [False] * men + [True] * women, ties, complete), men)


@st.composite
def circles(
    draw: st.DrawFn,
    max_size: int = 8,
    *,
    min_size: int = 0,
    ties: bool = False,
    complete: bool = False,
    two_sided: bool = False,
) -> Instance:
    """A Hypothesis strategy for instances on a circle.

    Args:
        max_size: The most people.
        min_size: The fewest.
        ties: Whether lists may have ties.
        complete: Whether everyone lists all whom they may.
        two_sided: Whether they are men and women, seated in any order, who list only each other.

    >>> from hypothesis import find
    >>> find(circles(min_size=3), lambda _: True).people
    ('p1', 'p2', 'p3')
    """
    size = draw(st.integers(min_size, max_size))
    sides = [int(draw(st.booleans())) if two_sided else person for person in range(size)]
    return from_lists(_lists(draw, sides, ties, complete), None)


def _lists(
    draw: st.DrawFn, sides: list[bool] | list[int], ties: bool, complete: bool
) -> list[list[list[int]]]:
    """Mutual lists, in which people of one side never list each other."""
    # Uniform coin flips would make nearly every instance half full.
    odds = 0 if complete else draw(st.sampled_from([1, 3, 9]))
    acceptable: list[list[int]] = [[] for _ in sides]
    for one, side in enumerate(sides):
        for other in range(one):
            if sides[other] != side and (complete or draw(st.integers(0, odds))):
                acceptable[one].append(other)
                acceptable[other].append(one)

    lists = []
    for others in acceptable:
        groups: list[list[int]] = []
        for other in draw(st.permutations(others)):
            if ties and groups and draw(st.booleans()):
                groups[-1].append(other)
            else:
                groups.append([other])
        lists.append(groups)
    return lists
