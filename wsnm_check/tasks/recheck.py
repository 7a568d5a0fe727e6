"""Check a certificate again, from nothing but its instance, claim and matching; or theorems."""

from dataclasses import replace
from pathlib import Path

from wsnm_check.deciding import judging, proofs
from wsnm_check.deciding.goals import Query, quality_claimed
from wsnm_check.model import Violation
from wsnm_check.results.base import noting
from wsnm_check.results.claims import Report
from wsnm_check.results.matchings import Result
from wsnm_check.smt.solver import SOLVERS, SolverName
from wsnm_check.stored.certificates import Certificate, read_certificate, saved
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, one_of
from wsnm_check.support.files import PathLike, prepare_proof_folder
from wsnm_check.support.progress import progress


def recheck(
    certificate: PathLike,
    *,
    solver: SolverName | None = None,
    timeout: float | None = None,
    save_proof: PathLike | None = None,
    use_proof: PathLike | None = None,
) -> Result | Report:
    """Check a certificate, or saved theorems, afresh. No stored verdict is read.

    Args:
        certificate: A file that `solve`, `certify` or `search` wrote. Or a folder that
            `prove` wrote with `save_proof`, whose theorems are checked with no spec and no solver.
        solver: "z3" or "cvc5", which then runs however large the instance is. By default Z3 runs
            on a small instance, and the reference engine takes its place on a large one.
        timeout: The seconds after which to give up.
        save_proof: A folder in which to write a checked proof of an optimum or a "none".
        use_proof: A folder that `save_proof` wrote. Its proof is checked against the formula
            that is rebuilt from the certificate, and no solver is imported or started.

    Returns:
        A `Result` whose verdict is "holds", "refuted" or "unknown". It is "unknown" if the proof
        does not check, since the claim may be true all the same. For a folder, a `Report` with
        each theorem's `formula`, whose verdict is "proved" only if all of them check.

    Raises:
        InputError: A file is missing, damaged or of a newer format, or cannot be written.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> import tempfile, wsnm_check
    >>> lists = {"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = f"{folder}/max.json"
    ...     found = wsnm_check.search(lists, "max", certificate=file, save_proof=folder)
    ...     again = recheck(file, use_proof=folder)
    >>> again.verdict, again.optimal_by, again.proof_checked
    ('holds', ('kernel',), True)
    """
    deadline = Deadline(timeout)
    if Path(certificate).is_dir():
        from wsnm_check.proving.attempts import recheck_theorems

        if solver or save_proof is not None or use_proof is not None:
            raise InputError("a folder of theorems is checked as it is, with no solver and no flag")
        return recheck_theorems(Path(certificate), deadline)
    solver = None if solver is None else one_of(solver, SOLVERS, "the solver")
    if use_proof is not None and (solver or save_proof is not None):
        other = "--solver" if solver else "--save-proof"
        raise InputError(f"--use-proof runs no solver, so it cannot go with {other}")
    prepare_proof_folder(save_proof, [certificate])
    claimed = read_certificate(certificate)
    quality, matching = quality_claimed(claimed.claim), claimed.matching
    query = Query(claimed.instance, quality, claimed.stability, deadline, claimed.conditions)
    if matching is not None and claimed.size not in (None, len(matching)):
        text = (
            f"The certificate says size {claimed.size}, but its matching has size {len(matching)}."
        )
        faults = (Violation("wrong-size", (), text),)
        return replace(query.stating("refuted", matching), claim=claimed.claim, violations=faults)
    proofs.check_proof_fits(query, save_proof)
    with progress("Rechecking"):
        if use_proof is not None:
            return _without_a_solver(query, claimed, use_proof)
        use = judging.SolverUse(solver or "z3", True if solver else None, is_recheck=True)
        result, proof = proofs.with_proof(query, _judged(query, claimed, use), save_proof)
    return saved(result, None, proof)


def _judged(query: Query, claimed: Certificate, use: judging.SolverUse) -> Result:
    if claimed.matching is None:
        return judging.check_absence(query, use)
    check = judging.check_stable if claimed.claim == "stable" else judging.check_matching
    return check(query, claimed.matching, use)


def _without_a_solver(query: Query, claimed: Certificate, folder: PathLike) -> Result:
    if claimed.matching is None or query.optimises:
        return proofs.check_by_saved_proof(query, claimed.matching, folder)
    result = _judged(query, claimed, judging.SolverUse(is_asked=False))
    return noting(result, f"{folder} was not read: the direct checker settles this claim alone.")
