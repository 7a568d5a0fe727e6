"""Prove claims for every size."""

from pathlib import Path
from typing import Literal

from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.logic.spec import ClaimChoice, SpecSource, read_spec
from wsnm_check.output.claim_results import Report, worst
from wsnm_check.proving.attempts import Attempt, FromSavedProofs
from wsnm_check.proving.code_verdict import NOT_SAVED, OF_A_VARIANT, CodeAttempt
from wsnm_check.proving.real_instances import RealInstances, check_real_traces
from wsnm_check.runtime.deadline import Deadline
from wsnm_check.runtime.errors import InputError, one_of
from wsnm_check.runtime.files import PathLike, make_folder
from wsnm_check.runtime.progress import progress


def prove(
    spec: SpecSource | None = None,
    claims: ClaimChoice | None = None,
    *,
    solver: Literal["z3", "cvc5"] | None = None,
    variant: Rules | str | None = None,
    infer: bool = False,
    timeout: float | None = None,
    export: PathLike | None = None,
    save_proof: PathLike | None = None,
    use_proof: PathLike | None = None,
) -> Report:
    """Prove claims for every number of men and women, and check the proofs.

    Args:
        spec: A spec file, which is run as code; or a claim, or a list of claims, made with
            `wsnm_check.language`. The default is the built-in claims.
        claims: The claims to take, or their names. The default is those expected to be true.
        solver: The solver to ask first. No other is then believed without a checked proof.
        variant: A changed algorithm, or its name, to use in place of the scan.
        infer: Search for an invariant where a proof fails, for up to five minutes a claim.
        timeout: Seconds after which the claims still open are `unknown`.
        export: A folder in which to write the obligations, in SMT-LIB.
        save_proof: A folder in which to save the checked theorems, for `recheck`.
        use_proof: Such a folder. Its proofs are checked against the spec, and no solver is used.

    Returns:
        A `Report`. Each of its `claims` is `proved` or `unknown`, with its `formula`, `reason`,
        `obligations` and `proof_checked`. One that is not proved has a `counterexample` if a quick
        search found it to be false. `using` and `inferred` give what was found for a proof.

    Raises:
        InputError: An argument is wrong, a saved proof is damaged, or a claim has a mistake, whose
            file and line it gives.
        Disagreement: A proved claim fails on the real code, which is a bug in wsnm-check.

    >>> (lemma,) = prove(claims=["lemma-1"]).claims
    >>> lemma.verdict, lemma.proof_checked
    ('proved', True)
    """
    deadline = Deadline(timeout)
    if solver is not None:
        one_of(solver, ("z3", "cvc5"), "the solver")
    if use_proof is not None and (solver or infer or save_proof is not None):
        raise InputError(
            "--use-proof runs no solver, so leave out --solver, --infer and --save-proof"
        )
    loaded = read_spec(spec, claims)
    chosen = loaded.chosen(variant)
    scripts, proofs = (None if path is None else make_folder(path) for path in (export, save_proof))
    real = RealInstances(deadline, max(len(chosen), 1))
    attempt: Attempt
    if use_proof is None:
        from wsnm_check.proving.proof_search import ProofSearch

        attempt = ProofSearch(loaded, solver, infer, real)
    else:
        attempt = FromSavedProofs(loaded, Path(use_proof), real)

    results = []
    with progress("Proving", len(chosen)) as report:
        for done, claim in enumerate(chosen):
            report(done, claim.name)
            results.append(attempt.result(claim))
        code = CodeAttempt(deadline, may_search=use_proof is None)
        results = list(map(code.applied_to, chosen, results))
        if has_the_code := loaded.has_the_code(variant):
            results.append(code.result if loaded.is_the_scan(variant) else OF_A_VARIANT)
    notes = loaded.notes(chosen, variant)
    if has_the_code and proofs:
        notes.append(NOT_SAVED)
    is_about_the_scan = any(c.setting.rules == SCAN and not c.setting.is_circle for c in chosen)
    if is_about_the_scan and deadline.remaining():
        notes.append(check_real_traces())
    try:
        if proofs:
            attempt.prover.proofs.save(proofs)
        if scripts:
            attempt.prover.export(scripts)
        if scripts and has_the_code:
            code.export(scripts)
    except InputError as error:
        notes.append(f"Not everything was written: {error}.")
    engine = "kernel" if use_proof is not None else solver or "z3"
    return Report(
        verdict=worst(results, "proved"), claims=tuple(results), engine=engine, notes=tuple(notes)
    )
