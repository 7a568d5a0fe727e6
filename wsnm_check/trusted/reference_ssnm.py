"""The reference engine's search for an SSNM on two lines: backtracking, from the definition alone.

It settles people from the top down. The first unsettled man and woman are partners, or he is
single, or she is. Whoever is settled makes *demands* on the unsettled people in their list: each
must get a partner so good that the two do not block. A demand that cannot be met ends the branch.
That is exponential at worst, so there is a budget, but most wrong branches end within a few moves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, ListArrays, NumberedMatching, Stability
from wsnm_check.model.matching import NO_CONDITIONS, Conditions
from wsnm_check.runtime.errors import NEVER, Deadline
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop
from wsnm_check.trusted.reference import TooManyLooks

LOOKS_PER_ENTRY, MOST_LOOKS = 2000, 2 * 10**8  # The lower is the budget: about a second at most.

_LOOKS_BETWEEN_CHECKS = 10**5  # Compiled code hears neither the clock nor Ctrl-C.
_SINGLE = 2**30  # The rank of having nobody.
_PARTNERS, _HE_IS_SINGLE, _SHE_IS_SINGLE = 1, 2, 3  # The moves, in the order of trying.
_MAN, _WOMAN, _MOVE, _CHANGES = range(4)  # The columns of `path`.


class _Search(NamedTuple):
    men: int
    least_gain: int  # A pair blocks if each gains this many ranks or more,
    least_sum: int  # and the two gain this many between them.
    allowed: NDArray[np.bool_]  # Per entry: whether the conditions let it be an edge.
    best_below: Ints  # Per entry: the owner's best rank for anyone lower on the other line.
    worst: Ints  # Per person: the worst rank that meets the demands.
    bound: Ints  # How many men, and how many women, may not be single.
    changes: Ints  # A stack, for undoing: a person, and their former `worst`.
    path: Ints  # Per depth: the first unsettled two, the move tried, and the changes before it.
    totals: Ints  # The number of changes, and of looks.


def find_ssnm(
    instance: Instance,
    stability: Stability,
    deadline: Deadline = NEVER,
    conditions: Conditions = NO_CONDITIONS,
) -> NumberedMatching | None:
    """An SSNM that meets the conditions, or None if there is none. Raises `TooManyLooks`."""
    men, people, entries = instance.men_count, len(instance.people), len(instance.partners)
    allowed, worst = np.ones(entries, np.bool_), np.full(people, _SINGLE, np.int32)
    for man, woman in conditions.without_pairs:
        allowed[instance.entries(man)] &= instance.partners[instance.entries(man)] != woman
    for man, woman in conditions.with_pairs:
        his, hers = instance.rank(man, woman), instance.rank(woman, man)
        if his is None or hers is None:
            return None
        for one, other in ((man, woman), (woman, man)):
            allowed[instance.entries(one)] &= instance.partners[instance.entries(one)] == other
        worst[man], worst[woman] = his, hers
    search = _Search(
        men,
        *{"weak": (1, 2), "strong": (0, 1), "super": (0, 0)}[stability],
        allowed=allowed,
        best_below=np.empty(entries, np.int32),
        worst=worst,
        bound=np.array([(side < _SINGLE).sum() for side in (worst[:men], worst[men:])]),
        changes=np.empty((instance.pair_count + people, 2), np.int32),
        path=np.zeros((people + 1, 4), np.int64),
        totals=np.zeros(2, np.int64),
    )
    compiled_if_large(_find_best_below, entries)(instance.lists, search.best_below)
    search.path[0, _WOMAN] = men
    budget, depth = min(LOOKS_PER_ENTRY * (entries + people), MOST_LOOKS), 0
    while depth >= 0 and search.path[depth, [_MAN, _WOMAN]].tolist() != [men, people]:
        deadline.check()
        if search.totals[1] > budget:
            raise TooManyLooks(budget)
        work = entries + int(search.totals[1]) // 2
        depth = compiled_if_large(_backtrack, work)(instance.lists, search, depth)
    if depth < 0:
        return None
    moves = search.path[:depth].tolist()
    return tuple((man, woman) for man, woman, move, _ in moves if move == _PARTNERS)


@hot_loop
def _find_best_below(lists: ListArrays, best_below: Ints) -> None:
    for person in range(len(lists.starts) - 1):
        best = _SINGLE
        for entry in range(lists.starts[person + 1] - 1, lists.starts[person] - 1, -1):
            best_below[entry] = best
            best = min(best, lists.ranks[entry])


@hot_loop
def _backtrack(lists: ListArrays, search: _Search, depth: int) -> int:
    """Go on for a while, or until everyone is settled. Return the depth: -1 for no SSNM."""
    path, totals, men, people = search.path, search.totals, search.men, len(search.worst)
    pause = totals[1] + _LOOKS_BETWEEN_CHECKS
    while depth >= 0 and totals[1] < pause:
        man, woman, move = path[depth, _MAN], path[depth, _WOMAN], path[depth, _MOVE] + 1
        if man == men and woman == people:
            break
        while totals[0] > path[depth, _CHANGES]:
            totals[0] -= 1
            _set_worst(search, search.changes[totals[0], 0], search.changes[totals[0], 1])
        path[depth, _MOVE] = move
        totals[1] += 1
        if move > _SHE_IS_SINGLE:
            depth -= 1
        elif move == _HE_IS_SINGLE and depth and path[depth - 1, _MOVE] == _SHE_IS_SINGLE:
            continue  # The same two moves were tried in the other order.
        elif _make_move(lists, search, move, man, woman):
            depth += 1
            man += 0 if move == _SHE_IS_SINGLE else 1
            woman += 0 if move == _HE_IS_SINGLE else 1
            path[depth, _MAN], path[depth, _WOMAN], path[depth, _CHANGES] = man, woman, totals[0]
            # Neither side can have more people matched than the other has who are not single.
            edges = man + (woman - men) - depth
            fits = (
                search.bound[0] <= edges + people - woman and search.bound[1] <= edges + men - man
            )
            path[depth, _MOVE] = 0
            if not fits:
                depth -= 1
    return depth


@hot_loop
def _make_move(lists: ListArrays, search: _Search, move: int, man: int, woman: int) -> bool:
    """Settle one of the two, or both. Return False if no SSNM can come of that."""
    if move == _SHE_IS_SINGLE:
        return woman < len(search.worst) and _settle(lists, search, woman, _SINGLE, man)
    if man == search.men:
        return False
    if move == _HE_IS_SINGLE:
        return _settle(lists, search, man, _SINGLE, woman)
    for entry in range(lists.starts[man], lists.starts[man + 1]):
        search.totals[1] += 1
        if lists.partners[entry] == woman:
            back = lists.mirror[entry]
            if not (search.allowed[entry] and search.allowed[back]):
                return False
            his, hers = lists.ranks[entry], lists.ranks[back]
            return _settle(lists, search, man, his, woman + 1) and _settle(
                lists, search, woman, hers, man + 1
            )
    return False


@hot_loop
def _settle(lists: ListArrays, search: _Search, person: int, held: int, unsettled: int) -> bool:
    """Give a person a partner of this rank. Those from `unsettled` on must do without them."""
    if held > search.worst[person]:
        return False
    _demand(search, person, held)
    for entry in range(lists.starts[person + 1] - 1, lists.starts[person] - 1, -1):
        other, back, gain = lists.partners[entry], lists.mirror[entry], held - lists.ranks[entry]
        if other < unsettled:
            break
        search.totals[1] += 1
        if gain >= search.least_gain:
            enough_to_block = max(search.least_gain, search.least_sum - gain)
            _demand(search, other, lists.ranks[back] + enough_to_block - 1)
        if search.best_below[back] > search.worst[other]:
            return False
    return True


@hot_loop
def _demand(search: _Search, person: int, rank: int) -> None:
    if rank < search.worst[person]:
        top = search.totals[0]
        search.changes[top, 0], search.changes[top, 1] = person, search.worst[person]
        search.totals[0] += 1
        _set_worst(search, person, rank)


@hot_loop
def _set_worst(search: _Search, person: int, rank: int) -> None:
    side = 0 if person < search.men else 1
    if search.worst[person] == _SINGLE:
        search.bound[side] += 1
    if rank == _SINGLE:
        search.bound[side] -= 1
    search.worst[person] = rank
