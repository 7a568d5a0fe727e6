"""The paper's outline (Section 3.1), with any choice of unstable man. Slow, and plain to read."""

from collections.abc import Callable, Iterator, Sequence

from wsnm_check.model import Instance, NumberedMatching, Pair


def outline(
    instance: Instance, pick: Callable[[Sequence[int]], int] = min
) -> Iterator[tuple[Pair, NumberedMatching]]:
    """Each proposal, with the matching after it, until every man is stable.

    `pick` chooses among the unstable men. The default takes the topmost, as the paper does; with
    another choice the run may never end. Ties are broken in favour of the upper person.
    """
    lists = [
        [other for group in instance.preferences(person) for other in group]
        for person in range(len(instance.people))
    ]
    matching: NumberedMatching = ()
    while True:
        wishes = {
            man: woman
            for man in range(instance.men_count)
            if (woman := _best_available(lists, matching, man)) is not None
            and (man, woman) not in matching
        }
        if not wishes:
            return
        man = pick(list(wishes))
        woman = wishes[man]
        kept = [(m, w) for m, w in matching if m != man and w != woman]
        matching = tuple(sorted([*kept, (man, woman)]))
        yield (man, woman), matching


def _best_available(lists: list[list[int]], matching: NumberedMatching, man: int) -> int | None:
    for woman in lists[man]:
        accessible = all((man - m) * (woman - w) >= 0 for m, w in matching)
        rivals = (m for m, w in matching if w == woman)
        if accessible and all(lists[woman].index(man) <= lists[woman].index(m) for m in rivals):
            return woman
    return None
