"""Searching, counting and listing on a circle."""

from collections import Counter
from collections.abc import Iterator
from types import MappingProxyType

from wsnm_check.algorithms.backtracking import circle_matchings
from wsnm_check.deciding import engines
from wsnm_check.deciding.comparing import verified
from wsnm_check.deciding.engines import Knowledge
from wsnm_check.deciding.goals import Query, SearchEngine
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.results.matchings import Count
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided

LARGEST_CIRCLE = 32


def knowledge(query: Query, engine: SearchEngine) -> Iterator[Knowledge]:
    if engine == "direct":
        raise InputError("there is no direct engine for a circle; use --engine z3")
    return engines.by_z3(query)


def count_wsnms(
    instance: Instance, by_size: bool, stability: Stability, deadline: Deadline
) -> Count:
    try:
        sizes = dict(sorted(Counter(map(len, wsnms(instance, stability, deadline))).items()))
    except Undecided as why:
        return Count(verdict="unknown", stability=stability, reason=str(why))
    return Count(
        verdict="found" if sizes else "none",
        stability=stability,
        count=sum(sizes.values()),
        by_size=MappingProxyType(sizes) if by_size else None,
        checked_by=("direct",),
    )


def wsnms(
    instance: Instance, stability: Stability, deadline: Deadline
) -> Iterator[NumberedMatching]:
    if len(instance.people) > LARGEST_CIRCLE:
        raise InputError(
            f"on a circle, WSNMs are counted and listed for up to {LARGEST_CIRCLE} people, and "
            f"this one has {len(instance.people)}. `search` finds one in a larger circle"
        )
    found = circle_matchings(instance, stability, deadline)
    return (verified(instance, matching, "wsnm", stability, "backtracking") for matching in found)
