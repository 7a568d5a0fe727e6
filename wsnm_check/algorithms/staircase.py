"""The arcs of the path DAG, found on demand. docs/algorithms.md has the argument.

A node is an acceptable pair, numbered by the man's entry for it, so arcs run from lower numbers
to higher ones. An arc joins two pairs if nothing blocks in the box that they span. Picture the
pairs as a grid, with a row for each man and a column for each woman.
"""

from typing import NamedTuple

import numpy as np

from wsnm_check.algorithms.column_index import (
    NO_INDEX,
    ColumnIndex,
    index_columns,
    look_down_from,
    next_step,
)
from wsnm_check.algorithms.cursors import seek
from wsnm_check.model import STABILITIES, Instance, ListArrays, Stability
from wsnm_check.support.kernels import Ints, compiled_if_large, kernel

SOURCE = -1  # The sink is numbered after the last pair.
_WEAK, _STRONG = STABILITIES.index("weak"), STABILITIES.index("strong")
# With fewer acceptable pairs than this share, it pays to jump over columns and not to walk them.
_INDEX_BELOW_DENSITY = 0.15
_INDEX_FROM_WOMEN = 64


class Staircase(NamedTuple):
    # The tempters of an entry are the people in the same list for whom its owner would leave this
    # partner, if they were single. Only the nearest on either side matters.
    tempter_above: Ints  # Per entry: that person, or -1.
    tempter_below: Ints  # Per entry: the entry for that person, or the end of the list.
    cursor: Ints  # Per woman: her first entry below the man whose arcs were last asked for.
    columns: ColumnIndex
    effort: Ints  # One cell, to which `successors` adds the columns and entries that it visits.
    men: int
    stability: int
    ties_are_harmless: bool  # There are ties, and a tie tempts nobody.


def sweep_work(instance: Instance) -> int:
    """What it costs to find all the arcs, in the list entries that `compiled_if_large` counts."""
    return instance.pair_count * (16 if _is_sparse(instance) else 4)


def _is_sparse(instance: Instance) -> bool:
    men, women = instance.men_count, instance.women_count
    return women >= _INDEX_FROM_WOMEN and instance.pair_count < _INDEX_BELOW_DENSITY * men * women


def prepare(instance: Instance, stability: Stability) -> Staircase:
    entries = len(instance.partners)
    staircase = Staircase(
        tempter_above=np.empty(entries, np.int32),
        tempter_below=np.empty(entries, np.int32),
        cursor=instance.starts[:-1].copy(),
        columns=index_columns(instance, sweep_work(instance)) if _is_sparse(instance) else NO_INDEX,
        effort=np.zeros(1, np.int64),
        men=instance.men_count,
        stability=STABILITIES.index(stability),
        ties_are_harmless=stability == "weak" and instance.has_ties,
    )
    compiled_if_large(_find_tempters, sweep_work(instance))(instance.lists, staircase)
    return staircase


@kernel
def _find_tempters(lists: ListArrays, staircase: Staircase) -> None:
    # Following the links already made is a monotone stack, so this takes linear time.
    starts, partners, ranks, _ = lists
    above, below = staircase.tempter_above, staircase.tempter_below
    margin = 0 if staircase.stability == _WEAK else 1  # Otherwise a tie tempts too.
    for person in range(len(starts) - 1):
        start, stop = starts[person], starts[person + 1]
        for entry in range(start, stop):
            other, too_low = entry - 1, ranks[entry] + margin
            while other >= start and ranks[other] >= too_low:
                other = above[other]
            above[entry] = other
        for entry in range(start, stop):
            above[entry] = partners[above[entry]] if above[entry] >= start else -1
        for entry in range(stop - 1, start - 1, -1):
            other, too_low = entry + 1, ranks[entry] + margin
            while other < stop and ranks[other] >= too_low:
                other = below[other]
            below[entry] = other


@kernel
def successors(lists: ListArrays, staircase: Staircase, node: int, heads: Ints, count: int) -> int:
    """Append the heads of the arcs out of `node` to the `count` in `heads`, and return the total.

    A node has no more arcs than there are people, and one to the sink.
    """
    starts, partners, ranks, mirror = lists
    tempter_above, tempter_below, cursor, columns, effort, men, stability, ties_are_harmless = (
        staircase
    )
    people = len(starts) - 1

    # The box may reach, but not pass, anyone who tempts one of its two upper corners.
    man, woman, last_man, last_woman = -1, men - 1, men, people
    her_entry = corner = -1
    if node != SOURCE:
        her_entry = mirror[node]
        man, woman = partners[her_entry], partners[node]
        if tempter_below[node] < starts[man + 1]:
            last_woman = partners[tempter_below[node]]
        corner = min(tempter_below[her_entry], starts[woman + 1] - 1)
        if corner == tempter_below[her_entry]:
            last_man = partners[corner]

    is_indexed = len(columns.top) > 0
    if is_indexed:
        look_down_from(lists, columns, man)
    next_woman, cell, visited = woman, woman + columns.leaf_offset, 1
    next_man, head = man, node
    while True:
        if is_indexed:
            cell = next_step(columns, cell, last_man)
            next_woman = columns.woman[cell]
        elif next_man == man + 1 and not ties_are_harmless:
            # Only his row is left, and the woman just passed tempts him until one who is as good.
            better = tempter_below[head]
            next_woman = partners[better] if better < starts[next_man + 1] else people
        else:
            next_woman += 1
        if next_woman > last_woman or next_woman == people:
            break
        first = stop = seek(lists, cursor, next_woman, man + 1)
        end = starts[next_woman + 1]
        while stop < end and partners[stop] <= last_man:
            stop += 1
        visited += 1 + stop - first
        for entry in range(stop - 1, first - 1, -1):
            next_man, head = partners[entry], mirror[entry]
            # No acceptable pair may lie strictly inside a later box: this is the staircase.
            last_man = next_man
            if (entry > first and tempter_above[entry] > man) or tempter_above[head] > woman:
                continue
            # The two corners: the upper man with the lower woman, and the other way round.
            if first > starts[next_woman] and partners[first - 1] == man:
                his_gain = ranks[node] - ranks[mirror[first - 1]]
                if _blocks(ranks[entry] - ranks[first - 1], his_gain, stability):
                    continue
            if node != SOURCE:
                while partners[corner] > next_man:
                    corner -= 1
                if partners[corner] == next_man:
                    his_gain = ranks[head] - ranks[mirror[corner]]
                    if _blocks(ranks[her_entry] - ranks[corner], his_gain, stability):
                        continue
            heads[count] = head
            count += 1
    if last_man == men and last_woman == people:
        heads[count] = len(ranks) // 2
        count += 1
    effort[0] += visited
    return count


@kernel
def _blocks(her_gain: int, his_gain: int, stability: int) -> bool:
    if stability == _WEAK:
        return her_gain > 0 and his_gain > 0
    return her_gain >= 0 and his_gain >= 0 and (stability != _STRONG or her_gain + his_gain > 0)
