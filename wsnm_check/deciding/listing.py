"""All the WSNMs of one instance, each passed by the direct checker."""

from collections.abc import Iterator

from wsnm_check.algorithms.backtracking import circle_matchings
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding.comparing import verified
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError

LARGEST_CIRCLE = 32


def wsnms(
    instance: Instance, stability: Stability, deadline: Deadline
) -> Iterator[NumberedMatching]:
    if not instance.is_circle:
        found, engine = PathDag(instance, stability, deadline).matchings(), "the path DAG"
    elif len(instance.people) <= LARGEST_CIRCLE:
        found, engine = circle_matchings(instance, stability, deadline), "backtracking"
    else:
        raise InputError(
            f"on a circle, WSNMs are counted and listed for up to {LARGEST_CIRCLE} people, and "
            f"this one has {len(instance.people)}. `search` finds one in a larger circle"
        )
    return (verified(instance, matching, "wsnm", stability, engine) for matching in found)
