"""Our engines beside what one would do without this package."""

from functools import cache
from statistics import median
from unittest.mock import patch

from tests.benchmarks import baselines
from tests.benchmarks.timing import row, side_by_side, timed
from wsnm_check import certify, export, generate, search, solve

SEEDS = range(3)


def over_seeds(size, ours, baseline):
    """Solvers' times vary from one instance to the next, so take the medians over several."""
    instances = [generate(size, seed=seed) for seed in SEEDS]
    pairs = [side_by_side(lambda i=i: ours(i), lambda i=i: baseline(i), 1) for i in instances]
    return map(median, zip(*pairs, strict=True))


def ssnm():
    lists = {
        side: {
            int(name[1:]): [int(other[1:]) for other in listed] for name, listed in people.items()
        }
        for side, people in generate(1000).to_dict().items()
    }
    search(lists, "ssnm")
    times = side_by_side(
        lambda: search(lists, "ssnm").verdict,
        lambda: "found" if baselines.gale_shapley_does_not_cross(lists) else "none",
        1,
    )
    row("SSNM decision from dicts, n = 1000", *times, faster=30)


def maximum():
    @cache
    def cp_sat(instance):
        dimacs = export(instance, "max", "dimacs").text
        return timed(lambda: baselines.cp_sat_maximum(dimacs))

    def beside_cp_sat(engine):
        times = []
        for instance in (generate(50, seed=seed) for seed in SEEDS):
            runs = [
                timed(lambda i=instance: search(i, "max", engine=engine).size) for _ in range(3)
            ]
            if {size for _, size in runs} != {cp_sat(instance)[1]}:
                raise AssertionError("CP-SAT finds another maximum")
            times.append((median(took for took, _ in runs), cp_sat(instance)[0]))
        return map(median, zip(*times, strict=True))

    with patch("wsnm_check.runtime.hot_loops.COMPILE_FROM", float("inf")):
        times = beside_cp_sat("direct")
    row("Maximum, direct engine, n = 50, Numba not loaded", *times, faster=500)
    row("Maximum, Z3 engine, n = 50", *beside_cp_sat("z3"), faster=1)
    times = over_seeds(30, lambda i: search(i, "max", engine="z3").size, baselines.pairwise_maximum)
    row("Maximum, Z3 engine, n = 30", *times, faster=20)


def certification():
    instance = generate(100)
    for label, result in (
        ("the scan's output", solve(instance)),
        ("a maximum", search(instance, "max")),
    ):
        times = side_by_side(
            lambda r=result: certify(instance, r, force_z3=True).verdict == "holds",
            lambda r=result: baselines.search_formula_accepts(instance, r.matching),
            3,
        )
        row(f"Z3 certification of {label}, n = 100", *times, faster=3)


BENCHMARKS = (ssnm, maximum, certification)
