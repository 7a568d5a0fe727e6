"""Making a counterexample smaller, one person or one pair at a time."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from wsnm_check.model import Instance, Pair, from_lists
from wsnm_check.output.claim_results import Counterexample
from wsnm_check.runtime.errors import Undecided


def shrink(
    found: Counterexample, test: Callable[[Instance], Counterexample | None]
) -> Counterexample:
    """Go on until no person and no pair can be left out, or until time runs out."""
    with suppress(Undecided):
        while True:
            while smaller := next(filter(None, map(test, _less_a_person(found.instance))), None):
                found = smaller
            before = found
            for pair in before.instance.pairs():
                found = test(_less_a_pair(found.instance, pair)) or found
            if found is before:
                break
    return found


def _less_a_person(instance: Instance) -> Iterator[Instance]:
    people = range(len(instance.people))
    lists = [instance.preferences(person) for person in people]
    men = None if instance.is_circle else instance.men_count
    for gone in people:
        renumbered = [
            [[other - (other > gone) for other in group if other != gone] for group in groups]
            for groups in lists[:gone] + lists[gone + 1 :]
        ]
        yield from_lists(renumbered, men and men - (gone < men))


def _less_a_pair(instance: Instance, pair: Pair) -> Instance:
    trimmed = [
        [[listed for listed in group if {person, listed} != set(pair)] for group in groups]
        for person, groups in enumerate(map(instance.preferences, range(len(instance.people))))
    ]
    return from_lists(trimmed, None if instance.is_circle else instance.men_count)
