"""All the WSNMs of an instance: their number, their list, and the DAG whose paths they are."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from types import MappingProxyType
from typing import TYPE_CHECKING

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding.listing import wsnms
from wsnm_check.formats import Source, read_instance
from wsnm_check.model import STABILITIES, NamedMatching, Pair, Stability
from wsnm_check.results.matchings import Count
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided, at_least, one_of

if TYPE_CHECKING:
    import networkx as nx


def count(
    instance: Source,
    *,
    by_size: bool = False,
    stability: Stability = "weak",
    timeout: float | None = None,
) -> Count:
    """Count the WSNMs exactly. On two lines that does not list them.

    >>> count({"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}).count
    2
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    instance = read_instance(instance).instance
    try:
        if instance.is_circle:
            sizes = dict(sorted(Counter(map(len, wsnms(instance, stability, deadline))).items()))
            total = sum(sizes.values())
        elif by_size:
            sizes = PathDag(instance, stability, deadline).count_by_size()
            total = sum(sizes.values())
        else:
            total = PathDag(instance, stability, deadline).count()
    except Undecided as why:
        return Count(verdict="unknown", stability=stability, reason=str(why))
    return Count(
        verdict="found" if total else "none",
        stability=stability,
        count=total,
        by_size=MappingProxyType(sizes) if by_size else None,
        checked_by=("direct",),
    )


def enumerate(
    instance: Source,
    *,
    limit: int | None = None,
    stability: Stability = "weak",
    timeout: float | None = None,
) -> Iterator[NamedMatching]:
    """The WSNMs, lazily, in lexicographic order of positions. The checker passes each one.

    When `timeout` runs out the iterator raises `Undecided`, so a short list is never taken for
    the whole.
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    limit = None if limit is None else at_least(limit, 1, "the limit")
    instance = read_instance(instance).instance
    return map(instance.named, islice(wsnms(instance, stability, deadline), limit))


def path_dag(
    instance: Source, *, stability: Stability = "weak"
) -> "nx.DiGraph[tuple[str, str] | str]":
    """The DAG whose paths from "source" to "sink" are the WSNMs of an instance on two lines.

    Its other nodes are the (man, woman) pairs that lie in some WSNM.
    """
    import networkx as nx

    instance = read_instance(instance).instance
    if instance.is_circle:
        raise InputError("the path DAG is for two lines, and this is a circle")

    def node(pair: Pair | None, end: str) -> tuple[str, str] | str:
        return end if pair is None else instance.named([pair])[0]

    graph: nx.DiGraph[tuple[str, str] | str] = nx.DiGraph()
    graph.add_nodes_from(["source", "sink"])
    arcs = PathDag(instance, one_of(stability, STABILITIES, "stability")).arcs()
    graph.add_edges_from((node(tail, "source"), node(head, "sink")) for tail, head in arcs)
    graph.remove_nodes_from(set(graph) - nx.ancestors(graph, "sink") - {"source", "sink"})
    return graph
