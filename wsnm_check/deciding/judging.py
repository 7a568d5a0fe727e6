"""Judging what is said of a given matching, or that there is no matching."""

from dataclasses import replace
from typing import Literal

from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.checking import direct
from wsnm_check.deciding import comparing
from wsnm_check.deciding.goals import Quality
from wsnm_check.model import (
    Instance,
    Notion,
    NumberedMatching,
    Stability,
    Violation,
    in_braces,
)
from wsnm_check.model.matching import Criterion
from wsnm_check.results.disagreement import disagreement
from wsnm_check.results.matchings import Result
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided


def check_matching(
    instance: Instance,
    matching: NumberedMatching,
    claim: Quality | Literal["stable"],
    stability: Stability,
    use_solver: bool | None,
    deadline: Deadline,
    solver: str = "z3",
) -> Result:
    """Judge a claim about a matching. `use_solver` is None to leave that to the size."""
    kind: Criterion = "wsnm" if claim == "maximum" or claim == "minimum" else claim
    faults = direct.violations(instance, matching, kind, stability)
    result = Result(
        verdict="refuted" if faults else "holds",
        claim=claim,
        instance=instance,
        stability=stability,
        matching=instance.named(matching),
        checked_by=("direct",),
        violations=faults,
    )
    try:
        if use_solver or (use_solver is None and comparing.z3_certifies(instance)):
            comparing.second_opinion(instance, matching, kind, stability, faults, solver, deadline)
            result = replace(result, checked_by=("direct", solver))
        elif use_solver is None:
            result = replace(result, notes=(comparing.TOO_LARGE_TO_CERTIFY,))
        if claim in ("maximum", "minimum") and not faults:
            ask = bool(use_solver) or instance.is_circle or comparing.z3_confirms(instance)
            result = _check_optimum(result, len(matching), solver if ask else None, deadline)
    except Undecided as why:
        if faults:  # A violation speaks for itself.
            return replace(result, notes=(f"{solver} did not confirm this: {why}.",))
        return replace(result, verdict="unknown", reason=str(why))
    return result


def _check_optimum(result: Result, size: int, solver: str | None, deadline: Deadline) -> Result:
    instance, stability, largest = result.instance, result.stability, result.claim == "maximum"
    engines: list[str] = []
    better = None
    if not instance.is_circle:
        best = PathDag(instance, stability, deadline).extreme(longest=largest)
        if best is None or (len(best) < size if largest else len(best) > size):
            what = "the path DAG misses a WSNM"
            raise disagreement(instance, what, **result.to_dict())
        if len(best) != size:
            better = comparing.verified(instance, best, "wsnm", stability, "the path DAG")
        engines.append("direct")
    if solver and better is None:
        better = comparing.solver_improvement(instance, size, largest, stability, solver, deadline)
        if better is not None and engines:
            what = f"{solver} beats the path DAG"
            raise disagreement(instance, what, **result.to_dict())
        engines.append(solver)
    if better is None:
        return replace(result, optimal_by=tuple(engines))

    pairs = instance.named(better)
    text = f"It is a WSNM of size {size}, but this one has size {len(better)}: {in_braces(pairs)}."
    violation = Violation("not-maximum" if largest else "not-minimum", pairs, text)
    return replace(result, verdict="refuted", violations=(violation,))


def check_absence(
    instance: Instance,
    claim: Literal["no-wsnm", "no-ssnm"],
    stability: Stability,
    solver: str,
    deadline: Deadline,
) -> Result:
    kind: Notion = "wsnm" if claim == "no-wsnm" else "ssnm"
    result = Result(verdict="unknown", claim=claim, instance=instance, stability=stability)
    try:
        witness = comparing.solver_witness(instance, kind, stability, solver, deadline)
    except Undecided as why:
        return replace(result, reason=str(why))
    if witness is None:
        return replace(result, verdict="holds", checked_by=(solver,))
    pairs = instance.named(witness)
    violation = Violation("exists", pairs, f"There is one: {in_braces(pairs)}.")
    return replace(
        result, verdict="refuted", checked_by=("direct", solver), violations=(violation,)
    )
