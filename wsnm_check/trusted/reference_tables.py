"""The reference engine's view of two lines: a table with a row a man and a column a woman.

People are numbered from 1. The first and the last row and column belong to made-up people, who
form an edge above everyone and an edge below everyone.
"""

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, Pair
from wsnm_check.model.matching import Conditions
from wsnm_check.runtime.hot_loops import Ints

MOST_CELLS = 10**7  # Men × women. A cell takes 17 bytes.
UNLISTED = 2**30 - 1  # Worse than any rank, as being single is.


def fits(instance: Instance) -> bool:
    return not instance.is_circle and instance.men_count * instance.women_count <= MOST_CELLS


def rank_tables(instance: Instance) -> tuple[Ints, Ints]:
    """At (man, woman): where he ranks her, and where she ranks him."""
    men, women = instance.men_count, instance.women_count
    his, hers = np.full((2, men + 2, women + 2), UNLISTED, np.int32)
    for man in range(men):
        listed = instance.entries(man)
        his[man + 1][instance.partners[listed] - men + 1] = instance.ranks[listed]
    for woman in range(women):
        listed = instance.entries(men + woman)
        hers[:, woman + 1][instance.partners[listed] + 1] = instance.ranks[listed]
    his[0, 0] = hers[0, 0] = his[-1, -1] = hers[-1, -1] = 0
    return his, hers


def allowed_edges(instance: Instance, his: Ints, conditions: Conditions) -> NDArray[np.bool_]:
    """The cells that may be edges, in a WSNM that meets the conditions."""
    allowed: NDArray[np.bool_] = his != UNLISTED
    for pair in conditions.with_pairs:
        if instance.rank(*pair) is None:
            return np.zeros_like(allowed)
        # Forbid every other edge that touches or crosses it. A matching that still went without
        # it would leave the two single and uncrossed, and so they would block.
        i, x = _cell(instance, pair)
        was_allowed = allowed[i, x]
        allowed[: i + 1, x:] = allowed[i:, : x + 1] = False
        allowed[i, x] = was_allowed
    for pair in conditions.without_pairs:
        if instance.rank(*pair) is not None:
            allowed[_cell(instance, pair)] = False
    return allowed


def _cell(instance: Instance, pair: Pair) -> tuple[int, int]:
    return pair[0] + 1, pair[1] - instance.men_count + 1
