"""Is this matching what it is claimed to be?"""

from typing import Literal, Unpack

from wsnm_check.deciding.goals import Goal, Quality, claim_named
from wsnm_check.deciding.judging import check_matching
from wsnm_check.formats import (
    MatchingSource,
    ReadingOptions,
    Source,
    matching_reading,
    read_instance,
)
from wsnm_check.model import (
    STABILITIES,
    Stability,
)
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import with_certificate
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import PathLike, check_output


def certify(
    instance: Source,
    matching: MatchingSource,
    claim: Quality | Goal | Literal["stable"] = "wsnm",
    *,
    force_z3: bool = False,
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Result:
    """Check a matching with the direct checker and, unless the instance is large, with Z3.

    >>> lists = {"men": {"m1": ["w1"], "m2": ["w1"]}, "women": {"w1": ["m2", "m1"]}}
    >>> print(certify(lists, [("m1", "w1")]).violations[0].explanation)
    m2 and w1 block: m2 is single, w1 prefers m2 to m1, and no edge crosses them.
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    claim = claim_named(claim)
    check_output(certificate, [instance, reading.get("women"), matching])
    instance = read_instance(instance, **reading).instance
    pairs, notes = matching_reading(matching, instance)
    result = check_matching(instance, pairs, claim, stability, force_z3 or None, deadline)
    return with_certificate(noting(result, *instance.notes, *notes), certificate)
