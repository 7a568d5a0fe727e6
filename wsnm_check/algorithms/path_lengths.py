"""The longest or the shortest path from the source to every node of the path DAG."""

import numpy as np

from wsnm_check.algorithms.staircase import SOURCE
from wsnm_check.algorithms.sweep import ArcBatch
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop


class BestPaths:
    """Give `extend` each batch of a sweep in turn."""

    def __init__(self, sink: int, work: int, *, longest: bool) -> None:
        self.lengths = np.zeros(sink + 1, np.int32)  # In arcs, so 0 for a node that is not reached.
        self._previous = np.empty(sink + 1, np.int32)
        self._relax, self._sign = compiled_if_large(_relax, work), 1 if longest else -1

    def extend(self, batch: ArcBatch) -> None:
        self._relax(batch, self.lengths, self._previous, self._sign)

    def to_sink(self) -> list[int] | None:
        """The nodes between the source and the sink, or None if no path joins them."""
        if not self.lengths[-1]:
            return None
        path, node = [], len(self.lengths) - 1
        while (node := int(self._previous[node])) != SOURCE:
            path.append(node)
        return path[::-1]


@hot_loop
def _relax(batch: ArcBatch, lengths: Ints, previous: Ints, sign: int) -> None:
    tails, starts, heads = batch
    for k, tail in enumerate(tails):
        offer = 1 + (0 if tail == SOURCE else lengths[tail])
        for head in heads[starts[k] : starts[k + 1]]:
            if lengths[head] == 0 or sign * (offer - lengths[head]) > 0:
                lengths[head], previous[head] = offer, tail
