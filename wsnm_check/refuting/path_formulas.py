"""The path DAG of a world whose lists are unknown, as formulas.

A node is a pair, or the source above both lines, or the sink below them. An arc joins two nodes if
the box between them holds no blocking pair. The WSNMs are the paths from the source to the sink.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import product

from wsnm_check.logic.formula import FALSE, TRUE, Formula, all_of, any_of
from wsnm_check.logic.world import Person
from wsnm_check.model import Pair, as_matching
from wsnm_check.refuting.finite_world import Config, FiniteState, FiniteWorld

Node = tuple[int, int]  # Places on the two lines, from 0 at the top.
_SOURCE = (-1, -1)


class PathFormulas:
    """`rows` are those who propose and `columns` the others, each from the top down."""

    def __init__(
        self, world: FiniteWorld, untied: bool, rows: Sequence[Person], columns: Sequence[Person]
    ) -> None:
        self._world, self._untied, self._rows, self._columns = world, untied, rows, columns
        self._named, self._sink = world.root.named, (len(rows), len(columns))
        self._does_not_block = cache(self._does_not_block_beside)
        places = product(range(len(rows)), range(len(columns)))
        pairs = [node for node in places if self._is_acceptable(node) is not FALSE]
        # Every arc leads to a later node.
        self._arcs = {
            tail: {
                head: self._arc(tail, head)
                for head in [*pairs, self._sink]
                if tail[0] < head[0] and tail[1] < head[1]
            }
            for tail in [_SOURCE, *pairs]
        }

    @property
    def has_a_path(self) -> Formula:
        return self._reaches_the_sink[_SOURCE]

    @cached_property
    def sizes(self) -> dict[int, Formula]:
        """For each number of edges, the formula that some WSNM has so many."""
        # From each node to the sink, by the number of pairs in between. The sink is no pair.
        onward = {self._sink: {-1: TRUE}}
        for tail in reversed(self._arcs):
            ways = defaultdict(list)
            for head, arc in self._arcs[tail].items():
                for size, goes_on in onward[head].items():
                    ways[size + 1].append(arc & goes_on)
            onward[tail] = {size: self._named(any_of(ways[size])) for size in ways}
        return onward[_SOURCE]

    @cached_property
    def best_path(self) -> dict[Pair, Formula]:
        """When each pair is in the WSNM that is best for the top row, then the next, and so on.

        The lists must be strict.
        """
        entered, taken = defaultdict(list, {_SOURCE: [TRUE]}), {}
        for tail, arcs in self._arcs.items():
            is_looking = taken[tail] = self._named(any_of(entered[tail]))
            for row in range(tail[0] + 1, len(self._rows)):
                options = {
                    head: self._named(arc & self._reaches_the_sink[head])
                    for head, arc in arcs.items()
                    if head[0] == row
                }
                for head, is_open in options.items():
                    is_beaten = any_of(options[k] & self._is_better(k, head) for k in options)
                    entered[head].append(is_looking & is_open & ~is_beaten)
                is_looking = self._named(is_looking & ~any_of(options.values()))
        return {self._pair(node): taken[node] for node in taken if node != _SOURCE}

    @cached_property
    def _reaches_the_sink(self) -> dict[Node, Formula]:
        reaches = {self._sink: TRUE}
        for tail in reversed(self._arcs):
            ways = (arc & reaches[head] for head, arc in self._arcs[tail].items())
            reaches[tail] = self._named(any_of(ways))
        return reaches

    def _arc(self, tail: Node, head: Node) -> Formula:
        """The box includes its borders, on which people have the partners of `tail` and `head`."""
        ends = [node for node in (tail, head) if node not in (_SOURCE, self._sink)]
        rows = range(max(tail[0], 0), min(head[0] + 1, len(self._rows)))
        columns = range(max(tail[1], 0), min(head[1] + 1, len(self._columns)))
        is_clear = all_of(
            self._does_not_block((r, c), tuple(end for end in ends if r == end[0] or c == end[1]))
            for r, c in product(rows, columns)
        )
        return self._named(all_of(map(self._is_acceptable, ends)) & is_clear)

    def _does_not_block_beside(self, node: Node, edges: tuple[Node, ...]) -> Formula:
        state = FiniteState(self._world, Config(tuple(map(self._pair, edges))), self._untied)
        return self._named(~state.blocks(self._rows[node[0]], self._columns[node[1]]))

    def _is_acceptable(self, node: Node) -> Formula:
        man, woman = (self._world.persons[k] for k in self._pair(node))
        return self._world.acceptable(man, woman)

    def _is_better(self, one: Node, other: Node) -> Formula:
        chooser, columns = self._rows[one[0]], self._columns
        return self._world.prefers(chooser, columns[one[1]], columns[other[1]], self._untied)

    def _pair(self, node: Node) -> Pair:
        return as_matching([(int(self._rows[node[0]].key), int(self._columns[node[1]].key))])[0]
