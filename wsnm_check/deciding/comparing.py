"""Where the engines meet: nothing reaches a user unless those that were asked agree on it."""

from wsnm_check.checking import direct
from wsnm_check.model import Instance, Notion, NumberedMatching, Stability, Violation
from wsnm_check.model.matching import Criterion
from wsnm_check.results.disagreement import disagreement
from wsnm_check.smt.search import find
from wsnm_check.smt.search_formula import SearchFormula
from wsnm_check.smt.violation_formula import find_offence
from wsnm_check.support.deadline import Deadline

# Up to these sizes Z3 takes a few seconds at most, and so is asked by default.
CERTIFIED_PAIRS, CERTIFIED_PEOPLE = 100_000, 2_000
CONFIRMED_PEOPLE = 80

TOO_LARGE_TO_CERTIFY = (
    f"Z3 was not run: by default it certifies up to {CERTIFIED_PAIRS:,} pairs and "
    f"{CERTIFIED_PEOPLE:,} people. --force-z3 runs it anyway."
)


def z3_certifies(instance: Instance) -> bool:
    """Whether Z3 checks a given matching by default."""
    return instance.pair_count <= CERTIFIED_PAIRS and len(instance.people) <= CERTIFIED_PEOPLE


def z3_confirms(instance: Instance) -> bool:
    """Whether Z3 checks an optimum, or that nothing exists, by default."""
    return len(instance.people) <= CONFIRMED_PEOPLE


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


def solver_witness(
    instance: Instance,
    claim: Notion,
    stability: Stability,
    solver: str,
    deadline: Deadline,
) -> NumberedMatching | None:
    """A WSNM or an SSNM from a solver, or None if it shows that there is none."""
    found = find(SearchFormula(instance, claim, stability, deadline), solver, deadline)
    return None if found is None else verified(instance, found, claim, stability, solver)


def solver_improvement(
    instance: Instance,
    size: int,
    largest: bool,
    stability: Stability,
    solver: str,
    deadline: Deadline,
) -> NumberedMatching | None:
    """A WSNM of a better size from a solver, or None if it shows that there is none."""
    formula = SearchFormula(instance, "wsnm", stability, deadline)
    formula.require_size(size + 1 if largest else size - 1, or_more=largest)
    found = find(formula, solver, deadline)
    if found is None:
        return None
    if len(found) <= size if largest else len(found) >= size:
        what = f"{solver} gave a matching of size {len(found)} as better than {size}"
        raise disagreement(instance, what, matching=instance.named(found), stability=stability)
    return verified(instance, found, "wsnm", stability, solver)
