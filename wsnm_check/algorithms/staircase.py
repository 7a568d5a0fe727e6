"""The arcs of the path DAG, found on demand. docs/algorithms.md has the argument.

A node is an acceptable pair, numbered by the man's entry for it, so arcs run from lower numbers
to higher ones. An arc joins two pairs if nothing blocks in the box that they span.
"""

from typing import NamedTuple

import numpy as np

from wsnm_check.algorithms.cursors import seek
from wsnm_check.model import STABILITIES, Instance, ListArrays, Stability
from wsnm_check.support.kernels import Ints, compiled_if_large, kernel

SOURCE = -1  # The sink is numbered after the last pair.
_WEAK, _STRONG = STABILITIES.index("weak"), STABILITIES.index("strong")


class Staircase(NamedTuple):
    # Per entry: the nearest entry of the same list, on that side, for which its owner would leave
    # this partner if the other person were single. It lies just outside the list if there is none.
    tempter_above: Ints
    tempter_below: Ints
    cursor: Ints  # Per woman: her first entry below the man whose arcs were last asked for.
    found: Ints  # Where `successors` leaves its answer.
    men: int
    stability: int


def prepare(instance: Instance, stability: Stability, work: int) -> Staircase:
    entries = len(instance.partners)
    staircase = Staircase(
        tempter_above=np.empty(entries, np.int32),
        tempter_below=np.empty(entries, np.int32),
        cursor=instance.starts[:-1].copy(),
        found=np.empty(len(instance.people) + 1, np.int64),
        men=instance.men_count,
        stability=STABILITIES.index(stability),
    )
    compiled_if_large(_find_tempters, work)(instance.lists, staircase)
    return staircase


@kernel
def _find_tempters(lists: ListArrays, staircase: Staircase) -> None:
    # Following the links already made is a monotone stack, so this takes linear time.
    starts, _, ranks, _ = lists
    above, below = staircase.tempter_above, staircase.tempter_below
    margin = 0 if staircase.stability == _WEAK else 1  # Otherwise a tie tempts too.
    for person in range(len(starts) - 1):
        start, stop = starts[person], starts[person + 1]
        for entry in range(start, stop):
            other, too_low = entry - 1, ranks[entry] + margin
            while other >= start and ranks[other] >= too_low:
                other = above[other]
            above[entry] = other
        for entry in range(stop - 1, start - 1, -1):
            other, too_low = entry + 1, ranks[entry] + margin
            while other < stop and ranks[other] >= too_low:
                other = below[other]
            below[entry] = other


@kernel
def successors(lists: ListArrays, staircase: Staircase, node: int) -> int:
    """Write the heads of the arcs out of `node` to `staircase.found`, and return their number."""
    starts, partners, ranks, mirror = lists
    tempter_above, tempter_below, cursor, found, men, stability = staircase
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

    count = 0
    for next_woman in range(woman + 1, min(last_woman + 1, people)):
        first = stop = seek(lists, cursor, next_woman, man + 1)
        end = starts[next_woman + 1]
        while stop < end and partners[stop] <= last_man:
            stop += 1
        for entry in range(stop - 1, first - 1, -1):
            next_man, head = partners[entry], mirror[entry]
            # No acceptable pair may lie strictly inside a later box: this is the staircase.
            last_man = next_man
            his_tempter = tempter_above[head]
            if tempter_above[entry] >= first or (
                his_tempter >= starts[next_man] and partners[his_tempter] > woman
            ):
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
            found[count] = head
            count += 1
    if last_man == men and last_woman == people:
        found[count] = len(ranks) // 2
        count += 1
    return count


@kernel
def _blocks(her_gain: int, his_gain: int, stability: int) -> bool:
    if stability == _WEAK:
        return her_gain > 0 and his_gain > 0
    return her_gain >= 0 and his_gain >= 0 and (stability != _STRONG or her_gain + his_gain > 0)
