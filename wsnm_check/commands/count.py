"""All the WSNMs of an instance: their number, their list, and the DAG whose paths they are."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Unpack

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.instances.listing import count_wsnms, wsnms
from wsnm_check.model import STABILITIES, NamedMatching, Pair, Stability
from wsnm_check.output.matching_results import Count
from wsnm_check.output.results import noting
from wsnm_check.runtime.errors import Deadline, InputError, at_least, one_of
from wsnm_check.runtime.progress import progress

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

    Args:
        instance: An `Instance`, or anything that `load` reads.
        by_size: Count the WSNMs of each size too.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        timeout: The seconds after which to give up.
        reading: The options of `load`.

    Returns:
        A `Count` whose verdict is "found", "none" or "unknown". On two lines the reference engine
        confirms it, and `notes` say if that was only modulo a prime, or was not possible.

    Raises:
        InputError: The input is bad.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> count({"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}).count
    2
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    instance = read_instance(instance, **reading).instance
    with progress("Counting"):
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

    Args:
        instance: An `Instance`, or anything that `load` reads.
        limit: Stop after this many.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        timeout: The seconds after which to give up.
        reading: The options of `load`.

    Returns:
        An iterator of matchings, each a tuple of pairs of names.

    Raises:
        InputError: The input is bad.
        Undecided: Time ran out. The iterator raises it, so a short list is never taken for the
            whole.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> lists = {"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}
    >>> list(enumerate(lists))
    [(('m1', 'w2'),), (('m2', 'w1'),)]
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    limit = None if limit is None else at_least(limit, 1, "the limit")
    instance = read_instance(instance, **reading).instance
    return map(instance.named, islice(wsnms(instance, stability, deadline), limit))


def path_dag(
    instance: Source, *, stability: Stability = "weak", **reading: Unpack[ReadingOptions]
) -> "nx.DiGraph[tuple[str, str] | str]":
    """The DAG whose paths from "source" to "sink" are the WSNMs of an instance on two lines.

    Args:
        instance: An `Instance` on two lines, or anything that `load` reads as one.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        reading: The options of `load`.

    Returns:
        A NetworkX `DiGraph`. Its other nodes are the (man, woman) pairs that lie in some WSNM.

    Raises:
        InputError: The input is bad, or is a circle.

    >>> lists = {"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}
    >>> sorted(path_dag(lists)["source"])
    [('m1', 'w2'), ('m2', 'w1')]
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
