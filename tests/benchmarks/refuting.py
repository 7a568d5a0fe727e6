"""`refute --engine z3`, beside budgets and the release that walked every run."""

import json
import os
import subprocess
import sys
from tempfile import TemporaryDirectory

from tests.benchmarks.timing import python, row
from tests.helpers import ROOT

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
# Prints the verdict, and the processor time that went on starting up.
PROGRAM = """
import json, sys, time
code, spec, name, size = sys.argv[1:]
sys.path.insert(0, code)
from wsnm_check import refute
start_up = time.process_time()
print(json.dumps([refute(spec, [name], size=int(size), engine="z3").verdict, start_up]))
"""


def _seconds(code, name, size, verdict):
    """The processor time of the whole process and of the call, the solver's included."""
    before = sum(os.times()[2:4])
    found, start_up = json.loads(python("-c", PROGRAM, code, CONJECTURES, name, size))
    whole = sum(os.times()[2:4]) - before
    if found != verdict:
        sys.exit(f"{name} is {found}, and not {verdict}")
    return whole, whole - start_up


def refuting():
    for name, size, verdict, budget in BUDGETS:
        whole, _ = _seconds(ROOT, name, size, verdict)
        row(f"`refute`, `{name}`, up to {size}×{size}", whole, budget, at_most=1)

    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", WALKING_RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        times = [_seconds(code, QUARTER, 4, "no-counterexample") for code in (ROOT, folder)]
    for part, ours, released in zip(("whole process", "the call"), *times, strict=True):
        row(f"`refute`, `{QUARTER}`, up to 4×4, {part}", ours, released, faster=50)


BENCHMARKS = (refuting,)
