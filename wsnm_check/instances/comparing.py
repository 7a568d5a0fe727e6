"""Where the engines meet: nothing reaches a user unless those that were asked agree on it."""

from wsnm_check.instances.goals import Query
from wsnm_check.instances.saved_refutations import FORMAT
from wsnm_check.model import Instance, NumberedMatching, Stability, Violation
from wsnm_check.model.matching import Criterion
from wsnm_check.output.disagreement import disagreement
from wsnm_check.runtime.deadline import Deadline
from wsnm_check.runtime.errors import Disagreement
from wsnm_check.solvers.instance_search import Encoding, find
from wsnm_check.solvers.search_formula import SearchFormula
from wsnm_check.solvers.ssnm_formula import SsnmFormula
from wsnm_check.solvers.violation_formula import find_offence
from wsnm_check.trusted import direct

# Up to these sizes Z3 takes a few seconds at most, and so is asked by default.
CERTIFIED_PAIRS, CERTIFIED_PEOPLE = 100_000, 2_000
CONFIRMED_PEOPLE = 80


def z3_certifies(instance: Instance) -> bool:
    """Whether Z3 checks a given matching by default."""
    return instance.pair_count <= CERTIFIED_PAIRS and len(instance.people) <= CERTIFIED_PEOPLE


def z3_confirms(instance: Instance) -> bool:
    """Whether Z3 checks an optimum, or that nothing exists, by default."""
    return len(instance.people) <= CONFIRMED_PEOPLE


def dispute(query: Query, what: str, matching: NumberedMatching | None = None) -> Disagreement:
    """The error for engines that differ on this query, with a file that reproduces it."""
    details = query.stating("unknown", matching).to_dict()
    del details["verdict"]
    return disagreement(query.instance, what, **details)


def verified(
    instance: Instance,
    matching: NumberedMatching,
    claim: Criterion,
    stability: Stability,
    source: str,
) -> NumberedMatching:
    """A matching from `source`, once the direct checker has passed it."""
    if faults := direct.violations(instance, matching, claim, stability):
        what = f"the direct checker rejects a matching from {source}: {faults[0].explanation[:-1]}"
        named = instance.named(matching)
        raise disagreement(instance, what, matching=named, claim=claim, stability=stability)
    return matching


def verified_answer(query: Query, matching: NumberedMatching, source: str) -> NumberedMatching:
    """The same, for a matching that must also meet the query's conditions."""
    if not query.conditions.are_met_by(matching):
        raise dispute(query, f"a matching from {source} does not meet the conditions", matching)
    return verified(query.instance, matching, query.notion, query.stability, source)


def check_against_theorem_1(query: Query) -> None:
    """Call this before saying "none". On two lines the scan always finds a weakly stable WSNM."""
    instance = query.instance
    if instance.is_circle or query.notion == "ssnm" or query.conditions:
        return
    if query.stability == "weak" or not instance.has_ties:
        raise dispute(query, "no WSNM was found, although by Theorem 1 there is one")


def second_opinion(
    instance: Instance,
    matching: NumberedMatching,
    claim: Criterion,
    stability: Stability,
    faults: tuple[Violation, ...],
    solver: str,
    deadline: Deadline,
) -> None:
    """Have a solver confirm the direct checker's `faults`, or that there are none."""
    offence = find_offence(instance, matching, claim, stability, solver, deadline)
    if offence is None:
        agreed, found = not faults, "no violation"
    else:
        (pair,) = instance.named([offence.pair])
        listed = any(fault.kind == offence.kind and pair in fault.pairs for fault in faults)
        agreed, found = listed or len(faults) == direct.MOST_VIOLATIONS, f"{offence.kind} {pair}"
    if not agreed:
        what = f"{solver} finds {found}, and the direct checker does not agree"
        named = instance.named(matching)
        raise disagreement(instance, what, matching=named, claim=claim, stability=stability)


def rival_formula(query: Query, size: int | None, version: int = FORMAT) -> Encoding:
    """Its models are the answers that beat this size, or all the answers if the size is None.

    It is the formula that a saved proof of this version refutes.
    """
    if query.is_for_an_ssnm_on_lines and version >= 2:
        return SsnmFormula(query.instance, query.stability, query.deadline, query.conditions)
    formula = SearchFormula(
        query.instance, query.notion, query.stability, query.deadline, query.conditions
    )
    if size is not None:
        largest = query.wants_largest
        formula.require_size(size + 1 if largest else size - 1, or_more=largest)
    return formula


def solver_rival(query: Query, size: int | None, solver: str) -> NumberedMatching | None:
    """A model of `rival_formula` from a solver, or None if it answers `unsat`."""
    found = find(rival_formula(query, size), solver, query.deadline)
    if found is None:
        return None
    if size is not None and not query.is_better(len(found), size):
        what = f"{solver} gave a matching of size {len(found)} as better than {size}"
        raise dispute(query, what, found)
    return verified_answer(query, found, solver)
