"""All the WSNMs of an instance: their number, their list, and the DAG whose paths they are."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Unpack

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding.listing import count_wsnms, wsnms
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.model import STABILITIES, NamedMatching, Pair, Stability
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Count
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, at_least, one_of

if TYPE_CHECKING:
    import networkx as nx


def count(
    instance: Source,
    *,
    by_size: bool = False,
    stability: Stability = "weak",
    timeout: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Count:
    """Count the WSNMs exactly. On two lines that does not list them.

    >>> count({"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}).count
    2
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    instance = read_instance(instance, **reading).instance
    return noting(count_wsnms(instance, by_size, stability, deadline), *instance.notes)


def enumerate(
    instance: Source,
    *,
    limit: int | None = None,
    stability: Stability = "weak",
    timeout: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Iterator[NamedMatching]:
    """The WSNMs, lazily, in lexicographic order of positions. The checker passes each one.

    When `timeout` runs out the iterator raises `Undecided`, so a short list is never taken for
    the whole.
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    limit = None if limit is None else at_least(limit, 1, "the limit")
    instance = read_instance(instance, **reading).instance
    return map(instance.named, islice(wsnms(instance, stability, deadline), limit))


def path_dag(
    instance: Source, *, stability: Stability = "weak", **reading: Unpack[ReadingOptions]
) -> "nx.DiGraph[tuple[str, str] | str]":
    """The DAG whose paths from "source" to "sink" are the WSNMs of an instance on two lines.

    Its other nodes are the (man, woman) pairs that lie in some WSNM.
    """
    import networkx as nx

    instance = read_instance(instance, **reading).instance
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
