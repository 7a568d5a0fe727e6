"""Instances as NetworkX graphs with ranks on their edges."""

from collections.abc import Hashable, Mapping
from itertools import groupby
from math import isnan
from numbers import Real
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.reading import Reading, excerpt
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(instance: Instance) -> "nx.DiGraph[Any]":
    """A directed graph that `read_graph` reads back."""
    import networkx as nx

    graph: nx.DiGraph[Any] = nx.DiGraph(circle=instance.is_circle)
    shared = len(set(instance.people)) < len(instance.people)
    sides = [instance.people] if instance.is_circle else [instance.men, instance.women]
    for side, names in enumerate(sides):
        marks = {} if instance.is_circle else {"bipartite": side}
        for position, name in enumerate(names, 1):
            graph.add_node((side, name) if shared else name, name=name, position=position, **marks)
    nodes = list(graph)
    for person, node in enumerate(nodes):
        for rank, group in enumerate(instance.preferences(person), 1):
            graph.add_edges_from(((node, nodes[other]) for other in group), rank=rank)
    return graph


def read_graph(graph: "nx.Graph[Any]", keep_order: bool) -> Reading:
    if graph.is_multigraph():
        raise InputError("a multigraph may rank a pair twice; give a Graph or a DiGraph")
    side_of = _attribute(graph, "bipartite")
    for node, side in side_of.items():
        if side not in (0, 1):
            raise InputError(f"'bipartite' must be 0 or 1, but is {side!r} for {excerpt(node)}")
    nodes = list(graph)
    if positions := _attribute(graph, "position"):
        nodes.sort(key=lambda node: _number(positions[node], f"the position of {excerpt(node)}"))
        if len({(side_of.get(node), positions[node]) for node in nodes}) < len(nodes):
            raise InputError("two people on one side have the same 'position'")

    names = {node: data["name"] for node, data in graph.nodes(data=True) if "name" in data}
    circle = not side_of and (bool(nodes) or graph.graph.get("circle", False))
    sides: list[list[Row]] = [[]] if circle else [[], []]
    for node in nodes:
        ranked = []
        for other, edge in graph.adj[node].items():
            if not circle and side_of[other] == side_of[node]:
                raise InputError(f"{excerpt(node)} and {excerpt(other)} are on the same side")
            ranked.append((_rank(node, other, edge), names.get(other, other)))
        ranked.sort(key=itemgetter(0))
        ties = [[name for _, name in tie] for _, tie in groupby(ranked, itemgetter(0))]
        sides[int(side_of.get(node, 0))].append(Row(names.get(node, node), ties))
    reading = from_rows("networkx", sides, keep_order or bool(positions))
    assumed = circle and not graph.graph.get("circle")
    return reading.noting(["no node has 'bipartite', so all sit on a circle"] if assumed else [])


def _attribute(graph: "nx.Graph[Any]", key: str) -> dict[Hashable, Any]:
    """An attribute that every node has, or that none has."""
    values = {node: data[key] for node, data in graph.nodes(data=True) if key in data}
    if values and len(values) < len(graph):
        lacking = next(node for node in graph if node not in values)
        raise InputError(f"some nodes have {key!r}, but {excerpt(lacking)} has not")
    return values


def _rank(node: Hashable, other: Hashable, edge: Mapping[str, Any]) -> float:
    """An undirected edge holds a rank for each of its ends, or one for both."""
    rank = edge.get("rank")
    rank = rank.get(node) if isinstance(rank, Mapping) else rank
    return rank if type(rank) is int else _number(rank, f"the 'rank' from {node!r} to {other!r}")


def _number(value: object, what: str) -> float:
    if not isinstance(value, Real) or isnan(value):
        raise InputError(f"{what} must be a number, not {excerpt(value)}")
    return float(value)
