"""Finding a position in someone's entries, with no n1 × n2 table and no binary search.

`seek` is proved against specs/code/contracts.toml. After a change, refresh the proofs.
"""

from wsnm_check.model import ListArrays
from wsnm_check.runtime.hot_loops import Ints, hot_loop


@hot_loop
def seek(lists: ListArrays, cursors: Ints, person: int, other: int) -> int:
    """The first entry of `person` for `other` or anyone below, walking from the last answer.

    That is constant amortised time for a caller whose questions keep moving one way.
    """
    starts, partners, _, _ = lists
    entry: int = cursors[person]
    while entry < starts[person + 1] and partners[entry] < other:
        entry += 1
    while entry > starts[person] and partners[entry - 1] >= other:
        entry -= 1
    cursors[person] = entry
    return entry
