"""The reference engine: a second opinion on optima, counts and "none", for two lines.

It is written from one statement, the built-in claim `wsnms-are-paths`:

    A noncrossing matching is a WSNM exactly if no box between consecutive edges holds a blocking
    pair.

Men are rows and women are columns, from 1. A made-up edge lies above everyone, at (0, 0), and
another below everyone. The box between the edges (i, x) and (j, y) is the rows i to j and the
columns x to y, ends included. A WSNM is then a path from the one made-up edge to the other, with a
clear box at each step. The engine finds out whether a box is clear by looking at its cells.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, Pair, Stability
from wsnm_check.model.matching import NO_CONDITIONS, Conditions
from wsnm_check.runtime.errors import NEVER, Deadline
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

# The reference engine's view of two lines: a table with a row a man and a column a woman.
#
# People are numbered from 1. The first and the last row and column belong to made-up people, who
# form an edge above everyone and an edge below everyone.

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


MOST_LOOKS = 2 * 10**9  # Some seconds. Random complete lists take about 100 looks a cell.
PRIME, BASE = 2**52 - 47, 1009  # Twice their product fits in 64 bits.

_LOOKS_BETWEEN_CHECKS = 10**6  # Compiled code hears neither the clock nor Ctrl-C.
_UNREACHED = -1
_LONGEST, _SHORTEST, _SUM = range(3)


class TooManyLooks(Exception):
    """The engine has used up its budget, and has not finished."""

    def __str__(self) -> str:
        return f"did not finish within its budget of {self.args[0]:,} looks at a pair"


class _Grid(NamedTuple):
    his: Ints  # At (man, woman): where he ranks her.
    hers: Ints  # At (man, woman): where she ranks him.
    allowed: NDArray[np.bool_]  # At (man, woman): whether they may be an edge.
    paths: Ints  # At (man, woman): the length, or the number, of the paths that end there.
    least_gain: int  # A pair blocks if each gains this many ranks or more,
    least_sum: int  # and the two gain this many between them.
    measure: int
    weight: int = 1  # What each step multiplies a number of paths by.
    least_size: int = 0  # A path that cannot reach so many edges is given up.


def best_size(
    instance: Instance,
    stability: Stability,
    deadline: Deadline = NEVER,
    conditions: Conditions = NO_CONDITIONS,
    *,
    largest: bool,
    at_least: int = 0,
) -> int | None:
    """The size of a largest or a smallest WSNM, or None if there is no WSNM.

    For a largest, `at_least` saves time: only WSNMs of that size or more are then considered.
    """
    least_size = at_least if largest else 0
    grid = _grid(instance, stability, conditions, _LONGEST if largest else _SHORTEST)
    steps = _measure_paths(grid._replace(least_size=least_size), deadline)
    return None if steps == _UNREACHED or steps - 1 < least_size else steps - 1


def weighted_count(
    instance: Instance, stability: Stability, deadline: Deadline = NEVER, *, weight: int = 1
) -> int:
    """The sum of weight^(size + 1) over the WSNMs, `folded`. The weight is at most `BASE`."""
    grid = _grid(instance, stability, NO_CONDITIONS, _SUM)
    total = _measure_paths(grid._replace(weight=weight), deadline)
    return 0 if total == _UNREACHED else total


@hot_loop
def folded(number: int) -> int:
    """A number below `PRIME` as it is. Of any other: that it is large, and its remainder."""
    return number if number < PRIME else PRIME + number % PRIME


def _grid(instance: Instance, stability: Stability, conditions: Conditions, measure: int) -> _Grid:
    his, hers = rank_tables(instance)
    paths = np.full(his.shape, _UNREACHED, np.int64)
    paths[0, 0] = 1 if measure == _SUM else 0
    least = {"weak": (1, 2), "strong": (0, 1), "super": (0, 0)}[stability]
    return _Grid(his, hers, allowed_edges(instance, his, conditions), paths, *least, measure)


def _measure_paths(grid: _Grid, deadline: Deadline) -> int:
    paths, cell, looks = grid.paths, 0, 0
    while cell < paths.size:
        deadline.check()
        if looks > MOST_LOOKS:
            raise TooManyLooks(MOST_LOOKS)
        cell, more = compiled_if_large(_sweep, 10 * paths.size + looks // 10)(grid, cell)
        looks += more
    return int(paths[-1, -1])


@hot_loop
def _sweep(grid: _Grid, cell: int) -> tuple[int, int]:
    """Go on from this cell, row by row, for a while. Return the next cell, and the looks taken."""
    rows, columns = grid.paths.shape
    looks = 0
    while cell < rows * columns and looks < _LOOKS_BETWEEN_CHECKS:
        i, x = divmod(cell, columns)
        room = min(rows - i, columns - x) - 2  # For further edges.
        if grid.paths[i, x] != _UNREACHED and grid.paths[i, x] + room >= grid.least_size:
            looks += _extend_paths(grid, i, x)
        cell += 1
    return cell, looks


@hot_loop
def _extend_paths(grid: _Grid, i: int, x: int) -> int:
    """Extend the paths that end at (i, x) by each edge with a clear box. Return the looks taken."""
    rows, columns = grid.paths.shape
    last_column, looks = columns - 1, 0
    for j in range(i + 1, rows):
        # Above row j and left of column y, everyone but i and x is single, whatever (j, y) is.
        # So a pair that blocks there rules out every box that reaches past it.
        for woman in range(x, last_column):
            looks += 1
            if _blocks(grid, j - 1, woman, i, x, rows - 1, columns - 1):
                last_column = woman
                break
        if last_column == x:
            break
        # That leaves the last row and the last column of each box.
        for y in range(x + 1, last_column + 1):
            looks += 1
            if not grid.allowed[j, y]:
                continue
            woman, man = x, i
            while woman < y and not _blocks(grid, j, woman, i, x, j, y):
                woman += 1
            while woman == y and man < j and not _blocks(grid, man, y, i, x, j, y):
                man += 1
            looks += woman - x + man - i
            if woman == y and man == j:
                grid.paths[j, y] = _joined(grid, grid.paths[i, x], grid.paths[j, y])
    return looks


@hot_loop
def _blocks(grid: _Grid, man: int, woman: int, i: int, x: int, j: int, y: int) -> bool:
    """Whether a pair in the box between the edges (i, x) and (j, y) blocks."""
    his, hers = grid.his, grid.hers
    if his[man, woman] == UNLISTED or (man == i and woman == x):
        return False
    he_holds = his[i, x] if man == i else his[j, y] if man == j else UNLISTED
    she_holds = hers[i, x] if woman == x else hers[j, y] if woman == y else UNLISTED
    he_gains, she_gains = he_holds - his[man, woman], she_holds - hers[man, woman]
    each_gains_enough = min(he_gains, she_gains) >= grid.least_gain
    return bool(each_gains_enough and he_gains + she_gains >= grid.least_sum)


@hot_loop
def _joined(grid: _Grid, before: int, so_far: int) -> int:
    """What is known of the paths to an edge, `so_far`, with those that come by one more step."""
    if grid.measure == _SUM:
        return folded(max(so_far, 0) + before * grid.weight)
    if so_far == _UNREACHED:
        return before + 1
    return max(so_far, before + 1) if grid.measure == _LONGEST else min(so_far, before + 1)
