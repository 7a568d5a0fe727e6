"""Settling a proof's questions with solvers, and then finding a proof that the kernel accepts."""

from contextlib import suppress
from math import inf

from wsnm_check.proving.instantiating import find_proof
from wsnm_check.proving.portfolio import SolverAnswer, ask
from wsnm_check.proving.prover import Settlement
from wsnm_check.proving.small_model import has_model_of_one_couple, small_model
from wsnm_check.smt.solver import SolverName
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided
from wsnm_check.trusted.first_order import CheckedProof
from wsnm_check.trusted.obligations import Question

# A question that has a model can keep a solver busy for ever. So each strategy has a short attempt
# first, then comes the search for a small model, and only then the long attempts.
_SHORT_SECONDS, _LONG_SECONDS = 1, 5
_SECONDS_FOR_A_MODEL, _SECONDS_FOR_A_QUICK_PROOF, _SECONDS_FOR_A_PROOF = 10, 3, 20
_VACUOUS = "The hypotheses contradict each other, so anything would follow from them."


class Solvers:
    """`only` names a solver to ask first. No other is then believed without a checked proof."""

    def __init__(self, only: SolverName | None, deadline: Deadline) -> None:
        self._only, self._deadline = only, deadline
        self._answers: dict[str, SolverAnswer | None] = {}
        self._proofs: dict[str, CheckedProof] = {}
        self._seconds_tried: dict[str, float] = {}  # On finding a proof.

    def follows(self, question: Question, seconds: float) -> bool:
        """For trying out lemmas. A no means only that an attempt of about `seconds` failed."""
        if self._proof(question, seconds) is not None:
            return True
        self._deadline.check()
        answer = self._quick_answer(question) if seconds >= _LONG_SECONDS else None
        return answer is not None and not answer.is_satisfiable

    def settle(self, question: Question) -> Settlement:
        try:
            if question.conclusion is None:
                return self._consistency(question)
            return self._entailment(question)
        except Undecided as why:
            return Settlement("unknown", str(why))

    def _consistency(self, question: Question) -> Settlement:
        with suppress(Undecided):
            if has_model_of_one_couple(
                question, self._only or "z3", self._deadline.within(_SHORT_SECONDS)
            ):
                return Settlement("discharged", has_one_couple=True)
        answer, _ = self._early_answer(question)
        answer = answer or ask(question.script, self._only, _LONG_SECONDS, self._deadline)
        return Settlement("discharged") if answer.is_satisfiable else Settlement("failed", _VACUOUS)

    def _entailment(self, question: Question) -> Settlement:
        # The search for a proof is a prover in its own right, so no other need run if it succeeds.
        is_answered = self._only is not None and self._quick_answer(question)
        if not is_answered and (proof := self._proof(question, _SECONDS_FOR_A_QUICK_PROOF)):
            return Settlement("discharged", proof=proof)
        answer, state = self._early_answer(question)
        if answer is None and (proof := self._proof(question, _SECONDS_FOR_A_PROOF)):
            return Settlement("discharged", proof=proof)
        answer = answer or ask(question.script, self._only, _LONG_SECONDS, self._deadline)
        if answer.is_satisfiable:
            return Settlement("failed", state or "The state is too large to show.")
        proof = self._proof(question, _SECONDS_FOR_A_PROOF)
        detail = None if proof else "No proof was found for the kernel to check."
        return Settlement("discharged", detail, answer.solver, proof)

    def _early_answer(self, question: Question) -> tuple[SolverAnswer | None, str | None]:
        """What short attempts tell, with a small model if there is one."""
        answer, solver = self._quick_answer(question), self._only or "z3"
        if answer is None or answer.is_satisfiable:
            with suppress(Undecided):
                if state := small_model(
                    question, solver, self._deadline.within(_SECONDS_FOR_A_MODEL)
                ):
                    return SolverAnswer(True, solver), state
        return answer, None

    def _quick_answer(self, question: Question) -> SolverAnswer | None:
        if (script := question.script) not in self._answers:
            try:
                self._answers[script] = ask(script, self._only, _SHORT_SECONDS, self._deadline)
            except Undecided:
                self._deadline.check()
                self._answers[script] = None
        return self._answers[script]

    def _proof(self, question: Question, seconds: float) -> CheckedProof | None:
        script = question.script
        if self._seconds_tried.get(script, 0) < seconds:
            self._seconds_tried[script] = seconds
            with suppress(Undecided):
                proof = find_proof(script, self._deadline.within(seconds))
                self._seconds_tried[script] = inf  # More time would bring the same outcome.
                if proof:
                    self._proofs[script] = CheckedProof(script, proof, self._deadline)
        return self._proofs.get(script)
