"""Judging what is said of a given matching, or that there is no matching."""

from dataclasses import dataclass, replace

from wsnm_check.instances import comparing, ssnms
from wsnm_check.instances import search_engines as engines
from wsnm_check.instances.goals import Query
from wsnm_check.instances.searching import on_a_circle
from wsnm_check.model import NumberedMatching, Violation, in_braces
from wsnm_check.model.matching import Criterion
from wsnm_check.output.matching_results import Result
from wsnm_check.output.results import noting
from wsnm_check.runtime.errors import Undecided
from wsnm_check.trusted import direct

# Whoever rechecks a certificate wants an independent answer, and will wait a little longer for it.
RECHECKED_PEOPLE = 120


@dataclass(frozen=True)
class SolverUse:
    """Which solver gives a second opinion, and when."""

    solver: str = "z3"
    is_asked: bool | None = None  # None leaves that to the size of the instance.
    is_recheck: bool = False

    def certifies(self, query: Query) -> bool:
        return comparing.z3_certifies(query.instance) if self.is_asked is None else self.is_asked

    def searches(self, query: Query) -> bool:
        """Whether to put this optimum or "none" to the solver, for as long as it takes."""
        instance = query.instance
        if self.is_asked:
            return True
        if instance.is_circle:  # Otherwise the circle's engines take turns, Z3 among them.
            return bool(query.conditions)
        if self.is_recheck:
            return len(instance.people) <= RECHECKED_PEOPLE
        return comparing.z3_confirms(instance)

    def not_certifying(self) -> tuple[str, ...]:
        flag = "--solver z3" if self.is_recheck else "--force-z3"
        note = (
            f"Z3 was not run: by default it certifies up to {comparing.CERTIFIED_PAIRS:,} pairs "
            f"and {comparing.CERTIFIED_PEOPLE:,} people. {flag} runs it anyway."
        )
        return (note,) if self.is_asked is None else ()

    def not_searching(self) -> tuple[str, ...]:
        note = (
            "No solver searched this instance: by default one does up to "
            f"{RECHECKED_PEOPLE} people. --solver z3 runs it anyway."
        )
        return (note,) if self.is_recheck else ()


def check_matching(query: Query, matching: NumberedMatching, use: SolverUse) -> Result:
    """Judge whether a matching has the quality that the query names."""
    result = _check_definition(query, matching, query.notion, use)
    if result.verdict != "holds":
        return result
    if faults := unmet_conditions(query, matching):
        return replace(result, verdict="refuted", violations=faults)
    try:
        return _check_optimum(query, result, len(matching), use) if query.optimises else result
    except Undecided as why:
        return replace(result, verdict="unknown", reason=str(why))


def check_stable(query: Query, matching: NumberedMatching, use: SolverUse) -> Result:
    """Judge whether a matching is stable in the ordinary sense, whatever the query's quality."""
    return replace(_check_definition(query, matching, "stable", use), claim="stable")


def check_absence(query: Query, use: SolverUse) -> Result:
    """Judge the claim that no matching answers the query."""
    result = query.stating("holds", None, is_absent=True)
    try:
        if query.is_for_an_ssnm_on_lines and not use.is_asked:
            known = ssnms.decide(query, z3_first=use.searches(query))
            unsearched = () if "z3" in known.engines else use.not_searching()
            result = noting(result, *unsearched, *known.notes)
        elif use.searches(query):
            witness = comparing.solver_rival(query, None, use.solver)
            known = engines.Knowledge(witness, engines=(use.solver,))
        elif query.instance.is_circle:
            *_, known = on_a_circle(query, "auto")
            result = noting(result, *known.notes)
        else:
            known = engines.confirmed_by_reference(query, engines.directly(query))
            result = noting(result, *use.not_searching(), *known.notes)
    except Undecided as why:
        return replace(result, verdict="unknown", reason=str(why))
    if known.matching is None:
        comparing.check_against_theorem_1(query)
        return replace(result, checked_by=known.engines)
    pairs = query.instance.named(known.matching)
    violation = Violation("exists", pairs, f"There is one: {in_braces(pairs)}.")
    checked_by = tuple(dict.fromkeys(("direct", *known.engines)))
    return replace(result, verdict="refuted", checked_by=checked_by, violations=(violation,))


def check_directly(query: Query, matching: NumberedMatching, criterion: Criterion) -> Result:
    """The direct checker's verdict on the definition alone: on no optimum and no condition."""
    faults = direct.violations(query.instance, matching, criterion, query.stability)
    result = query.stating("refuted" if faults else "holds", matching)
    return replace(result, checked_by=("direct",), violations=faults)


def unmet_conditions(query: Query, matching: NumberedMatching) -> tuple[Violation, ...]:
    edges, conditions = set(matching), query.conditions
    lacking = query.instance.named(pair for pair in conditions.with_pairs if pair not in edges)
    unwanted = query.instance.named(pair for pair in conditions.without_pairs if pair in edges)
    return tuple(
        Violation("unmet-condition", pairs, text.format(in_braces(pairs)))
        for pairs, text in ((lacking, "It must have {}."), (unwanted, "It must not have {}."))
        if pairs
    )


def _check_definition(
    query: Query, matching: NumberedMatching, criterion: Criterion, use: SolverUse
) -> Result:
    result = check_directly(query, matching, criterion)
    instance, faults = query.instance, result.violations
    try:
        is_large = query.is_for_an_ssnm_on_lines and not ssnms.z3_certifies(query, matching)
        if is_large and use.is_asked is None:
            second = () if faults else ssnms.confirmed_by_reference(query, matching)
            return replace(result, checked_by=("direct", *second))
        if not use.certifies(query):
            return noting(result, *use.not_certifying())
        comparing.second_opinion(
            instance, matching, criterion, query.stability, faults, use.solver, query.deadline
        )
    except Undecided as why:
        if faults:  # A violation speaks for itself.
            return noting(result, f"{use.solver} did not confirm this: {why}.")
        return replace(result, verdict="unknown", reason=str(why))
    return replace(result, checked_by=("direct", use.solver))


def _check_optimum(query: Query, result: Result, size: int, use: SolverUse) -> Result:
    is_circle, asks_a_solver = query.instance.is_circle, use.searches(query)
    known = engines.Knowledge()
    if not is_circle:
        known = engines.directly(query)
    elif not asks_a_solver:
        *_, known = on_a_circle(query, "auto")
    if known.engines:
        if known.matching is None or query.is_better(size, len(known.matching)):
            raise comparing.dispute(query, f"the search misses a WSNM of size {size}")
        if len(known.matching) != size:
            return _beaten(query, result, known.matching)
    if not asks_a_solver:
        notes = result.notes
        if not is_circle:
            known = engines.confirmed_by_reference(query, known)
            notes = notes or use.not_searching()  # One note that Z3 was not run is enough.
        return replace(result, optimal_by=known.engines, notes=(*notes, *known.notes))
    better = comparing.solver_rival(query, size, use.solver)
    if better is None:
        return replace(result, optimal_by=(*known.engines, use.solver))
    if known.engines:
        raise comparing.dispute(query, f"{use.solver} beats the path DAG", better)
    return _beaten(query, result, better)


def _beaten(query: Query, result: Result, better: NumberedMatching) -> Result:
    pairs = query.instance.named(better)
    text = (
        f"It is a WSNM of size {result.size}, but this one has size {len(better)}: "
        f"{in_braces(pairs)}."
    )
    violation = Violation("not-maximum" if query.wants_largest else "not-minimum", pairs, text)
    return replace(result, verdict="refuted", violations=(violation,))
