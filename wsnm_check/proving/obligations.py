"""From a claim to the first-order questions whose answers prove it for every size.

The invariants that a claim uses, directly or not, are proved together by induction on the run, so
each may assume all of them before a step. Any other claim may be assumed only where it has been
proved first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.definitions import Step
from wsnm_check.logic.formula import TRUE, Formula, LanguageError, NotFirstOrder
from wsnm_check.logic.spec import Spec
from wsnm_check.logic.unbounded import UnboundedProblem, UnboundedState, UnboundedWorld

ObligationKind = Literal["initiation", "preservation", "consequence", "satisfiability"]


@dataclass(frozen=True)
class Question:
    """Do the hypotheses entail the conclusion? Without one: can they all hold?"""

    claim: str
    kind: ObligationKind
    step: Literal["skip", "proposal"] | None
    world: UnboundedWorld
    hypotheses: dict[str, Formula]  # By description.
    conclusion: Formula | None

    def script(self) -> str:
        """Declarations and assertions. They are unsatisfiable if the conclusion follows."""
        asserted = {about: fact.text for about, fact in self.hypotheses.items() if fact is not TRUE}
        if self.conclusion is not None:
            asserted[f"and yet {self.claim} fails"] = f"(not {self.conclusion.text})"
        lines = [f"; {about}\n(assert {text})" for about, text in asserted.items()]
        return "\n".join(["(set-logic UF)", *self.world.declarations, *lines])


def questions(spec: Spec, goal: Claim) -> Iterator[Question]:
    """The questions for what `goal` uses, and last for itself. All take on its assumptions."""
    claims = _in_order(spec, goal)
    is_assumed = any(goal.name in (claim.using or ()) for claim in claims)
    for claim in claims:
        if claim is not goal or is_assumed or not goal.outside_solver:
            with spec.blaming(claim):
                yield from list(_questions(spec, goal, claim))


def _closure(spec: Spec, claim: Claim) -> dict[str, Claim]:
    """The claim and all that it uses, by name."""
    found, queue = {claim.name: claim}, [claim]
    for user in queue:
        for name in user.using or ():
            if name not in found:
                found[name] = spec.find(name)
                queue.append(found[name])
    return found


def _in_order(spec: Spec, goal: Claim) -> list[Claim]:
    claims = _closure(spec, goal)
    lemmas = {name: claim for name, claim in claims.items() if claim.kind != "state"}
    uses = {
        name: [used for used in claim.using or () if used in lemmas]
        for name, claim in lemmas.items()
    }
    try:
        order = [lemmas[name] for name in TopologicalSorter(uses).static_order()]
    except CycleError as error:
        with spec.blaming(claims[error.args[1][0]]):
            circle = " → ".join(error.args[1])
            raise LanguageError(f"the proof goes in a circle: {circle}") from None
    invariants = [claims[name] for name in sorted(claims) if name not in lemmas]
    return sorted(invariants + order, key=lambda claim: claim is goal)


def _questions(spec: Spec, goal: Claim, claim: Claim) -> Iterator[Question]:
    if claim.kind == "circle":
        raise NotFirstOrder(f"{claim.name} is about a circle")
    builder = _Builder(spec, goal, claim)
    if claim.kind == "state":
        yield builder.initiation()
        yield builder.skip()
    main = builder.about_the_instance() if claim.kind == "instance" else builder.proposal()
    yield main
    yield replace(main, kind="satisfiability", step=None, conclusion=None)


class _Builder:
    """Each question gets a world of its own, so that it declares only what it uses."""

    def __init__(self, spec: Spec, goal: Claim, claim: Claim) -> None:
        self._goal, self._claim, self._rules = goal, claim, spec.rules(goal.setting.variant)
        closure = _closure(spec, claim)
        self._invariants = [
            closure[name] for name in sorted(closure) if closure[name].kind == "state"
        ]
        self._used = [closure[name] for name in claim.using or ()]

    def initiation(self) -> Question:
        world = UnboundedWorld(self._goal.setting)
        state = UnboundedState(world, "before")
        given = {"the run starts": self._rules.is_initial(state)}
        return self._question("initiation", world, given, self._claim.about(state))

    def skip(self) -> Question:
        world = UnboundedWorld(self._goal.setting)
        before, after = UnboundedState(world, "before"), UnboundedState(world, "after")
        given = self._holding_in(before)
        given["a skip"] = self._rules.is_skip(before, world.constant("man", "man"), after)
        return self._question("preservation", world, given, self._claim.about(after), "skip")

    def proposal(self) -> Question:
        world = UnboundedWorld(self._goal.setting)
        before, after = UnboundedState(world, "before"), UnboundedState(world, "after")
        man, woman = world.constant("man", "man"), world.constant("woman", "woman")
        step = Step(before, man, woman, after)
        given = self._holding_in(before)
        given["a proposal"] = self._rules.is_proposal(before, man, woman, after)
        given |= {used.name: used.about(step) for used in self._used if used.kind == "step"}
        if self._claim.kind == "step":
            return self._question("consequence", world, given, self._claim.about(step))
        return self._question("preservation", world, given, self._claim.about(after), "proposal")

    def about_the_instance(self) -> Question:
        world = UnboundedWorld(self._goal.setting)
        problem = UnboundedProblem(world)
        shown = self._claim.about(problem)
        given = {used.name: used.about(problem) for used in self._used if used.kind == "instance"}
        given = {name: fact for name, fact in given.items() if not fact.is_generic}
        if world.speaks_of("output"):
            output = UnboundedState(world, "output")
            given |= self._holding_in(output) | {
                "the run has stopped": self._rules.is_final(output)
            }
        return self._question("consequence", world, given, shown)

    def _holding_in(self, state: UnboundedState) -> dict[str, Formula]:
        return {invariant.name: invariant.about(state) for invariant in self._invariants}

    def _question(
        self,
        kind: ObligationKind,
        world: UnboundedWorld,
        given: dict[str, Formula],
        shown: Formula,
        step: Literal["skip", "proposal"] | None = None,
    ) -> Question:
        return Question(self._claim.name, kind, step, world, world.axioms() | given, shown)
