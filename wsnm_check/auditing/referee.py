"""Judging another program's answer on one instance."""

from functools import cached_property
from typing import Literal

from wsnm_check.checking import direct
from wsnm_check.deciding.goals import Goal
from wsnm_check.deciding.searching import search_within
from wsnm_check.model import Instance, NamedMatching, Notion, NumberedMatching, Stability, in_braces
from wsnm_check.results.claims import Counterexample
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided

AuditGoal = Literal["wsnm", "max", "ssnm"]
AUDIT_GOALS: dict[AuditGoal, Goal] = {"wsnm": "any", "max": "max", "ssnm": "ssnm"}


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
        return (
            f"a matching of size {len(self._right_answer)}" if self._goal == "max" else "a matching"
        )

    def _explain(self, answer: NumberedMatching | None) -> str | None:
        notion: Notion = "ssnm" if self._goal == "ssnm" else "wsnm"
        if answer is None:
            right, noun = self._right_answer, "an SSNM" if notion == "ssnm" else "a WSNM"
            return None if right is None else f"It answered none, but {in_braces(right)} is {noun}."
        lead = f"It answered {in_braces(self._instance.named(answer))}"
        if faults := direct.violations(self._instance, answer, notion, self._stability):
            return f"{lead}. {faults[0].explanation}"
        if self._goal == "max" and len(larger := self._right_answer or ()) > len(answer):
            return f"{lead}, but {in_braces(larger)} is a larger WSNM."
        return None

    @cached_property
    def _right_answer(self) -> NamedMatching | None:
        goal = AUDIT_GOALS[self._goal]
        result = search_within(self._instance, goal, "auto", self._stability, self._deadline)
        if result.verdict == "unknown":
            raise Undecided(result.reason)
        return result.matching
