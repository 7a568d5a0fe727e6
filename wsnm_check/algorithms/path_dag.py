"""The WSNMs on two lines, as the source-to-sink paths of a DAG on the acceptable pairs.

The arcs are found as they are needed, so the memory is linear in the pairs. A sweep takes
O(pairs × (n1 + n2)) time at worst, and nearly linear time on random or banded lists.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext

import numpy as np
from numpy.typing import NDArray

from wsnm_check.algorithms.path_counts import PathCounter, count_by_length
from wsnm_check.algorithms.staircase import SOURCE, prepare, successors, sweep_work
from wsnm_check.algorithms.sweep import ArcBatch, BestPaths, adjacency, sweep
from wsnm_check.model import Instance, NumberedMatching, Pair, Stability
from wsnm_check.runtime.errors import NEVER, Deadline
from wsnm_check.runtime.hot_loops import compiled_if_large
from wsnm_check.runtime.progress import Activity, progress

_REPORT_FROM_PAIRS = 1000  # Claims and surveys ask about thousands of smaller instances.


class PathDag:
    """Every method raises `Undecided` once the deadline has passed."""

    def __init__(
        self, instance: Instance, stability: Stability = "weak", deadline: Deadline = NEVER
    ) -> None:
        self._instance, self._deadline = instance, deadline
        self._sink, self._work = instance.pair_count, sweep_work(instance)
        self._staircase = prepare(instance, stability)
        self._heads = np.empty(len(instance.people) + 1, np.int32)

    def extreme(
        self, *, longest: bool, banned: NDArray[np.bool_] | None = None
    ) -> NumberedMatching | None:
        """A largest or a smallest WSNM, or None if there is no WSNM.

        `banned` has a flag for each of `instance.pairs()`. A banned pair is never an edge of the
        answer, but it blocks like any other.
        """
        best = BestPaths(self._sink, self._work, longest=longest)
        activity = f"Finding a {'largest' if longest else 'smallest'} WSNM"
        self._feed(best, self._sweep(banned), activity)
        path = best.to_sink()
        return None if path is None else tuple(map(self._pair, path))

    def count(self) -> int:
        """The number of WSNMs."""
        counter = PathCounter(self._sink)
        self._feed(counter, self._sweep(), "Counting WSNMs")
        return counter.total

    def count_by_size(self) -> dict[int, int]:
        """The number of WSNMs of each size that occurs, the smallest first."""
        with self._progress("Counting WSNMs by size") as report:

            def on_the_way(done: int, passes: int) -> None:
                self._deadline.check()
                report(detail=f"pass {done + 1} of {passes}")

            counts = count_by_length(self._sweep, self._sink, self._work, on_the_way)
        return {arcs - 1: count for arcs, count in counts.items()}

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
        for batch in self._sweep():
            for tail, heads in adjacency(batch):
                start = None if tail == SOURCE else self._pair(tail)
                for head in sorted(heads):
                    yield start, None if head == self._sink else self._pair(head)

    def _feed(
        self, consumer: BestPaths | PathCounter, batches: Iterator[ArcBatch], activity: str
    ) -> None:
        with self._progress(activity) as report:
            for batch in batches:
                consumer.extend(batch)
                report(detail=f"{(batch.tails[-1] + 1) / (self._sink + 1):.0%} of the pairs")

    def _progress(self, label: str) -> AbstractContextManager[Activity]:
        return progress(label) if self._sink >= _REPORT_FROM_PAIRS else nullcontext(Activity(label))

    def _sweep(self, banned: NDArray[np.bool_] | None = None) -> Iterator[ArcBatch]:
        for batch in sweep(self._instance, self._staircase, banned):
            self._deadline.check()
            yield batch

    def _successors(self, node: int) -> list[int]:
        self._deadline.check()
        count = compiled_if_large(successors, self._work)(
            self._instance.lists, self._staircase, node, self._heads, 0
        )
        return sorted(self._heads[:count].tolist())

    def _pair(self, node: int) -> Pair:
        partners = self._instance.partners
        return int(partners[self._instance.mirror[node]]), int(partners[node])
