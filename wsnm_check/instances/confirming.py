"""Asking the reference engine whether it agrees with the direct engine, on two lines."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from wsnm_check.instances.comparing import check_against_theorem_1, dispute
from wsnm_check.instances.goals import Query
from wsnm_check.runtime.progress import progress
from wsnm_check.trusted import reference, reference_tables

_ALONE = "{} rests on the direct engine alone: the reference engine"
_PRIME = "the prime 2^52 - 47"


class Confirmation(NamedTuple):
    engines: tuple[str, ...]  # The reference engine, if it ran and agreed.
    notes: tuple[str, ...] = ()  # Why it did not run, or how far its agreement goes.


def of_search(query: Query, size: int | None, what: str = "This answer") -> Confirmation:
    """Confirm that the optimum has this size, or for None that there is no such WSNM."""
    instance, conditions = query.instance, query.conditions

    def objection() -> str | None:
        best = reference.best_size(
            instance,
            query.stability,
            query.deadline,
            conditions,
            largest=query.wants_largest,
            at_least=size if size and query.wants_largest else 0,
        )
        ours, theirs = ("no WSNM" if one is None else f"size {one}" for one in (size, best))
        return None if best == size else f"the path DAG gives {ours}, the reference engine {theirs}"

    if size is None:
        check_against_theorem_1(query)
    return _asked(query, objection, what)


def of_count(query: Query, total: int, by_size: Mapping[int, int] | None = None) -> Confirmation:
    """Confirm the number of WSNMs, or their numbers by size through a checksum."""
    weight, expected = 1, total
    if by_size:
        weight = reference.BASE
        expected = sum(count * weight ** (size + 1) for size, count in by_size.items())

    def objection() -> str | None:
        found = reference.weighted_count(
            query.instance, query.stability, query.deadline, weight=weight
        )
        if found == reference.folded(expected):
            return None
        return "the path DAG and the reference engine count differently" + " by size" * bool(
            by_size
        )

    if not total:
        check_against_theorem_1(query)
    confirmation = _asked(query, objection, "This count")
    if confirmation.engines and by_size:
        extent = f"a checksum of these counts: the sum of count × {weight}^size, modulo {_PRIME}"
    elif confirmation.engines and total >= reference.PRIME:
        extent = f"this count modulo {_PRIME}"
    else:
        return confirmation
    return confirmation._replace(notes=(f"The reference engine confirmed {extent}.",))


def alone_on_a_circle(what: str) -> str:
    return f"{_ALONE.format(what)} is for two lines."


def _asked(query: Query, objection: Callable[[], str | None], what: str) -> Confirmation:
    alone = _ALONE.format(what)
    if not reference_tables.fits(query.instance):
        limit = f"men × women is above its limit of {reference_tables.MOST_CELLS:,}"
        return Confirmation((), (f"{alone} was not run, since {limit}.",))
    try:
        with progress("confirming with the reference engine"):
            found = objection()
    except reference.TooManyLooks as why:
        return Confirmation((), (f"{alone} {why}.",))
    if found is not None:
        raise dispute(query, found)
    return Confirmation(("reference",))
