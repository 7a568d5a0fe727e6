"""Where the engines meet: nothing reaches a user unless those that were asked agree on it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from wsnm_check.instances.goals import Query
from wsnm_check.instances.saved_refutations import FORMAT
from wsnm_check.model import Instance, NumberedMatching, Stability, Violation
from wsnm_check.model.matching import Criterion
from wsnm_check.output.results import disagreement
from wsnm_check.runtime.errors import Deadline, Disagreement
from wsnm_check.runtime.progress import progress
from wsnm_check.solvers.instance_search import Encoding, find
from wsnm_check.solvers.search_formula import SearchFormula
from wsnm_check.solvers.ssnm_formula import SsnmFormula
from wsnm_check.solvers.violation_formula import find_offence
from wsnm_check.trusted import direct, reference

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


# Asking the reference engine whether it agrees with the direct engine, on two lines.

_ALONE = "{} rests on the direct engine alone: the reference engine"
_PRIME = "the prime 2^52 - 47"


class Confirmation(NamedTuple):
    engines: tuple[str, ...]  # The reference engine, if it ran and agreed.
    notes: tuple[str, ...] = ()  # Why it did not run, or how far its agreement goes.


def of_search(query: Query, size: int | None, what: str = "This answer") -> Confirmation:
    """Confirm that the optimum has this size, or for None that there is no such WSNM."""
    instance, conditions = query.instance, query.conditions

    def objection() -> str | None:
        best = reference.best_size(
            instance,
            query.stability,
            query.deadline,
            conditions,
            largest=query.wants_largest,
            at_least=size if size and query.wants_largest else 0,
        )
        ours, theirs = ("no WSNM" if one is None else f"size {one}" for one in (size, best))
        return None if best == size else f"the path DAG gives {ours}, the reference engine {theirs}"

    if size is None:
        check_against_theorem_1(query)
    return _asked(query, objection, what)


def of_count(query: Query, total: int, by_size: Mapping[int, int] | None = None) -> Confirmation:
    """Confirm the number of WSNMs, or their numbers by size through a checksum."""
    weight, expected = 1, total
    if by_size:
        weight = reference.BASE
        expected = sum(count * weight ** (size + 1) for size, count in by_size.items())

    def objection() -> str | None:
        found = reference.weighted_count(
            query.instance, query.stability, query.deadline, weight=weight
        )
        if found == reference.folded(expected):
            return None
        how = " by size" if by_size else ""
        return f"the path DAG and the reference engine count differently{how}"

    if not total:
        check_against_theorem_1(query)
    confirmation = _asked(query, objection, "This count")
    if confirmation.engines and by_size:
        extent = f"a checksum of these counts: the sum of count × {weight}^size, modulo {_PRIME}"
    elif confirmation.engines and total >= reference.PRIME:
        extent = f"this count modulo {_PRIME}"
    else:
        return confirmation
    return confirmation._replace(notes=(f"The reference engine confirmed {extent}.",))


def alone_on_a_circle(what: str) -> str:
    return f"{_ALONE.format(what)} is for two lines."


def _asked(query: Query, objection: Callable[[], str | None], what: str) -> Confirmation:
    alone = _ALONE.format(what)
    if not reference.fits(query.instance):
        limit = f"men × women is above its limit of {reference.MOST_CELLS:,}"
        return Confirmation((), (f"{alone} was not run, since {limit}.",))
    try:
        with progress("confirming with the reference engine"):
            found = objection()
    except reference.TooManyLooks as why:
        return Confirmation((), (f"{alone} {why}.",))
    if found is not None:
        raise dispute(query, found)
    return Confirmation(("reference",))
