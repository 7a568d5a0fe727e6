"""Judging another program's answer on one instance."""

from functools import cached_property
from typing import Literal

from wsnm_check.instances.goals import goal_named
from wsnm_check.instances.searching import search_within
from wsnm_check.instances.stable_matching import some_stable_matching
from wsnm_check.model import Instance, NamedMatching, NumberedMatching, Stability, in_braces
from wsnm_check.output.claim_results import Counterexample
from wsnm_check.output.results import disagreement
from wsnm_check.runtime.errors import Deadline, Undecided, one_of
from wsnm_check.trusted import direct

AuditGoal = Literal["wsnm", "max", "min", "ssnm", "stable"]
GoalSpelling = AuditGoal | Literal["any", "maximum", "minimum"]

_NOUNS: dict[AuditGoal, str] = {
    "wsnm": "a WSNM",
    "max": "a WSNM",
    "min": "a WSNM",
    "ssnm": "an SSNM",
    "stable": "a stable matching",
}
_SYNONYMS: dict[str, AuditGoal] = {"any": "wsnm", "maximum": "max", "minimum": "min"}


def audit_goal(name: object, what: str = "the goal") -> AuditGoal:
    goals = {str(goal): goal for goal in _NOUNS} | _SYNONYMS
    return goals[one_of(name, goals, what)]


class Referee:
    def __init__(
        self, instance: Instance, goal: AuditGoal, stability: Stability, deadline: Deadline
    ) -> None:
        self._instance, self._goal = instance, goal
        self._stability, self._deadline = stability, deadline

    def objection(self, answer: NumberedMatching | None) -> Counterexample | None:
        """Why a matching, or None for "there is none", is the wrong answer."""
        explanation = self._explain(answer)
        if explanation is None:
            return None
        return Counterexample(
            instance=self._instance,
            explanation=explanation,
            stability=self._stability,
            matching=None if answer is None else self._instance.named(answer),
            finding="wrong",
        )

    def expected(self) -> str:
        """What any right answer has in common."""
        if self._right_answer is None:
            return "none"
        optimises = self._goal in ("max", "min")
        return f"a matching of size {len(self._right_answer)}" if optimises else "a matching"

    def _explain(self, answer: NumberedMatching | None) -> str | None:
        goal = self._goal
        if answer is None:
            right, noun = self._right_answer, _NOUNS[goal]
            return None if right is None else f"It answered none, but {in_braces(right)} is {noun}."
        lead = f"It answered {in_braces(self._instance.named(answer))}"
        claim = "wsnm" if goal == "max" or goal == "min" else goal
        if faults := direct.violations(self._instance, answer, claim, self._stability):
            return f"{lead}. {faults[0].explanation}"
        if claim == goal:
            return None
        best, better = self._right_answer, "larger" if goal == "max" else "smaller"
        if best is not None and (
            len(best) > len(answer) if goal == "max" else len(best) < len(answer)
        ):
            return f"{lead}, but {in_braces(best)} is a {better} WSNM."
        return None

    @cached_property
    def _right_answer(self) -> NamedMatching | None:
        instance, stability = self._instance, self._stability
        if self._goal == "stable":
            found = some_stable_matching(instance, stability, self._deadline)
            if found is not None and (
                faults := direct.violations(instance, found, "stable", stability)
            ):
                raise disagreement(
                    instance, "the stable matching found is not one", fault=faults[0].explanation
                )
            return None if found is None else instance.named(found)
        result = search_within(instance, goal_named(self._goal), "auto", stability, self._deadline)
        if result.verdict == "unknown":
            raise Undecided(result.reason)
        return result.matching
