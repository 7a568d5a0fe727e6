"""Stretches that have been solved, so that rows which limit the rest alike are merged.

Keys are compared in full: a hash alone would now and then give a wrong count.
"""

from typing import NamedTuple

import numpy as np

from wsnm_check.algorithms.face_demands import SINGLE, Limits
from wsnm_check.runtime.hot_loops import Ints, hot_loop

# A record is these fields, and then its key: the first seat, the end, and (person, limit) pairs.
LINK, NUMBER, COST, BUDGET, LENGTH, KEY = range(6)
USED, RECORDS = range(2)
_CELLS_PER_RECORD = 32


class Memo(NamedTuple):
    buckets: Ints  # Where the latest record with each hash starts, or 0.
    cells: Ints
    shortest: Ints  # Per seat: the length of the shortest stretch from it that has a record.
    sizes: Ints


def empty_memo(people: int, records: int) -> Memo:
    """Room for `records`, which is a power of two."""
    cells = np.empty(_CELLS_PER_RECORD * records + 2 * (KEY + 2 + 2 * people), np.int32)
    shortest = np.full(people + 1, people + 1, np.int32)
    return Memo(np.zeros(records, np.int32), cells, shortest, np.array([1, 0], np.int64))


@hot_loop
def is_full(memo: Memo) -> bool:
    records = len(memo.buckets)
    return bool(memo.sizes[RECORDS] == records or memo.sizes[USED] > _CELLS_PER_RECORD * records)


@hot_loop
def recall(memo: Memo, limits: Limits, seat: int, end: int, horizon: int, base: int) -> int:
    """Where the record of this stretch starts, or 0. Nobody from `horizon` on has a limit."""
    cells, draft = memo.cells, memo.sizes[USED]
    record: int = memo.buckets[_draft(memo, limits, seat, end, horizon, base)]
    while record:
        field = LENGTH
        while field < cells[draft + LENGTH] and cells[record + field] == cells[draft + field]:
            field += 1
        if field == cells[draft + LENGTH]:
            break
        record = cells[record + LINK]
    return record


@hot_loop
def remember(memo: Memo, limits: Limits, seat: int, end: int, horizon: int, base: int) -> int:
    """Add a record for this stretch, and return where it starts. The caller fills in its cost."""
    record: int = memo.sizes[USED]
    bucket = _draft(memo, limits, seat, end, horizon, base)
    memo.cells[record + LINK] = memo.buckets[bucket]
    memo.cells[record + NUMBER] = memo.sizes[RECORDS]
    memo.buckets[bucket] = record
    memo.shortest[seat] = min(memo.shortest[seat], end - seat)
    memo.sizes[USED] += memo.cells[record + LENGTH]
    memo.sizes[RECORDS] += 1
    return record


@hot_loop
def _draft(memo: Memo, limits: Limits, seat: int, end: int, horizon: int, base: int) -> int:
    """Write the key after the last record, and return its bucket."""
    cells, record = memo.cells, memo.sizes[USED]
    cells[record + KEY], cells[record + KEY + 1] = seat, end
    length, digest = KEY + 2, seat * 8191 + end
    for person in range(seat, horizon):
        limit = limits.worst[person] - base
        if limit < SINGLE:
            cells[record + length], cells[record + length + 1] = person, limit
            length += 2
            digest = (digest * 1_000_003 + person * 8191 + limit) & 0xFFFFFFFF
    cells[record + LENGTH] = length
    return (digest ^ digest >> 15) & (len(memo.buckets) - 1)
