"""The claim language: all that a spec file imports. See docs/claims.md."""

from wsnm_check.logic.claim import circle_claim, claim, invariant, step_claim, variant
from wsnm_check.logic.definitions import Lists, Matching, Problem, State, Step
from wsnm_check.logic.formula import Formula, Truth, exists, forall, iff, implies
from wsnm_check.logic.world import Person, above, below

__all__ = [
    "Formula",
    "Lists",
    "Matching",
    "Person",
    "Problem",
    "State",
    "Step",
    "Truth",
    "above",
    "below",
    "circle_claim",
    "claim",
    "exists",
    "forall",
    "iff",
    "implies",
    "invariant",
    "step_claim",
    "variant",
]
