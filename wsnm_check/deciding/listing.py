"""All the WSNMs of one instance: their number, and their list."""

from collections.abc import Iterator

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding import circle, confirming
from wsnm_check.deciding.comparing import verified
from wsnm_check.deciding.goals import Query
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.results.base import FrozenDict
from wsnm_check.results.matchings import Count
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided


def count_wsnms(
    instance: Instance, by_size: bool, stability: Stability, deadline: Deadline
) -> Count:
    query = Query(instance, "wsnm", stability, deadline)
    engines: tuple[str, ...] = ()
    notes: tuple[str, ...]
    try:
        if instance.is_circle:
            total, sizes = circle.count(query, by_size)
            notes = (confirming.alone_on_a_circle("This count"),)
        else:
            dag = PathDag(instance, stability, deadline)
            sizes = dag.count_by_size() if by_size else None
            total = dag.count() if sizes is None else sum(sizes.values())
            engines, notes = confirming.of_count(query, total, sizes)
    except Undecided as why:
        return Count(verdict="unknown", stability=stability, reason=str(why))
    return Count(
        verdict="found" if total else "none",
        stability=stability,
        count=total,
        by_size=None if sizes is None else FrozenDict(sizes),
        checked_by=("direct", *engines),
        notes=notes,
    )


def wsnms(
    instance: Instance, stability: Stability, deadline: Deadline
) -> Iterator[NumberedMatching]:
    """Lazily, in lexicographic order. The direct checker passes each."""
    if instance.is_circle:
        return circle.wsnms(instance, stability, deadline)
    return _listed_in_full(Query(instance, "wsnm", stability, deadline))


def _listed_in_full(query: Query) -> Iterator[NumberedMatching]:
    """The list ends only once the reference engine, within its budget, agrees on its length."""
    instance, stability, total = query.instance, query.stability, 0
    for matching in PathDag(instance, stability, query.deadline).matchings():
        total += 1
        yield verified(instance, matching, "wsnm", stability, "the path DAG")
    confirming.of_count(query, total)
