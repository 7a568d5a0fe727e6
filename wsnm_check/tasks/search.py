"""Find a maximum or minimum WSNM, any WSNM or an SSNM, or show that there is none."""

from wsnm_check.deciding.goals import GOALS, Goal
from wsnm_check.deciding.searching import SEARCH_ENGINES, SearchEngine, search_within
from wsnm_check.formats import Source, read_instance
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.results.matchings import Result
from wsnm_check.stored.certificates import with_certificate
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import PathLike, check_output


def search(
    instance: Source,
    goal: Goal,
    *,
    engine: SearchEngine = "auto",
    stability: Stability = "weak",
    timeout: float | None = None,
    certificate: PathLike | None = None,
) -> Result:
    """Search one instance, on two lines or a circle.

    `auto` takes the direct engine where there is one, and has Z3 confirm its answer on a small
    instance. On a timeout the verdict is `unknown`, with the best matching so far and `bounds`.

    >>> search({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}, "any").verdict
    'none'
    """
    deadline, stability = Deadline(timeout), one_of(stability, STABILITIES, "stability")
    goal, engine = one_of(goal, GOALS, "the goal"), one_of(engine, SEARCH_ENGINES, "the engine")
    check_output(certificate, [instance])
    result = search_within(read_instance(instance).instance, goal, engine, stability, deadline)
    return with_certificate(result, certificate)
