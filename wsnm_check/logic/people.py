"""Words about people that need no subject: each speaks of the instance that the claim was given."""

from wsnm_check.logic.formula import Formula
from wsnm_check.logic.words import Lists, expect_people
from wsnm_check.logic.world import Person


def rank(person: Person, other: Person) -> float:
    """The place of `other` in `person`'s true list, from 1, or infinity if `other` is not in it.

    People who are tied share a place. `problem.rank` is the same for a derived problem's lists.

    >>> def proposes_to_his_first_choice(step):
    ...     return rank(step.man, step.woman) == 1
    """
    return _lists(person).rank(person, other)


def is_man(person: Person) -> Formula:
    """The formula that `person` is a man. It is for a `circle_claim` that is `two_sided`.

    >>> from wsnm_check.language import exists
    >>> def has_a_man(circle):
    ...     return exists(circle.people, is_man)
    """
    return _lists(person).is_man(person)


def next_to(one: Person, other: Person) -> Formula:
    """The formula that `one` and `other` are different people in neighbouring seats of a circle.

    >>> from wsnm_check.language import forall
    >>> def joins_neighbours(matching):
    ...     return forall(matching.edges, next_to)
    """
    return _lists(one).next_to(one, other)


def between(one: Person, middle: Person, other: Person) -> Formula:
    """The formula that, going round a circle in seat order from `one`, `middle` is before `other`.

    It is false unless they are three different people.

    >>> from wsnm_check.language import exists
    >>> def is_the_next(circle, one, other):
    ...     return (one != other) & ~exists(circle.people, lambda p: between(one, p, other))
    """
    return _lists(one).between(one, middle, other)


def _lists(person: Person) -> Lists:
    return Lists(expect_people(person)[0].world)
