"""Find a maximum or minimum WSNM, any WSNM or an SSNM, or show that there is none."""

from typing import Unpack

from wsnm_check.deciding.goals import SEARCH_ENGINES, Goal, Quality, SearchEngine, goal_named
from wsnm_check.deciding.searching import search_within
from wsnm_check.formats import ReadingOptions, Source, read_instance
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.results.base import noting
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import with_certificate
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import PathLike, check_output


def search(
    instance: Source,
    goal: Goal | Quality,
    *,
    engine: SearchEngine = "auto",
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[ReadingOptions],
) -> Result:
    """Search one instance, on two lines or a circle.

    `auto` takes the direct engine where there is one, and has Z3 confirm its answer on a small
    instance. On a timeout the verdict is `unknown`, with the best matching so far and `bounds`.

    >>> search({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}, "any").verdict
    'none'
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    goal, engine = goal_named(goal), one_of(engine, SEARCH_ENGINES, "the engine")
    check_output(certificate, [instance, reading.get("women")])
    instance = read_instance(instance, **reading).instance
    result = search_within(instance, goal, engine, stability, deadline)
    return with_certificate(noting(result, *instance.notes), certificate)
