"""Large instances in which everyone lists everyone."""

from functools import partial
from statistics import median
from tempfile import TemporaryDirectory

from tests.benchmarks.inputs import file, named_file, numpy_reads, python_parses
from tests.benchmarks.timing import answers, row, side_by_side, timed, wsnm_check
from wsnm_check import count, generate, solve
from wsnm_check.algorithms.scan import scan
from wsnm_check.trusted import direct


def solves(size):
    return answers("size", solve(file(size)).size, "solve", file(size))


def whole_process():
    times = side_by_side(solves(2000), partial(numpy_reads, 2000), 9)
    row("`solve`, whole process, n = 2000", *times, at_most=2.5)


def named_formats():
    size = solve(file(1000)).size
    for format, title in ("json", "JSON"), ("paper", "typed lists"):
        ours = answers("size", size, "solve", named_file(1000, format))
        ours()  # Any compiling is not timed.
        times = side_by_side(ours, partial(python_parses, 1000, format), 9)
        row(f"`solve` on {title}, whole process, n = 1000", *times, at_most=2.5)


def counting():
    # The total comes from the other way of counting, and that also compiles both.
    for flags, target in (([], 3), (["--by-size"], 6)):
        total = count(file(1000), by_size=not flags).count
        counts = answers("count", str(total), "count", file(1000), *flags)
        work = f"`{' '.join(['count', *flags])}` beside `solve`, whole process, n = 1000"
        row(work, *side_by_side(counts, solves(1000), 3), at_most=target)


def growth():
    def per_entry(instance):
        runs = [timed(lambda: direct.violations(instance, scan(instance)[0])) for _ in range(8)]
        if any(faults for _, faults in runs):
            raise AssertionError("the scan's output is not a WSNM")
        return median(took for took, _ in runs[1:]) * 1e9 / (2 * instance.pair_count)

    for family in ("uniform", "worst-case"):
        costs = [per_entry(generate(size, family=family)) for size in (3000, 300)]
        work = f"The scan and its check, per entry, n = 3000 beside 300, {family}"
        row(work, *costs, at_most=2, unit="ns")


def first_run():
    for words in (["solve"], ["search", "--goal", "max"]):
        with TemporaryDirectory() as cache_folder:
            run = partial(wsnm_check, *words, file(2000), NUMBA_CACHE_DIR=cache_folder)
            cold, warm = timed(run)[0], timed(run)[0]
        print(f"| First `{' '.join(words)}`, n = 2000 | {cold:.3g} s | {warm:.3g} s | | | |")


BENCHMARKS = (whole_process, named_formats, counting, growth, first_run)
