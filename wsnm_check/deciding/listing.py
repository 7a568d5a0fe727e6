"""All the WSNMs of one instance: their number, and their list."""

from collections.abc import Iterator
from types import MappingProxyType

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding import circle
from wsnm_check.deciding.comparing import verified
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.results.matchings import Count
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided


def count_wsnms(
    instance: Instance, by_size: bool, stability: Stability, deadline: Deadline
) -> Count:
    if instance.is_circle:
        return circle.count_wsnms(instance, by_size, stability, deadline)
    try:
        dag = PathDag(instance, stability, deadline)
        sizes = dag.count_by_size() if by_size else None
        total = dag.count() if sizes is None else sum(sizes.values())
    except Undecided as why:
        return Count(verdict="unknown", stability=stability, reason=str(why))
    return Count(
        verdict="found" if total else "none",
        stability=stability,
        count=total,
        by_size=None if sizes is None else MappingProxyType(sizes),
        checked_by=("direct",),
    )


def wsnms(
    instance: Instance, stability: Stability, deadline: Deadline
) -> Iterator[NumberedMatching]:
    """Lazily, in lexicographic order. The direct checker passes each."""
    if instance.is_circle:
        return circle.wsnms(instance, stability, deadline)
    found = PathDag(instance, stability, deadline).matchings()
    return (verified(instance, matching, "wsnm", stability, "the path DAG") for matching in found)
