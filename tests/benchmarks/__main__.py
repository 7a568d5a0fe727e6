"""Run `python -m tests.benchmarks [NAME ...]` from the top folder, with the benchmark extra."""

import compileall
import json
import os
import pkgutil
import platform
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

import wsnm_check as package
from tests.benchmarks import baselines
from tests.benchmarks.timing import peak_bytes, python, row, side_by_side, timed, wsnm_check
from tests.helpers import EXAMPLE
from wsnm_check import certify, convert, export, generate, search, solve
from wsnm_check.algorithms.scan import scan
from wsnm_check.checking import direct

FOLDER = TemporaryDirectory()
SEEDS = range(3)


@cache
def file(size, density=1.0):
    path = Path(FOLDER.name, f"{size}.txt")
    convert(generate(size, density=density), "algmatch", output=path)
    return path


def over_seeds(size, ours, baseline):
    """Solvers' times vary from one instance to the next, so take the medians over several."""
    instances = [generate(size, seed=seed) for seed in SEEDS]
    pairs = [side_by_side(lambda i=i: ours(i), lambda i=i: baseline(i), 1) for i in instances]
    return map(median, zip(*pairs, strict=True))


def whole_process():
    """The baseline has no matching to compare, so ours is compared with an in-process run."""
    # loadtxt is the quickest of NumPy's readers here, by a factor of two or more.
    program = "import sys, numpy; print(numpy.loadtxt(sys.argv[1], numpy.int32, skiprows=1).size)"

    def numpy_reads():
        return int(python("-c", program, file(2000))) == 4000 * 2001

    for words, size, target in (
        (["solve"], solve(file(2000)).size, 5),
        (["search", "--goal", "max"], search(file(2000), "max").size, 10),
    ):

        def ours(words=words, size=size):
            return json.loads(wsnm_check(*words, file(2000), "--json"))["size"] == size

        row(
            f"`{' '.join(words)}`, whole process, n = 2000",
            *side_by_side(ours, numpy_reads, 5),
            at_most=target,
        )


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
        3,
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

    with interpreted():
        row(
            "Maximum, direct engine, n = 50, Numba not loaded", *beside_cp_sat("direct"), faster=500
        )
    search(generate(300), "max")
    row("Maximum, direct engine, n = 50, Numba loaded", *beside_cp_sat("direct"), faster=500)
    row("Maximum, Z3 engine, n = 50", *beside_cp_sat("z3"), faster=1)
    times = over_seeds(30, lambda i: search(i, "max", engine="z3").size, baselines.pairwise_maximum)
    row("Maximum, Z3 engine, n = 30", *times, faster=20)


def interpreted():
    return patch("wsnm_check.support.kernels.COMPILE_FROM", float("inf"))


def certification():
    for size in (100, 300):
        instance = generate(size)
        for label, result in (
            ("the scan's output", solve(instance)),
            ("a maximum", search(instance, "max")),
        ):
            times = side_by_side(
                lambda i=instance, r=result: certify(i, r, force_z3=True).verdict == "holds",
                lambda i=instance, r=result: baselines.search_formula_accepts(i, r.matching),
                3,
            )
            row(f"Z3 certification of {label}, n = {size}", *times, faster=3)


def jobs():
    words = ["refute", "--size", 4, *(f"--claim=lemma-{k}" for k in (1, 2, 3)), "--json", "--jobs"]
    row(
        "Lemmas at 4×4, `--jobs 2`",
        *side_by_side(lambda: wsnm_check(*words, 2), lambda: wsnm_check(*words, 1), 5),
        faster=1.7,
    )


def start_up():
    def imports():
        return python("-c", "import numpy, z3") == b""

    row(
        "`--help`",
        *side_by_side(lambda: b"Usage" in wsnm_check("--help"), imports, 21),
        at_most=1.5,
    )
    times = side_by_side(lambda: b"{(m2,w1),(m3,w2)}" in wsnm_check("solve", EXAMPLE), imports, 21)
    row("`solve` on Example 1", *times, at_most=2.5)


def growth():
    def per_entry(function, instance):
        function()
        return median(timed(function)[0] for _ in range(7)) * 1e9 / (2 * instance.pair_count)

    for family in ("uniform", "worst-case"):
        costs = {"`solve`": [], "the scan and its check": [], "`certify`": []}
        for instance in (generate(size, family=family) for size in (3000, 300)):
            matching = solve(instance, certify=False).matching
            works = (
                lambda i=instance: solve(i, certify=False),
                lambda i=instance: direct.violations(i, scan(i)[0]),
                lambda i=instance, m=matching: certify(i, m),
            )
            with patch(
                "wsnm_check.deciding.comparing.CERTIFIED_PAIRS", 0
            ):  # The direct path alone.
                for times, work in zip(costs.values(), works, strict=True):
                    times.append(per_entry(work, instance))
        for name, times in costs.items():
            row(f"Per entry, n = 3000 beside 300, {family}: {name}", *times, at_most=2, unit="ns")


def memory():
    for words in (["solve"], ["search", "--goal", "max"]):
        name = f"Peak memory of `{' '.join(words)}`"
        wsnm_check(*words, file(10_000, 0.001))  # Compiling is measured apart.
        per_entry = peak_bytes(*words, file(3000)) / (2 * 3000**2)
        row(f"{name} per entry, n = 3000", per_entry, 64, at_most=1, unit="B")
        sparse = peak_bytes(*words, file(10_000, 0.001)) / 1e6
        row(f"{name}, n = 10,000 with lists of 10", sparse, 400, at_most=1, unit="MB")


def first_run():
    for words in (["solve"], ["search", "--goal", "max"]):
        with TemporaryDirectory() as cache_folder:
            cold, warm = (
                timed(
                    lambda w=words, c=cache_folder: wsnm_check(*w, file(2000), NUMBA_CACHE_DIR=c)
                )[0]
                for _ in range(2)
            )
        print(f"| First `{' '.join(words)}`, n = 2000 | {cold:.3g} s | {warm:.3g} s | | | |")


BENCHMARKS = (
    whole_process,
    ssnm,
    maximum,
    certification,
    jobs,
    start_up,
    growth,
    memory,
    first_run,
)

if __name__ == "__main__":
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = [import_module(f"tests.benchmarks.{name}") for name in names if name != "__main__"]
    others = [one for module in modules for one in getattr(module, "BENCHMARKS", ())]
    by_name = {benchmark.__name__: benchmark for benchmark in (*BENCHMARKS, *others)}
    if unknown := set(sys.argv[1:]) - set(by_name):
        sys.exit(f"unknown: {', '.join(unknown)}; choose among {', '.join(by_name)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Ours | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|")
    compileall.compile_dir(Path(package.__file__).parent, quiet=1)  # As an installation does.
    with FOLDER:
        for name in sys.argv[1:] or by_name:
            by_name[name]()
