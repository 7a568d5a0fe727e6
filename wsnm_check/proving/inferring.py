"""Guessing the invariants that a proof lacks. It is not trusted: they are proved like any other.

The candidates are the short clauses that real runs satisfy. The search starts with none of them,
and asks for a pair of small states that breaks the induction. If the first state breaks a
candidate, that one is added. If it breaks none, then no choice of candidates excludes it, and those
that the second state breaks are given up.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice, product
from random import Random

from wsnm_check.logic.claim import Claim, Setting
from wsnm_check.logic.formula import TRUE
from wsnm_check.logic.rules import SCAN
from wsnm_check.model import Instance
from wsnm_check.proving.clauses import (
    PLAIN_ATOMS,
    Candidate,
    Inference,
    Masks,
    choices,
    ground_atoms,
    is_broken,
    table,
    unbroken,
)
from wsnm_check.proving.induction_gaps import GapFinder
from wsnm_check.refuting.bounded_world import BoundedWorld
from wsnm_check.refuting.finite_world import Config, FiniteState
from wsnm_check.refuting.real_world import RealWorld
from wsnm_check.refuting.runs import ScanRun, VariantRuns
from wsnm_check.refuting.shapes import Shape
from wsnm_check.runtime.errors import Deadline
from wsnm_check.runtime.progress import progress
from wsnm_check.solvers.solver import Solver

# The most literals in a clause, and whether to do without lemmas and words that hide a quantifier.
_ROUNDS = ((3, True), (3, False), (4, True), (4, False))
_SHAPES = [Shape.lines(*size) for size in ((1, 2), (2, 1), (2, 2), (3, 2), (2, 3), (3, 3), (4, 4))]
_INSTANCES_PER_SHAPE, _STATES_PER_RUN = 12, 30


def inferences(goal: Claim, lemmas: Sequence[Claim], deadline: Deadline) -> Iterator[Inference]:
    """Sets of clauses, with those of `lemmas` that they need, that give the goal on small shapes.

    One may still fail for every size, if it works only because a line ends somewhere.
    """
    with progress(f"Inferring invariants for {goal.name}") as report, ExitStack() as solvers:
        facts = _facts_of_real_runs(goal.setting, deadline)
        finders = [
            GapFinder(goal, lemmas, shape, solvers.enter_context(Solver("z3", deadline)))
            for shape in _SHAPES
        ]
        for length, is_plain in _ROUNDS:
            report(detail=f"clauses of up to {length} literals")
            candidates = unbroken(facts[: 2 * PLAIN_ATOMS] if is_plain else facts, length)
            if found := _inductive(candidates, [] if is_plain else lemmas, finders):
                yield _trimmed(found, finders)


def _inductive(
    candidates: list[Candidate], lemmas: Sequence[Claim], finders: Sequence[GapFinder]
) -> Inference | None:
    chosen: list[Candidate] = []
    while gap := next(filter(None, (finder.gap(chosen, lemmas) for finder in finders)), None):
        before, after = gap
        if before and (needed := next((c for c in candidates if is_broken(c, before)), None)):
            chosen.append(needed)
        elif after:
            candidates = [clause for clause in candidates if not is_broken(clause, after)]
            chosen = [clause for clause in chosen if not is_broken(clause, after)]
        else:
            return None
    return Inference(chosen, lemmas)


def _trimmed(found: Inference, finders: Sequence[GapFinder]) -> Inference:
    while True:
        before = found
        for part in (*before.clauses[::-1], *before.lemmas[::-1]):
            less = Inference(
                [clause for clause in found.clauses if clause is not part],
                [lemma for lemma in found.lemmas if lemma is not part],
            )
            if not any(finder.gap(*less) for finder in finders):
                found = less
        if found is before:
            return found


def _facts_of_real_runs(setting: Setting, deadline: Deadline) -> Masks:
    valuations: dict[tuple[bool, ...], None] = {}
    for instance in _instances(setting, deadline):
        world = RealWorld(instance, setting, deadline)
        everyone = choices(world.people_of("man"), world.people_of("woman"))
        run = ScanRun(world) if setting.rules == SCAN else VariantRuns(world, setting.rules)
        configs = (event for event in run.events() if isinstance(event, Config))
        for config in islice(configs, _STATES_PER_RUN):
            atoms = ground_atoms(FiniteState(world, config).untied, everyone)
            rows = ([formula is TRUE for formula in row] for row in atoms)
            valuations.update(dict.fromkeys(zip(*rows, strict=True)))
    return table(zip(*valuations, strict=True))


def _instances(setting: Setting, deadline: Deadline) -> Iterator[Instance]:
    """Varied instances that meet the assumptions, which random ones would seldom do."""
    random = Random(0)
    for size in product(range(1, 5), repeat=2):
        found: dict[Instance, None] = {}
        with Solver("z3", deadline) as solver:
            world = BoundedWorld(Shape.lines(*size), setting, solver)
            for _ in range(_INSTANCES_PER_SHAPE if solver.satisfiable() else 0):
                wishes = [
                    name if random.random() < 0.7 else world.named(~world.unknown(name)).text
                    for name in world.unknown_lists
                ]
                while not solver.satisfiable(wishes):
                    wishes.remove(random.choice(solver.core()))
                found[world.model()] = None
        yield from found
