"""From the objects that users hold to an `Instance`, and back to a graph."""

from typing import TYPE_CHECKING, Any, Literal, Unpack

from wsnm_check.formats import ReadingOptions, Source, graphs, read_instance
from wsnm_check.formats.sources import SideSource
from wsnm_check.model import Instance

if TYPE_CHECKING:
    import networkx as nx


def load(
    source: Source,
    *,
    format: str | None = None,
    women: SideSource | None = None,
    order: Literal["file"] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a file, dicts, NumPy arrays or a NetworkX graph. See docs/formats.md.

    The other functions take those too. Call this to read only once, or to pass options.

    >>> load({"men": {"m1": ["w1"]}, "women": {"w1": []}}).dropped
    1
    """
    return read_instance(
        source, format=format, women=women, order=order, encoding=encoding
    ).instance


def to_networkx(instance: Source, **reading: Unpack[ReadingOptions]) -> "nx.DiGraph[Any]":
    """A directed graph with an edge from each person to each entry, whose `rank` is 1 at best.

    `load` reads it back. docs/formats.md describes the nodes.
    """
    return graphs.to_networkx(load(instance, **reading))
