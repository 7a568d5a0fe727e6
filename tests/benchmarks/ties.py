"""SSNMs with ties, at a thousand people a side, on instances that have one and that have none."""

import json
import subprocess
from functools import cache, partial
from pathlib import Path

from tests.algorithms.planted import by_algmatch, with_ties
from tests.benchmarks.inputs import FOLDER
from tests.benchmarks.timing import answers, peak_bytes, row, side_by_side
from tests.helpers import COMMAND
from wsnm_check import convert, search, solve

LISTS = {10: "lists of 10", 100: "lists of 100", 1000: "complete lists"}
TARGETS = {"super": 3, "strong": 5, "weak": 10}
VERDICTS = {"planted": "found", "spoilt": "none", "random": "none"}


@cache
def file(size, length, kind):
    path = Path(FOLDER.name, f"ties-{size}-{length}-{kind}.txt")
    convert(with_ties(size, length, kind), "algmatch", output=path)
    return path


def decides(path, stability, verdict):
    """Whether a new process gives this verdict, from two engines."""
    words = ["search", path, "--goal", "ssnm", "--stability", stability, "--json"]
    result = json.loads(subprocess.run([*COMMAND, *words], capture_output=True).stdout)
    return result["verdict"] == verdict and len(result["checked_by"]) == 2


def ties():
    """A row gives the worst ratio of the three kinds of instance."""
    for length, lists in LISTS.items():
        paths = {kind: file(1000, length, kind) for kind in VERDICTS}
        solves = {k: answers("size", solve(p).size, "solve", p) for k, p in paths.items()}
        for stability, target in TARGETS.items():
            times = [
                side_by_side(partial(decides, paths[kind], stability, verdict), solves[kind], 3)
                for kind, verdict in VERDICTS.items()
            ]
            work = f"SSNM beside `solve`, {stability} stability, {lists}, n = 1000"
            row(work, *max(times, key=lambda pair: pair[0] / pair[1]), at_most=target)


def ties_beside_algmatch():
    for stability in ("super", "strong"):
        for kind in ("planted", "random"):
            instance = with_ties(300, 300, kind)
            ours = partial(search, instance, "ssnm", stability=stability)
            theirs = by_algmatch(instance, stability)
            ours()
            times = side_by_side(
                lambda ours=ours: ["matching at all" in (ours().reason or "")],
                lambda theirs=theirs: [theirs() is None],
                1,
            )
            work = f"SSNM beside algmatch, {stability} stability, {kind}, in process, n = 300"
            row(work, *times, faster=30)


def ties_memory():
    for stability in TARGETS:
        words = ["--goal", "ssnm", "--stability", stability]
        small, large = (
            peak_bytes("search", file(size, size, "planted"), *words) / (2 * size**2)
            for size in (1000, 2000)
        )
        work = f"Peak memory per entry of an SSNM, {stability} stability, n = 2000 beside 1000"
        row(work, large, small, at_most=1, unit="B")


BENCHMARKS = (ties, ties_beside_algmatch, ties_memory)
