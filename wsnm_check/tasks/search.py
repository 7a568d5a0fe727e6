"""Find a maximum or minimum WSNM, any WSNM or an SSNM, or show that there is none."""

from collections.abc import Iterable
from typing import Unpack

from wsnm_check.deciding import searching
from wsnm_check.deciding.explaining import with_why
from wsnm_check.deciding.goals import (
    GOALS,
    SEARCH_ENGINES,
    Goal,
    Quality,
    Query,
    SearchEngine,
    goal_named,
)
from wsnm_check.deciding.proofs import check_proof_fits, with_proof
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.formats.single_pairs import PairSource, read_pair, read_pairs
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.model.matching import Conditions
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import saved
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import PathLike, check_output, prepare_proof_folder
from wsnm_check.support.progress import progress


def search(
    instance: Source,
    goal: Goal | Quality,
    *,
    engine: SearchEngine = "auto",
    with_pairs: Iterable[PairSource] = (),
    without_pairs: Iterable[PairSource] = (),
    why: PairSource | None = None,
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
    save_proof: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Result:
    """Find a matching in one instance, on two lines or a circle, or show that there is none.

    Args:
        instance: An `Instance`, or anything that `load` reads.
        goal: "max" (or "maximum") for a largest WSNM, "min" ("minimum") for a smallest, "any"
            ("wsnm") for any one, or "ssnm".
        engine: "auto" takes the direct engine where there is one, and has Z3 or the reference
            engine confirm its answer. "direct" and "z3" run that engine alone.
        with_pairs: Pairs that the matching must have, each two names or a text such as "m1,w2".
        without_pairs: Pairs that it must not have. They may still block. With either kind of
            condition, the result's `claim` has the word "constrained" in it.
        why: A pair. The result's `why` says why it is not matched, and whether it could be.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super".
        timeout: The seconds after which to give up.
        certificate: A file in which to write the instance and the answer, for `recheck`.
        save_proof: A folder in which to write a checked proof of an optimum or a "none".
        reading: The options of `load`.

    Returns:
        A `Result` whose verdict is "found", "none" or "unknown". After a timeout it has the best
        matching so far, if any, and `bounds` on the optimum.

    Raises:
        InputError: The input is bad, or too large for the solver, or a file cannot be written.
            If writing fails after the search, the error holds the answer as `result`.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> lists = {"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}
    >>> best = search(lists, "max")
    >>> best.verdict, best.size, best.proof_checked
    ('found', 1, True)
    >>> search(lists, "any", without_pairs=[("m1", "w2")]).matching
    (('m2', 'w1'),)
    >>> search(lists, "ssnm").verdict
    'none'
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    goal, engine = goal_named(goal), one_of(engine, SEARCH_ENGINES, "the engine")
    inputs = [instance, reading.get("women")]
    prepare_proof_folder(save_proof, inputs, certificate)
    check_output(certificate, inputs)
    instance = read_instance(instance, **reading).instance
    conditions = Conditions(
        read_pairs(with_pairs, instance, "--with"), read_pairs(without_pairs, instance, "--without")
    )
    pair = None if why is None else read_pair(why, instance, "--why")
    query = Query(instance, GOALS[goal], stability, deadline, conditions)
    check_proof_fits(query, save_proof)
    with progress("Searching") as report:
        result = searching.answer(query, engine, lambda state: report(detail=state))
        result, proof = with_proof(query, result, save_proof)
        result = searching.with_core(query, result)
        found = None if result.matching is None else instance.numbered(result.matching)
        result = with_why(query, result, pair, found, engine)
    return saved(noting(result, *instance.notes), certificate, proof)
