"""From a claim to the first-order questions whose answers prove it for every size. It is trusted.

The invariants that a claim uses, directly or not, are proved together by induction on the run, so
each may assume all of them before a step. Any other claim may be assumed only where it has been
proved first.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from wsnm_check.logic.claim import Claim, ClaimKind
from wsnm_check.logic.definitions import Lists, Step
from wsnm_check.logic.formula import TRUE, Formula, all_of
from wsnm_check.logic.mistakes import blaming
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.proving import counting
from wsnm_check.proving.argument import Argument, key
from wsnm_check.results.claims import ObligationKind
from wsnm_check.worlds.polynomials import Polynomial
from wsnm_check.worlds.unbounded import UnboundedWorld
from wsnm_check.worlds.unbounded_problem import (
    UnboundedProblem,
    UnboundedState,
    Witness,
)

StepKind = Literal["skip", "proposal"]
_STEP_KINDS: tuple[StepKind, ...] = ("skip", "proposal")


@dataclass(frozen=True)
class Question:
    """Do the hypotheses entail the conclusion? Without one: can they all hold?"""

    claim: str
    kind: ObligationKind
    step: StepKind | None
    world: UnboundedWorld
    hypotheses: dict[str, Formula]  # By description.
    conclusion: Formula | None

    @property
    def title(self) -> str:
        return "-".join(filter(None, [self.claim, self.kind, self.step]))

    def script(self) -> str:
        """Declarations and assertions. They are unsatisfiable if the conclusion follows."""
        asserted = {about: fact.text for about, fact in self.hypotheses.items() if fact is not TRUE}
        if self.conclusion is not None:
            asserted[f"and yet {self.claim} fails"] = f"(not {self.conclusion.text})"
        lines = [f"; {about}\n(assert {text})" for about, text in asserted.items()]
        return "\n".join(["(set-logic UF)", *self.world.declarations, *lines])


def questions(argument: Argument, built: dict[object, list[Question]]) -> Iterator[Question]:
    """The questions for what the goal uses, and last for itself. `built` spares repeating them."""
    goal, claims = argument.goal, argument.in_order()
    is_assumed = any(key(used) == key(goal) for claim in claims for used in argument.used_by(claim))
    for claim in claims:
        if claim is not goal or is_assumed or not goal.hints.outside_solver:
            closure = argument.closure(claim)
            inputs = (
                goal.setting,
                tuple(map(key, closure)),
                tuple(map(key, argument.used_by(claim))),
            )
            if inputs not in built:
                built[inputs] = own_questions(argument, claim)
            yield from built[inputs]


def own_questions(argument: Argument, claim: Claim) -> list[Question]:
    """The last of them asks whether the hypotheses can hold."""
    if claim.kind == "circle":
        raise NotFirstOrder(f"{claim.name} is about a circle")
    with blaming(claim):
        builder = _Builder(argument, claim)
        if claim.kind == "state":
            asked = [builder.initiation(), *map(builder.preservation, _STEP_KINDS)]
        elif claim.kind == "step":
            asked = [builder.about_a_proposal()]
        else:
            steps = _STEP_KINDS if claim.hints.charged_to else ()
            asked = [*map(builder.growth, steps), *map(builder.charge, steps)]
            asked.append(builder.about_the_instance())
    return [*asked, replace(asked[-1], kind="satisfiability", step=None, conclusion=None)]


class _Builder:
    """Each question gets a world of its own, so that it declares only what it uses."""

    def __init__(self, argument: Argument, claim: Claim) -> None:
        self._claim, self._setting, self._label = claim, argument.goal.setting, argument.label
        self._rules, self._used = self._setting.rules, argument.used_by(claim)
        closure = argument.closure(claim)
        self._invariants = sorted((c for c in closure if c.kind == "state"), key=self._label)
        # The counts of other claims are among the goal's questions, and assume no claim like this.
        self._bounds = [counting.room(c.hints.charged_to) for c in closure if c.hints.charged_to]

    def initiation(self) -> Question:
        state = UnboundedState(UnboundedWorld(self._setting), "before")
        given = {"the run starts": self._rules.is_initial(state)}
        return self._question("initiation", state, given, self._claim.about(state))

    def preservation(self, kind: StepKind) -> Question:
        return self._of_a_step("preservation", kind, lambda step: self._claim.about(step.after))

    def about_a_proposal(self) -> Question:
        return replace(self._of_a_step("consequence", "proposal", self._claim.about), step=None)

    def growth(self, kind: StepKind) -> Question:
        sets = self._claim.hints.charged_to
        return self._of_a_step(
            "growth", kind, lambda s: counting.only_grow(sets, s.before, s.after)
        )

    def charge(self, kind: StepKind) -> Question:
        sets = self._claim.hints.charged_to
        return self._of_a_step(
            "charge", kind, lambda s: counting.one_gains_a_member(sets, s.before, s.after)
        )

    def about_the_instance(self) -> Question:
        world = UnboundedWorld(self._setting)
        problem = UnboundedProblem(world, self._witness())
        shown = self._claim.about(problem)
        with world.assuming():
            given = self._assumed(self._used, "instance", problem)
            if self._bounds:
                given["the steps were counted"] = world.stops()
            if world.asked_about_the_run:
                output = UnboundedState(world, "output")
                given |= self._assumed(self._invariants, "state", output)
                given["the run has stopped"] = self._rules.is_final(output)
        return self._question("consequence", problem, given, shown)

    def _witness(self) -> Witness | None:
        hints = self._claim.hints
        if hints.witness is None and hints.using is None:
            return lambda problem: problem.output
        return None if hints.witness is None else hints.witness.value

    def _of_a_step(
        self, kind: ObligationKind, step_kind: StepKind, to_show: Callable[[Step], Formula]
    ) -> Question:
        world = UnboundedWorld(self._setting)
        before, after = UnboundedState(world, "before"), UnboundedState(world, "after")
        step = Step(before, world.constant("man", "man"), world.constant("woman", "woman"), after)
        shown = to_show(step)
        with world.assuming():
            given = self._assumed(self._invariants, "state", before)
            if step_kind == "skip":
                given["a skip"] = self._rules.is_skip(before, step.man, after)
            else:
                given["a proposal"] = self._rules.is_proposal(before, step.man, step.woman, after)
                given |= self._assumed(self._used, "step", step)
        return self._question(kind, step, given, shown, step_kind)

    def _assumed(
        self, claims: Sequence[Claim], kind: ClaimKind, subject: Lists
    ) -> dict[str, Formula]:
        given: dict[str, Formula] = {}
        for claim in claims:
            if claim.kind == kind:
                label = self._label(claim)
                with blaming(claim), suppress(NotFirstOrder):  # Assuming less is always sound.
                    given[f"{label} ({len(given)})" if label in given else label] = claim.about(
                        subject
                    )
        return given

    def _question(
        self,
        kind: ObligationKind,
        subject: Lists,
        given: dict[str, Formula],
        shown: Formula,
        step: StepKind | None = None,
    ) -> Question:
        world = subject._world
        assert isinstance(world, UnboundedWorld)
        hypotheses = world.axioms() | given | {"by arithmetic": self._arithmetic(world)}
        return Question(self._label(self._claim), kind, step, world, hypotheses, shown)

    def _arithmetic(self, world: UnboundedWorld) -> Formula:
        facts = []
        for polynomial, is_true in world.inequalities.values():
            if counting.is_nonnegative(polynomial, self._bounds):
                facts.append(is_true)
            elif counting.is_nonnegative(Polynomial.of(-1) - polynomial, self._bounds):
                facts.append(~is_true)
        return all_of(facts)
