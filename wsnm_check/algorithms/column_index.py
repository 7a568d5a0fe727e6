"""For sparse lists: jumping to the next step of a staircase, over the columns that have none.

The index looks down from one man, and sees of each woman only her *top*: the topmost man below him
whom she lists. The steps of a staircase are the women whose top is as high as any top before.
A binary tree over the women finds each step in logarithmic time at worst. Its cell 1 covers all
the women, and cells 2k and 2k + 1 cover the two halves of cell k.
"""

from typing import NamedTuple

import numpy as np

from wsnm_check.model import Instance, ListArrays
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

_NOBODY = np.iinfo(np.int32).max


class ColumnIndex(NamedTuple):
    top: Ints  # Per cell: the highest top of its women.
    woman: Ints  # Per cell: the last of its women who has that top.
    earlier_top: Ints  # Per cell: the highest top of its women before her.
    viewpoint: Ints  # One number: the man from whom it looks down, or -1 for above them all.
    leaf_offset: int  # The cell of one woman alone is her number plus this.


_EMPTY = np.empty(0, np.int32)
NO_INDEX = ColumnIndex(_EMPTY, _EMPTY, _EMPTY, _EMPTY, 0)


def index_columns(instance: Instance, work: int) -> ColumnIndex:
    men, women = instance.men_count, instance.women_count
    leaves = 1 << women.bit_length()
    index = ColumnIndex(
        top=np.full(2 * leaves, _NOBODY, np.int32),
        woman=np.arange(men - leaves, men + leaves, dtype=np.int32),
        earlier_top=np.full(2 * leaves, _NOBODY, np.int32),
        viewpoint=np.full(1, -1, np.int32),
        leaf_offset=leaves - men,
    )
    listing = np.flatnonzero(np.diff(instance.starts[men:]))
    index.top[leaves + listing] = instance.partners[instance.starts[men + listing]]
    index.top[leaves + women] = -1  # Every staircase ends here, just past the last woman.
    compiled_if_large(_join_all, work)(index)
    return index


@hot_loop
def look_down_from(lists: ListArrays, index: ColumnIndex, man: int) -> None:
    """Move the viewpoint, which changes one top for each entry of the men whom it passes."""
    starts, partners, _, mirror = lists
    for passed in range(index.viewpoint[0] + 1, man + 1):
        for entry in range(starts[passed], starts[passed + 1]):
            woman, following = partners[entry], mirror[entry] + 1
            _set(index, woman, partners[following] if following < starts[woman + 1] else _NOBODY)
    for passed in range(index.viewpoint[0], man, -1):
        for entry in range(starts[passed], starts[passed + 1]):
            _set(index, partners[entry], passed)
    index.viewpoint[0] = man


@hot_loop
def next_step(index: ColumnIndex, cell: int, last_man: int) -> int:
    """The cell whose `woman` is the first after `cell` with a top no lower than `last_man`.

    Her cell holds no later step, so the search for the next can go on from there.
    """
    top, earlier_top = index.top, index.earlier_top
    while True:
        cell = (cell + 1) >> (cell & 1)  # The next cell, or its parent if they begin together.
        if top[cell] <= last_man:
            break
    while earlier_top[cell] <= last_man:
        cell = 2 * cell + (top[2 * cell] > last_man)
    return cell


@hot_loop
def _set(index: ColumnIndex, woman: int, top: int) -> None:
    cell = woman + index.leaf_offset
    index.top[cell] = top
    while cell > 1:
        cell >>= 1
        _join(index, cell)


@hot_loop
def _join_all(index: ColumnIndex) -> None:
    for cell in range(len(index.top) // 2 - 1, 0, -1):
        _join(index, cell)


@hot_loop
def _join(index: ColumnIndex, cell: int) -> None:
    top, woman, earlier_top, _, _ = index
    left = 2 * cell
    half = left + (top[left + 1] <= top[left])
    top[cell], woman[cell] = top[half], woman[half]
    earlier_top[cell] = min(earlier_top[half], _NOBODY if half == left else top[left])
