"""The engines that search one instance. Each reports what it knows, and changes nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wsnm_check.algorithms.gale_shapley import in_line_order, stable_matching
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.algorithms.scan import scan
from wsnm_check.checking import direct
from wsnm_check.deciding import comparing
from wsnm_check.deciding.goals import Query
from wsnm_check.model import NumberedMatching, Violation, in_braces
from wsnm_check.results.disagreement import disagreement
from wsnm_check.smt.search import optimise


@dataclass(frozen=True)
class Knowledge:
    """What a search has established so far, which is what a timeout reports."""

    matching: NumberedMatching | None = None  # The direct checker has passed it.
    bound: int | None = None  # No WSNM is better than this size.
    engines: tuple[str, ...] = ()  # Those that have finished, and say that this is the answer.
    reason: str | None = None  # Why there is no matching, if the engine can tell.
    violations: tuple[Violation, ...] = ()


def has_direct_engine(query: Query) -> bool:
    """On two lines, where only an SSNM with ties has none."""
    return not (query.notion == "ssnm" and query.instance.has_ties)


def directly(query: Query) -> Knowledge:
    instance, stability = query.instance, query.stability
    query.deadline.check()
    if query.notion == "ssnm":
        return _the_only_candidate(query)
    if not query.optimises and (stability == "weak" or not instance.has_ties):
        return Knowledge(_verified(query, scan(instance)[0], "the scan"), engines=("direct",))
    best = PathDag(instance, stability, query.deadline).extreme(longest=query.wants_largest)
    if best is None:
        return Knowledge(engines=("direct",))
    return Knowledge(_verified(query, best, "the path DAG"), len(best), ("direct",))


def by_z3(query: Query) -> Iterator[Knowledge]:
    """Ever better knowledge. Only the last names Z3 as having finished."""
    instance, stability, deadline = query.instance, query.stability, query.deadline
    known = Knowledge()
    if query.optimises:
        for best, bound in optimise(instance, stability, deadline, largest=query.wants_largest):
            yield (known := Knowledge(_verified(query, best, "z3"), bound))
    else:
        witness = comparing.solver_witness(instance, query.notion, stability, "z3", deadline)
        known = Knowledge(witness)
    yield replace(known, engines=("z3",))


def confirmed_by_z3(query: Query, known: Knowledge) -> Knowledge:
    """Add Z3's word to the direct engine's, where the instance is small enough to ask."""
    instance, stability, deadline = query.instance, query.stability, query.deadline
    matching, rival = known.matching, None
    needs_a_search = matching is None or query.optimises
    if not (comparing.z3_confirms if needs_a_search else comparing.z3_certifies)(instance):
        return known
    if matching is None:
        rival = comparing.solver_witness(instance, query.notion, stability, "z3", deadline)
    else:
        comparing.second_opinion(instance, matching, query.notion, stability, (), "z3", deadline)
        if query.optimises:
            rival = comparing.solver_improvement(
                instance, len(matching), query.wants_largest, stability, "z3", deadline
            )
    if rival is not None:
        what = "Z3 finds a matching that the direct engine missed"
        named = instance.named(rival)
        raise disagreement(instance, what, matching=named, claim=query.quality, stability=stability)
    return replace(known, engines=(*known.engines, "z3"))


def _verified(query: Query, matching: NumberedMatching, source: str) -> NumberedMatching:
    return comparing.verified(query.instance, matching, query.notion, query.stability, source)


def _the_only_candidate(query: Query) -> Knowledge:
    instance = query.instance
    stable = comparing.verified(
        instance, stable_matching(instance), "stable", "weak", "Gale–Shapley"
    )
    candidate = in_line_order(stable)
    faults = direct.violations(instance, candidate, "ssnm")
    if not faults:
        return Knowledge(candidate, engines=("direct",))
    shown = f", {in_braces(instance.named(candidate))}," if len(candidate) <= 10 else ""
    reason = (
        f"Every stable matching matches the same {2 * len(stable)} people, and the only way to "
        f"pair them without a crossing{shown} fails. {faults[0].explanation}"
    )
    return Knowledge(engines=("direct",), reason=reason, violations=faults[:1])
