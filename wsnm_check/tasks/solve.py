"""Run the paper's algorithm, and certify its output."""

from dataclasses import replace
from typing import Unpack

from wsnm_check.algorithms import scan
from wsnm_check.deciding.comparing import verified
from wsnm_check.deciding.judging import check_matching
from wsnm_check.deciding.scan_report import cheap_maximum, trace_rows
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import with_certificate
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, one_of
from wsnm_check.support.files import PathLike, check_output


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

    The direct checker always checks the output. So does Z3, unless `certify` is false, or the
    instance is large and `force_z3` is false. With ties the scan promises weak stability only:
    under another `stability` its output may be `refuted`.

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

    matching, steps = scan.scan(instance)
    rows = tuple(trace_rows(instance, steps)) if trace else None
    z3 = True if force_z3 else None if certify else False
    result = check_matching(instance, matching, "wsnm", stability, z3, deadline)
    if result.violations:
        verified(instance, matching, "wsnm", "weak", "the scan")
        note = "With ties the scan promises weak stability only. `search --goal any` can do more."
        result = replace(result, notes=(*result.notes, note))
    elif result.verdict == "holds":
        maximum = cheap_maximum(instance, matching, stability, deadline)
        result = replace(result, verdict="found", maximum=maximum)
    result = replace(result, steps=steps, trace=rows)
    return with_certificate(noting(result, *instance.notes), certificate)
