"""Run the paper's algorithm, and certify its output."""

from dataclasses import replace
from typing import Unpack

from wsnm_check.algorithms import scan
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.instances.certificates import saved
from wsnm_check.instances.comparing import verified
from wsnm_check.instances.goals import Query
from wsnm_check.instances.judging import SolverUse, check_matching
from wsnm_check.instances.scan_report import trace_rows, with_cheap_maximum
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.output.matching_results import Result
from wsnm_check.output.results import noting
from wsnm_check.runtime.errors import Deadline, InputError, one_of
from wsnm_check.runtime.files import PathLike, check_output
from wsnm_check.runtime.progress import progress


def solve(
    instance: Source,
    *,
    trace: bool = False,
    certify: bool = True,
    force_z3: bool = False,
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Result:
    """Find a WSNM with the scan of Ruangwises and Itoh, in O(n1·n2) time.

    The direct checker always checks the output, and so does Z3 unless the instance is large.

    Args:
        instance: An `Instance` on two lines, or anything that `load` reads as one.
        trace: Keep each step of the scan, as the result's `trace`.
        certify: False leaves out Z3.
        force_z3: Run Z3 however large the instance is.
        stability: When a pair blocks if there are ties: "weak", "strong" or "super". The scan
            promises weak stability only, so under the others its output may be "refuted".
        timeout: The seconds after which to give up.
        certificate: A file in which to write the instance and the matching, for `recheck`.
        reading: The options of `load`.

    Returns:
        A `Result` whose verdict is "found", "refuted" or "unknown". The matching need not be a
        largest WSNM; where that is cheap to find, `maximum` is the size of one.

    Raises:
        InputError: The input is bad or is a circle, or the certificate cannot be written. If
            writing fails after the scan, the error holds the answer as `result`.
        Disagreement: Two engines contradict each other, which is a bug in this package.

    >>> result = solve({"men": {"m1": ["w1"], "m2": ["w1"]}, "women": {"w1": ["m2", "m1"]}})
    >>> result.verdict, result.matching, result.checked_by
    ('found', (('m2', 'w1'),), ('direct', 'z3'))
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    if force_z3 and not certify:
        raise InputError("--force-z3 and --no-certify contradict each other")
    check_output(certificate, [instance, reading.get("women")])
    instance = read_instance(instance, **reading).instance
    if instance.is_circle:
        raise InputError(
            "the paper's algorithm is for two lines, and this is a circle. Use `search --goal any`"
        )

    query = Query(instance, "wsnm", stability, deadline)
    with progress("Solving"):
        matching, steps = scan.scan(instance)
        rows = tuple(trace_rows(instance, steps)) if trace else None
        z3 = SolverUse(is_asked=True if force_z3 else None if certify else False)
        result = check_matching(query, matching, z3)
        if result.verdict == "holds":
            result = with_cheap_maximum(query, replace(result, verdict="found"))
    if result.violations:
        verified(instance, matching, "wsnm", "weak", "the scan")
        note = "With ties the scan promises weak stability only. `search --goal any` can do more."
        result = replace(result, notes=(*result.notes, note))
    result = replace(result, steps=steps, trace=rows)
    return saved(noting(result, *instance.notes), certificate)
