"""Large instances in which everyone lists about ten people."""

from functools import partial
from statistics import median

from tests.algorithms.sparse_lists import sparse
from tests.benchmarks.inputs import file
from tests.benchmarks.timing import answers, row, side_by_side, timed
from wsnm_check import search, solve

SHAPES = ("random", "banded")


def sparse_growth():
    for shape in SHAPES:
        large, small = (partial(search, sparse(size, shape), "max") for size in (100_000, 10_000))
        if {large().verdict, small().verdict} != {"found"}:
            raise AssertionError("the search found no maximum")
        times = zip(*((timed(large)[0], timed(small)[0]) for _ in range(5)), strict=True)
        work = f"Maximum, {shape} lists of 10, in process, n = 100,000 beside 10,000"
        row(work, *map(median, times), at_most=20)


def sparse_maximum():
    for shape in SHAPES:
        path = file(40_000, shape)
        searches = answers("size", search(path, "max").size, "search", path, "--goal", "max")
        solves = answers("size", solve(path).size, "solve", path)
        work = f"`search --goal max` beside `solve`, {shape} lists of 10, n = 40,000"
        row(work, *side_by_side(searches, solves, 3), at_most=3)


BENCHMARKS = (sparse_growth, sparse_maximum)
