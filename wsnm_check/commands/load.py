"""From the objects that users hold to an `Instance`, and back to a graph."""

from typing import TYPE_CHECKING, Any, Literal, Unpack

from wsnm_check.formats import ReadingOptions, Source, python_objects, read_instance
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
    sides: Literal["one", "two"] | None = None,
    lists: Literal["best-first", "worst-first"] | None = None,
    numbers: Literal["ids", "ranks", "scores"] | None = None,
) -> Instance:
    """Read an instance once. Every function that takes an instance takes these arguments too.

    Args:
        source: The path of a file, or "-" for standard input; a dict with "men" and "women", or
            with "people" for a circle, in which each name has its list, best first, and a nested
            list is a tie; a NetworkX graph with a `rank` on each edge; or a pair, the men first,
            of paths, dicts, lists of lists of ids, NumPy arrays or pandas frames. One of those
            alone holds everyone.
        format: The format, such as "json", "yaml", "paper", "csv" or "algmatch". It is detected,
            and an error names the value to give if a file can be read in more than one way.
        women: The second side, where `source` holds only the men.
        order: "file" keeps people in the order given. Otherwise those with numbered names, such
            as m1 and m2, stand by number.
        encoding: The encoding of a text file, if it is not detected rightly.
        sides: Whether lists under no heading are "one" group on a circle, or "two" sides.
        lists: Which way the lists run. Either value overrules what the file says in words.
        numbers: What the numbers in a matrix or a table of pairs are. The lowest of "ranks" is
            best, and the highest of "scores". Equal numbers tie, and a blank is unacceptable.

    Returns:
        The instance. Its `notes` say what was assumed, moved or skipped in reading it.

    Raises:
        InputError: If there is no consistent reading, or several. It names file, line and cause.

    >>> load({"men": {"m1": ["w1"]}, "women": {"w1": []}}).notes
    ('dropped 1 one-sided entry: a pair is acceptable only if each lists the other',)
    """
    return read_instance(
        source,
        format=format,
        women=women,
        order=order,
        encoding=encoding,
        sides=sides,
        lists=lists,
        numbers=numbers,
    ).instance


def to_networkx(instance: Source, **reading: Unpack[ReadingOptions]) -> "nx.DiGraph[Any]":
    """Make a NetworkX graph, which `load` reads back.

    Args:
        instance: Whatever `load` takes.
        **reading: The options of `load`.

    Returns:
        A directed graph with an edge from each person to each entry of their list, whose `rank`
        is 1 at best. A node has a `name`, a `position` from 1 and, on two lines, `bipartite`: 0
        for a man and 1 for a woman. Nodes are names, or pairs (bipartite, name) if a man and a
        woman share a name.

    Raises:
        InputError: If the instance cannot be read.

    >>> to_networkx({"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}).edges["m1", "w1"]
    {'rank': 1}
    """
    return python_objects.to_networkx(load(instance, **reading))
