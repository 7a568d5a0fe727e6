"""What the command line adds: starting up, and sharing work between processes."""

from tests.benchmarks.timing import python, row, side_by_side, wsnm_check
from tests.helpers import EXAMPLE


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


def jobs():
    words = ["refute", "--size", 4, *(f"--claim=lemma-{k}" for k in (1, 2, 3)), "--json", "--jobs"]
    row(
        "Lemmas at 4×4, `--jobs 2`",
        *side_by_side(lambda: wsnm_check(*words, 2), lambda: wsnm_check(*words, 1), 1),
        faster=1.7,
    )


BENCHMARKS = (start_up, jobs)
