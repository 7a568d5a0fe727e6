"""What `solve` tells beside the scan's matching: its steps, and the size of a maximum."""

from collections.abc import Iterator
from contextlib import suppress

from wsnm_check.algorithms import scan
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.deciding.comparing import verified
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.results.disagreement import disagreement
from wsnm_check.results.matchings import TraceRow
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided

# The maximum is looked for while pairs × people stays below this: complete lists to n = 1,000.
_CHEAP_MAXIMUM = 2 * 10**9
_MOST_TRACE_CELLS = 10**7


def cheap_maximum(
    instance: Instance, matching: NumberedMatching, stability: Stability, deadline: Deadline
) -> int | None:
    if len(matching) == min(instance.men_count, instance.women_count):
        return len(matching)
    if instance.pair_count * len(instance.people) <= _CHEAP_MAXIMUM:
        with suppress(Undecided):
            largest = PathDag(instance, stability, deadline).extreme(longest=True)
            if largest is None or len(largest) < len(matching):
                raise disagreement(instance, "the scan beats the path DAG", stability=stability)
            return len(verified(instance, largest, "wsnm", stability, "the path DAG"))
    return None


def trace_rows(instance: Instance, steps: int) -> Iterator[TraceRow]:
    if steps * instance.men_count > _MOST_TRACE_CELLS:
        raise InputError(
            f"a trace of {steps:,} steps and {instance.men_count:,} men is too large to show; "
            f"the limit on their product is {_MOST_TRACE_CELLS:,}"
        )
    matching: NumberedMatching = ()
    for step in scan.trace(instance, steps):
        matching = step.applied_to(matching)
        yield TraceRow(
            man=instance.people[step.man],
            case=step.case,
            jump="down"
            if step.next_man > step.man
            else "up"
            if step.next_man < step.man
            else "again",
            added=instance.named([step.added] if step.added else []),
            removed=instance.named(step.removed),
            matching=instance.named(matching),
            pending=instance.people[step.next_man : instance.men_count],
        )
