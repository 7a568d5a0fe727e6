"""What the second opinions cost: the reference engine, `recheck`, and checked proofs."""

import json
from pathlib import Path
from statistics import median

from tests.benchmarks.inputs import FOLDER, file, numpy_reads
from tests.benchmarks.timing import row, side_by_side, timed, wsnm_check
from wsnm_check import generate, search
from wsnm_check.deciding.comparing import rival_formula
from wsnm_check.deciding.goals import Query
from wsnm_check.smt.refutations import refutation
from wsnm_check.support.deadline import NEVER
from wsnm_check.trusted.clausal import check_refutation


def confirmed_size(*arguments):
    """The size of the optimum that a command prints, or False if it was not confirmed."""
    result = json.loads(wsnm_check(*arguments, "--json"))
    return "reference" in result["optimal_by"] and result["size"]


def confirmed_maximum():
    size = search(file(2000), "max").size
    times = side_by_side(
        lambda: confirmed_size("search", file(2000), "--goal", "max") == size,
        lambda: numpy_reads(2000),
        5,
    )
    row("`search --goal max` with its confirmation, whole process, n = 2000", *times, at_most=7)


def recheck_of_a_maximum():
    path, certificate = file(1000), Path(FOLDER.name, "maximum.json")
    search(path, "max", certificate=certificate)
    times = side_by_side(
        lambda: confirmed_size("recheck", certificate),
        lambda: confirmed_size("search", path, "--goal", "max", "--certificate", certificate),
        5,
    )
    row("`recheck` of a maximum, n = 1000, beside the search that wrote it", *times, at_most=3)


def proof_of_a_maximum():
    """Both sides are warm: CaDiCaL's process has started, and the kernel is compiled."""
    checking, finding = [], []
    for instance in (generate(50, seed=seed) for seed in range(5)):
        size = search(instance, "max", engine="direct").size
        clauses = rival_formula(Query(instance, "maximum", "weak", NEVER), size).cnf.clauses
        check_refutation(clauses, refutation(clauses))
        took, proof = timed(lambda c=clauses: refutation(c))
        finding.append(took)
        checking.append(timed(lambda c=clauses, p=proof: check_refutation(c, p))[0])
    work = "Checking the proof of a maximum, n = 50, beside CaDiCaL finding it"
    row(work, median(checking), median(finding), at_most=2)


BENCHMARKS = (confirmed_maximum, recheck_of_a_maximum, proof_of_a_maximum)
