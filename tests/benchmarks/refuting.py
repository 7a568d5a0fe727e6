"""`refute --engine z3`, beside budgets and the release that walked every run."""

import json
import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory

from tests.benchmarks.timing import python, row, side_by_side, timed
from tests.helpers import COMMAND, ROOT

WALKING_RELEASE = "c119cb5"
CONJECTURES = ROOT / "specs" / "regressions" / "large" / "conjectures.py"
QUARTER = "scan-is-within-a-quarter"
BUDGETS = [  # The claim, the size, its verdict and the seconds allowed.
    (QUARTER, 8, "refuted", 15),
    ("scan-is-within-a-sixth", 8, "refuted", 15),
    ("sizes-differ-by-six", 8, "refuted", 15),
    ("complete-lists-match-nearly-all", 8, "refuted", 15),
    ("ssnm-is-unique", 7, "no-counterexample", 30),
    ("scan-ends-highest", 5, "no-counterexample", 30),
]
# Prints the verdict, and the seconds from loading the spec to the verdict.
PROGRAM = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from wsnm_check import refute
start = time.perf_counter()
report = refute(sys.argv[2], [sys.argv[3]], size=4, engine="z3")
print(json.dumps([report.verdict, time.perf_counter() - start]))
"""


def _seconds(name, size, verdict):
    words = ["refute", CONJECTURES, "--claim", name, "--size", str(size), "--engine=z3", "--json"]
    took, done = timed(lambda: subprocess.run([*COMMAND, *words], capture_output=True))
    if json.loads(done.stdout)["verdict"] != verdict:
        sys.exit(f"{name} is not {verdict}")
    return took


def refuting():
    for name, size, verdict, budget in BUDGETS:
        took = median(_seconds(name, size, verdict) for _ in range(3))
        row(f"`refute`, `{name}`, up to {size}×{size}", took, budget, at_most=1)

    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", WALKING_RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        calls = {ROOT: [], folder: []}

        def verdict_of(code):
            verdict, took = json.loads(python("-c", PROGRAM, code, CONJECTURES, QUARTER))
            calls[code].append(took)
            return verdict

        whole = side_by_side(lambda: verdict_of(ROOT), lambda: verdict_of(folder), 1)
        work = f"`refute`, `{QUARTER}`, up to 4×4"
        row(f"{work}, the call", *map(median, calls.values()), faster=50)
        row(f"{work}, whole process", *whole, faster=50)


BENCHMARKS = (refuting,)
