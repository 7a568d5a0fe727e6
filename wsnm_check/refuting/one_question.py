"""All instances of one shape as one question to Z3, for a claim that needs no walk of the runs."""

from typing import NamedTuple

from wsnm_check.logic.claim import Claim, blaming
from wsnm_check.logic.formula import NeedsRealInstances, NoRun
from wsnm_check.model import Instance
from wsnm_check.refuting.bounded_world import BoundedWorld
from wsnm_check.refuting.finite_world import Symmetry
from wsnm_check.refuting.shape import Shape
from wsnm_check.refuting.unknown_matchings import THEOREMS, UnknownsProblem, UnknownsWorld
from wsnm_check.runtime.errors import Deadline, InputError, Undecided
from wsnm_check.solvers.solver import Solver

# The matchings that a counterexample would exhibit become constants. If no quantifier is left, the
# SAT solver is far the fastest. Otherwise the general one instantiates them from its models.
_OPTIONS = {"tactic.default_tactic": "|(then snf simplify (cond has-quantifiers smt sat))|"}


class ShapeAnswer(NamedTuple):
    has_instances: bool
    counterexample: Instance | None
    theorems: set[str]


def ask_once(
    claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]
) -> ShapeAnswer | None:
    """None if the claim has to be left to the walk, which also reports any mistake in it."""
    if claim.kind in ("step", "state"):
        return None
    try:
        with blaming(claim):
            if claim.setting.assuming and not _has_instances(claim, shape, deadline, broken):
                return ShapeAnswer(False, None, set())
            return _answer(claim, shape, deadline, broken)
    except (NoRun, NeedsRealInstances, InputError):
        return None
    except Undecided:  # Z3 may give up on a quantifier.
        deadline.check()
        return None


def _has_instances(claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]) -> bool:
    with Solver("z3", deadline) as solver:
        broken |= BoundedWorld(shape, claim.setting, solver).broken
        return solver.satisfiable()


def _answer(
    claim: Claim, shape: Shape, deadline: Deadline, broken: set[Symmetry]
) -> ShapeAnswer | None:
    with Solver("z3", deadline, options=_OPTIONS) as solver:
        world = UnknownsWorld(shape, claim.setting, solver)
        breach = ~claim.about(UnknownsProblem(world))
        if world.theorems and claim.name in THEOREMS:  # That would be to argue in a circle.
            return None
        broken |= world.broken
        solver.add(f"(assert {breach.text})")
        return ShapeAnswer(True, world.model() if solver.satisfiable() else None, world.theorems)
