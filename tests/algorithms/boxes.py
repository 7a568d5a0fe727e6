"""The path DAG from its definition: try every box, and every pair in it."""

from collections import Counter, defaultdict
from math import inf


def arcs_by_definition(instance, stability):
    """The arcs that the source reaches, in order, as `PathDag.arcs` gives them."""
    pairs = instance.pairs()
    rank = {(a, b): instance.rank(a, b) for pair in pairs for a, b in (pair, pair[::-1])}
    source, sink = (-1, instance.men_count - 1), (instance.men_count, len(instance.people))

    def blocks(man, woman, edges):
        his = next((rank[m, w] for m, w in edges if m == man), inf) - rank[man, woman]
        hers = next((rank[w, m] for m, w in edges if w == woman), inf) - rank[woman, man]
        if stability == "weak":
            return his > 0 and hers > 0
        return his >= 0 and hers >= 0 and (stability == "super" or his + hers > 0)

    reached = {source}
    for tail in [source, *pairs]:
        if tail not in reached:
            continue
        later = [(m, w) for m, w in pairs if m >= tail[0] and w >= tail[1] and (m, w) != tail]
        witness = None  # The pair that blocked the last box often blocks the next one too.
        for head in [*(p for p in later if p[0] > tail[0] and p[1] > tail[1]), sink]:
            edges = [edge for edge in (tail, head) if edge not in (source, sink)]
            for suspects in ([witness] if witness else [], later):
                box = (p for p in suspects if p[0] <= head[0] and p[1] <= head[1] and p != head)
                if witness := next((pair for pair in box if blocks(*pair, edges)), None):
                    break
            else:
                reached.add(head)
                yield None if tail == source else tail, None if head == sink else head


def counts_by_size(arcs):
    """How many paths from the source to the sink pass through each number of pairs."""
    into = defaultdict(Counter)
    for tail, head in arcs:
        paths = {0: 1} if tail is None else {size + 1: n for size, n in into[tail].items()}
        into[head].update(paths)
    return dict(sorted(into[None].items()))
