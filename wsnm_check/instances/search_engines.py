"""The engines that search one instance. Each reports what it knows, and changes nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wsnm_check.algorithms import scan
from wsnm_check.algorithms.gale_shapley import engagements, in_line_order
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.instances import comparing
from wsnm_check.instances.comparing import dispute, verified_answer
from wsnm_check.instances.goals import Query
from wsnm_check.model import Instance, NumberedMatching, Violation, in_braces
from wsnm_check.output.matching_results import Result, TraceRow
from wsnm_check.runtime.errors import InputError, Undecided
from wsnm_check.solvers.instance_search import optimise
from wsnm_check.solvers.search_formula import SearchFormula
from wsnm_check.trusted import direct


@dataclass(frozen=True)
class Knowledge:
    """What a search has established so far, which is what a timeout reports."""

    matching: NumberedMatching | None = None  # The direct checker has passed it.
    bound: int | None = None  # No WSNM is better than this size.
    engines: tuple[str, ...] = ()  # Those that have finished, and say that this is the answer.
    reason: str | None = None  # Why there is no matching, if the engine can tell.
    violations: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def size(self) -> int | None:
        return None if self.matching is None else len(self.matching)


def has_direct_engine(query: Query) -> bool:
    """On two lines, only an SSNM with ties under weak stability has none. That is NP-complete."""
    return not (query.notion == "ssnm" and query.stability == "weak" and query.instance.has_ties)


def directly(query: Query) -> Knowledge:
    instance, stability = query.instance, query.stability
    query.deadline.check()
    if query.impossible_pairs:
        return Knowledge(engines=("direct",))
    if query.notion == "ssnm":
        return _the_only_candidate(query)
    if not (query.optimises or query.conditions) and (stability == "weak" or not instance.has_ties):
        return Knowledge(
            verified_answer(query, scan.scan(instance)[0], "the scan"), engines=("direct",)
        )
    dag = PathDag(instance, stability, query.deadline)
    best = dag.extreme(longest=query.wants_largest, banned=_banned_pairs(query))
    if best is None:
        return Knowledge(engines=("direct",))
    return Knowledge(verified_answer(query, best, "the path DAG"), len(best), ("direct",))


def by_z3(query: Query) -> Iterator[Knowledge]:
    """Ever better knowledge. Only the last names Z3 as having finished."""
    known = Knowledge()
    if query.optimises:
        formula = SearchFormula(
            query.instance, "wsnm", query.stability, query.deadline, query.conditions
        )
        for best, bound in optimise(formula, query.deadline, largest=query.wants_largest):
            yield (known := Knowledge(verified_answer(query, best, "z3"), bound))
    else:
        known = Knowledge(comparing.solver_rival(query, None, "z3"))
    yield replace(known, engines=("z3",))


def confirmed_by_z3(query: Query, known: Knowledge) -> Knowledge:
    """Add Z3's word to the direct engine's, where the instance is small enough to ask."""
    instance, stability, deadline = query.instance, query.stability, query.deadline
    needs_a_search = known.matching is None or query.optimises
    if not (comparing.z3_confirms if needs_a_search else comparing.z3_certifies)(instance):
        return known
    if (matching := known.matching) is not None:
        comparing.second_opinion(instance, matching, query.notion, stability, (), "z3", deadline)
    if needs_a_search and (rival := comparing.solver_rival(query, known.size, "z3")) is not None:
        raise dispute(query, "Z3 finds a matching that the direct engine missed", rival)
    return replace(known, engines=(*known.engines, "z3"))


def confirmed_by_reference(query: Query, known: Knowledge) -> Knowledge:
    """Add the reference engine's word on an optimum or a "none", or else a note that it lacks."""
    if known.matching is not None and not query.optimises:
        return known
    engines, notes = comparing.of_search(query, known.size)
    return replace(known, engines=(*known.engines, *engines), notes=(*known.notes, *notes))


def _banned_pairs(query: Query) -> NDArray[np.bool_] | None:
    """Per acceptable pair: whether it is unwanted, or touches or crosses one that is wanted.

    A path that avoids these takes in each wanted pair, which would otherwise block.
    """
    instance, conditions = query.instance, query.conditions
    if not conditions:
        return None
    first = np.zeros(instance.men_count, np.int32)  # Per man: the women still open to him.
    last = np.full(instance.men_count, len(instance.people), np.int32)
    for man, woman in conditions.with_pairs:
        place = np.sign(np.arange(instance.men_count) - man)
        np.maximum(first, woman + place, out=first, where=place >= 0)
        np.minimum(last, woman + place, out=last, where=place <= 0)
    lengths = np.diff(instance.starts[: instance.men_count + 1])
    women = instance.partners[: instance.pair_count]
    banned: NDArray[np.bool_] = (women < first.repeat(lengths)) | (women > last.repeat(lengths))
    for man, woman in conditions.without_pairs:
        entries = instance.entries(man)
        banned[entries] |= women[entries] == woman
    return banned


def _the_only_candidate(query: Query) -> Knowledge:
    instance, stability = query.instance, query.stability
    adjective = "stable"
    if instance.has_ties:
        adjective = "super-stable" if stability == "super" else "strongly stable"
    end = engagements(instance, stability, query.deadline)
    if not end.is_stable:
        reason = (
            f"There is no {adjective} matching at all, even with crossings: it would need partners "
            f"for {end.women_sought} of the women, and only {len(end.matching)} of the men can "
            "have one."
        )
        return Knowledge(engines=("direct",), reason=reason)
    stable = comparing.verified(instance, end.matching, "stable", stability, "Gale–Shapley")
    candidate = in_line_order(stable)
    faults = direct.violations(instance, candidate, "ssnm", stability)
    if not faults and query.conditions.are_met_by(candidate):
        return Knowledge(candidate, engines=("direct",))
    shown = f", {in_braces(instance.named(candidate))}," if len(candidate) <= 10 else ""
    outcome = f"fails. {faults[0].explanation}" if faults else "does not meet the conditions."
    reason = (
        f"Every {adjective} matching matches the same {2 * len(stable)} people, and the only way "
        f"to pair them without a crossing{shown} {outcome}"
    )
    return Knowledge(engines=("direct",), reason=reason, violations=faults[:1])


# What `solve` tells beside the scan's matching: its steps, and the size of a maximum.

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
