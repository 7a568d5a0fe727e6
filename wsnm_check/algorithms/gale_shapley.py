"""The only matching that can be an SSNM, on two lines with strict lists, in linear time.

All stable matchings match the same people (Gale and Sotomayor), and those people have just one
noncrossing perfect matching. Hamada, Miyazaki and Okamoto showed the problem to be polynomial.
"""

import numpy as np

from wsnm_check.model import Instance, ListArrays, NumberedMatching
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop


def stable_matching(instance: Instance) -> NumberedMatching:
    """The man-optimal stable matching, crossings allowed. The lists must be strict."""
    men = instance.men_count
    held = np.full(len(instance.people), -1, np.int64)
    by_rank = np.empty(instance.pair_count, np.int32)
    compiled_if_large(_propose, instance.pair_count)(
        instance.lists, by_rank, instance.starts[:men].copy(), held
    )
    women = np.flatnonzero(held >= 0)
    return tuple(sorted(zip(instance.partners[held[women]].tolist(), women.tolist(), strict=True)))


def in_line_order(matching: NumberedMatching) -> NumberedMatching:
    """The same people, paired without crossings."""
    men, women = sorted(man for man, _ in matching), sorted(woman for _, woman in matching)
    return tuple(zip(men, women, strict=True))


@hot_loop
def _propose(lists: ListArrays, by_rank: Ints, next_choice: Ints, held: Ints) -> None:
    """Leave in `held` each woman's entry for her partner."""
    starts, partners, ranks, mirror = lists
    for newcomer in range(len(next_choice)):
        for entry in range(starts[newcomer], starts[newcomer + 1]):
            by_rank[starts[newcomer] + ranks[entry]] = entry
        man = newcomer
        while man >= 0 and next_choice[man] < starts[man + 1]:
            entry = by_rank[next_choice[man]]
            next_choice[man] += 1
            woman = partners[entry]
            rival = held[woman]
            if rival < 0 or ranks[mirror[entry]] < ranks[rival]:
                held[woman] = mirror[entry]
                man = -1 if rival < 0 else partners[rival]
