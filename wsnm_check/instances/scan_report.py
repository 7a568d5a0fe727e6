"""What `solve` tells beside the scan's matching: its steps, and the size of a maximum."""

from collections.abc import Iterator
from dataclasses import replace

from wsnm_check.algorithms import scan
from wsnm_check.instances import comparing
from wsnm_check.instances.comparing import dispute
from wsnm_check.instances.goals import Query
from wsnm_check.instances.search_engines import directly
from wsnm_check.model import Instance, NumberedMatching
from wsnm_check.output.matching_results import Result, TraceRow
from wsnm_check.runtime.errors import InputError, Undecided

# The maximum is looked for while pairs × people stays below this: complete lists to n = 1,000.
_CHEAP_MAXIMUM = 2 * 10**9
_MOST_TRACE_CELLS = 10**7


def with_cheap_maximum(query: Query, result: Result) -> Result:
    """Add the size of a largest WSNM to the scan's result, and say which engines vouch for it."""
    instance, size = query.instance, result.size or 0
    if size == min(instance.men_count, instance.women_count):
        return replace(result, maximum=size, maximum_by=("direct",))
    if instance.pair_count * len(instance.people) > _CHEAP_MAXIMUM:
        return result
    query = replace(query, quality="maximum")
    try:
        largest = directly(query).size
        if largest is None or largest < size:
            raise dispute(query, "the scan beats the path DAG")
        engines, notes = comparing.of_search(query, largest, "The size of the maximum")
    except Undecided:  # It is an extra, so the verdict stands without it.
        return result
    notes = (*result.notes, *notes)
    return replace(result, maximum=largest, maximum_by=("direct", *engines), notes=notes)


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
