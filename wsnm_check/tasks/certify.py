"""Is this matching what it is claimed to be?"""

from typing import Literal, Unpack

from wsnm_check.deciding.explaining import with_why
from wsnm_check.deciding.goals import Goal, Quality, Query, claim_named
from wsnm_check.deciding.judging import SolverUse, check_matching, check_stable
from wsnm_check.deciding.proofs import check_proof_fits, with_proof
from wsnm_check.formats import (
    MatchingSource,
    ReadingOptions,
    Source,
    matching_reading,
    read_instance,
)
from wsnm_check.formats.single_pairs import PairSource, read_pair
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import saved
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import PathLike, check_output, prepare_proof_folder
from wsnm_check.support.progress import progress


def certify(
    instance: Source,
    matching: MatchingSource,
    claim: Quality | Goal | Literal["stable"] = "wsnm",
    *,
    why: PairSource | None = None,
    force_z3: bool = False,
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
    save_proof: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Result:
    """Check a matching with the direct checker and, unless the instance is large, with Z3.

    Args:
        instance: An `Instance`, or anything that `load` reads.
        matching: Pairs of names, a dict, a result, a file, or a text such as "{(m1,w2)}".
        claim: "wsnm" (or "any"), "ssnm", "maximum" ("max") for a largest WSNM, "minimum" ("min")
            for a smallest, or "stable" for stable in the ordinary sense, where edges may cross.
        why: A pair, as two names or a text such as "m1,w2". The result's `why` says why it is not
            matched, and whether it could be.
        force_z3: Run Z3 however large the instance is.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        timeout: The seconds after which to give up.
        certificate: A file in which to write the instance and the claim, for `recheck`.
        save_proof: A folder in which to write a checked proof of a maximum or a minimum.
        reading: The options of `load`.

    Returns:
        A `Result` whose verdict is "holds", "refuted" with its `violations`, or "unknown".

    Raises:
        InputError: The input is bad, or too large for the solver, or a file cannot be written.
            If writing fails after the check, the error holds the answer as `result`.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> lists = {"men": {"m1": ["w1"], "m2": ["w1"]}, "women": {"w1": ["m2", "m1"]}}
    >>> print(certify(lists, [("m1", "w1")]).violations[0].explanation)
    m2 and w1 block: m2 is single, w1 prefers m2 to m1, and no edge crosses them.
    >>> print(certify(lists, [("m2", "w1")], why=("m1", "w1")).why.explanation)
    m1 and w1 are not matched, and do not block: w1 prefers m2 to m1. No WSNM has this pair.
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    claim = claim_named(claim)
    inputs = [instance, reading.get("women"), matching]
    prepare_proof_folder(save_proof, inputs, certificate)
    check_output(certificate, inputs)
    instance = read_instance(instance, **reading).instance
    pairs, notes = matching_reading(matching, instance)
    pair = None if why is None else read_pair(why, instance, "--why")
    query = Query(instance, "wsnm" if claim == "stable" else claim, stability, deadline)
    check_proof_fits(query, save_proof)
    check = check_stable if claim == "stable" else check_matching
    with progress("Certifying"):
        result = check(query, pairs, SolverUse(is_asked=force_z3 or None))
        result, proof = with_proof(query, result, save_proof)
        result = with_why(query, result, pair, pairs)
    return saved(noting(result, *instance.notes, *notes), certificate, proof)
