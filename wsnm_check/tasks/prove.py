"""Prove claims for every size."""

from collections.abc import Sequence
from contextlib import suppress

from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.spec import read_spec
from wsnm_check.proving.prover import Prover, check_real_traces
from wsnm_check.results.claims import Report, worst
from wsnm_check.smt.solver import SOLVERS, SolverName
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided, one_of
from wsnm_check.support.files import PathLike, make_folder


def prove(
    spec: PathLike | None = None,
    claims: Sequence[str] | None = None,
    *,
    solver: SolverName = "z3",
    variant: str | None = None,
    timeout: float | None = None,
    export: PathLike | None = None,
) -> Report:
    """Prove claims by induction on the run, for every n1 and n2.

    By default it takes the claims that carry a proof. A claim is `proved` or `unknown`, never
    `refuted`: a state that breaks an induction may be unreachable. `export` names a folder for the
    obligations in SMT-LIB.

    >>> prove(claims=["lemma-1"]).verdict
    'proved'
    """
    deadline, solver = Deadline(timeout), one_of(solver, SOLVERS, "the solver")
    loaded = read_spec(spec)
    chosen = loaded.select(claims, variant)
    notes = []
    if not claims and any(claim.carries_proof for claim in chosen):
        if left_out := [
            claim.name for claim in chosen if claim.expected and not claim.carries_proof
        ]:
            notes.append(
                f"Not proved, since the solver holds no whole proof: {', '.join(left_out)}. "
                "Name one with --claim to see why."
            )
        chosen = [claim for claim in chosen if claim.carries_proof]

    prover = Prover(loaded, solver, deadline, None if export is None else make_folder(export))
    results = tuple(map(prover.result, chosen))
    if any(claim.setting.variant == SCAN.name for claim in chosen):
        with suppress(Undecided):
            notes.append(check_real_traces(deadline))
    return Report(
        verdict=worst(results, "proved"), claims=results, engine=solver, notes=tuple(notes)
    )
