"""The WSNMs on two lines, as the source-to-sink paths of a DAG on the acceptable pairs.

A sweep takes O(pairs × (n1 + n2)) time and O(pairs) memory: the arcs are never stored.
"""

from collections.abc import Iterator

import numpy as np

from wsnm_check.algorithms.staircase import SOURCE, Staircase, prepare, successors
from wsnm_check.model import Instance, ListArrays, NumberedMatching, Pair, Stability
from wsnm_check.support.deadline import NEVER, Deadline
from wsnm_check.support.kernels import Ints, compiled_if_large, kernel

_UNREACHED = np.iinfo(np.int32).min
_WORK_BETWEEN_CHECKS = 1 << 24  # Compiled code hears neither the clock nor Ctrl-C.


class PathDag:
    def __init__(
        self, instance: Instance, stability: Stability = "weak", deadline: Deadline = NEVER
    ) -> None:
        self._instance, self._deadline = instance, deadline
        self._sink = instance.pair_count
        # In a sparse instance the staircases are long: most of the work is then walking them.
        self._work = max(4 * instance.pair_count, instance.pair_count * instance.women_count // 50)
        self._staircase = prepare(instance, stability, self._work)

    def extreme(self, *, longest: bool) -> NumberedMatching | None:
        """A largest or a smallest WSNM, or None if there is no WSNM."""
        score = np.full(self._sink + 1, _UNREACHED, np.int32)
        previous = np.empty(self._sink + 1, np.int32)
        relax, sign = compiled_if_large(_relax, self._work), 1 if longest else -1
        batch = _WORK_BETWEEN_CHECKS // (len(self._instance.people) + 1) + 1
        node = SOURCE
        while node < self._sink:
            self._deadline.check()
            node = relax(self._instance.lists, self._staircase, score, previous, sign, node, batch)
        if score[self._sink] == _UNREACHED:
            return None
        path = []
        while (node := int(previous[node])) != SOURCE:
            path.append(self._pair(node))
        return tuple(reversed(path))

    def count(self) -> int:
        return self._weighted_count(0)

    def count_by_size(self) -> dict[int, int]:
        # Weigh a path of k pairs 2^(k·width). No count needs more than `width` bits, so the
        # digits of the weighted sum, in that base, are the counts by size.
        width = self.count().bit_length()
        packed, counts, size = self._weighted_count(width), {}, 0
        while packed:
            if digit := packed & ((1 << width) - 1):
                counts[size] = digit
            packed, size = packed >> width, size + 1
        return counts

    def matchings(self) -> Iterator[NumberedMatching]:
        """Every WSNM, lazily and in lexicographic order."""
        # Some nodes never reach the sink. Each is explored once.
        dead: set[int] = set()
        path, branches, yielded = [SOURCE], [iter(self._successors(SOURCE))], 0
        yielded_before = [0]
        while path:
            node = next(branches[-1], None)
            if node is None:
                branches.pop()
                finished = path.pop()
                if yielded_before.pop() == yielded:
                    dead.add(finished)
            elif node == self._sink:
                yielded += 1
                yield tuple(map(self._pair, path[1:]))
            elif node not in dead:
                path.append(node)
                branches.append(iter(self._successors(node)))
                yielded_before.append(yielded)

    def arcs(self) -> Iterator[tuple[Pair | None, Pair | None]]:
        """The arcs that the source reaches. None is the source as a tail and the sink as a head."""
        reached = {SOURCE}
        for node in range(SOURCE, self._sink):
            for head in self._successors(node) if node in reached else ():
                reached.add(head)
                yield (
                    None if node == SOURCE else self._pair(node),
                    None if head == self._sink else self._pair(head),
                )

    def _weighted_count(self, shift: int) -> int:
        paths = {SOURCE: 1}  # Only the frontier is kept, since the numbers are long.
        for node in range(SOURCE, self._sink):
            if node in paths:
                weight = paths.pop(node) << (0 if node == SOURCE else shift)
                for head in self._successors(node):
                    paths[head] = paths.get(head, 0) + weight
        return paths.get(self._sink, 0)

    def _successors(self, node: int) -> list[int]:
        self._deadline.check()
        count = compiled_if_large(successors, self._work)(
            self._instance.lists, self._staircase, node
        )
        return sorted(self._staircase.found[:count].tolist())

    def _pair(self, node: int) -> Pair:
        partners = self._instance.partners
        return int(partners[self._instance.mirror[node]]), int(partners[node])


@kernel
def _relax(
    lists: ListArrays,
    staircase: Staircase,
    score: Ints,
    previous: Ints,
    sign: int,
    node: int,
    most: int,
) -> int:
    """Relax the arcs out of up to `most` reached nodes from `node` on. Return where to go on."""
    while node < len(score) - 1 and most:
        if node == SOURCE or score[node] != _UNREACHED:
            most -= 1
            offer = sign + (0 if node == SOURCE else score[node])
            for found in range(successors(lists, staircase, node)):
                head = staircase.found[found]
                if offer > score[head]:
                    score[head], previous[head] = offer, node
        node += 1
    return node
