"""From the answers to its obligations to the verdict on a claim. It is trusted."""

from collections.abc import Sequence
from functools import partial

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.proving import counting
from wsnm_check.proving.argument import Argument
from wsnm_check.proving.discharging import Judge, Settlement
from wsnm_check.proving.obligations import Question, questions
from wsnm_check.results.claims import ClaimResult, Obligation
from wsnm_check.stored.claim_proofs import ClaimProofs
from wsnm_check.support.progress import milestone


class Prover:
    """Claims share most of their obligations. Each is settled once, and kept in `settled`."""

    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self.settled: list[tuple[Question, Settlement]] = []
        self.proofs = ClaimProofs()  # Of the claims that were proved.
        self._by_script: dict[tuple[str, str], Settlement | None] = {}
        self._built: dict[object, list[Question]] = {}

    def result(self, argument: Argument) -> ClaimResult:
        goal = argument.goal
        try:
            asked = list(questions(argument, self._built))
        except NotFirstOrder as why:
            return beyond_proof(goal, why)
        settled = [(q, found) for q in asked if (found := self._settle(q)) is not None]
        obligations = tuple(obligation(*pair) for pair in settled)
        result = partial(ClaimResult, name=goal.name, obligations=obligations, proof_checked=False)
        counts = [claim.hints.charged_to for claim in argument.closure(goal)]
        assumes_a_stop = not any(counts) and any(q.world.asked_about_the_run for q in asked)
        if reason := _failure(obligations) or _gap(argument, assumes_a_stop):
            if any(counts) and goal.kind == "instance" and obligations[-2:][0].outcome == "failed":
                bounds = " and ".join(str(counting.room(sets)) for sets in counts if sets)
                reason += f" The count bounds the scans by {bounds}."
            return result(verdict="unknown", reason=reason)

        for question, found in settled:
            if found.proof is not None:
                self.proofs.add(question.title, found.proof)
        entailments = [found for question, found in settled if question.conclusion is not None]
        is_checked = all(found.proof is not None for found in entailments)
        solvers = " and ".join(sorted({f.solver for f in entailments if f.solver}, reverse=True))
        solvers *= not is_checked or all(found.solver for found in entailments)
        reason = (
            f"For every n1 and n2{' and every run that stops' * assumes_a_stop}"
            f"{solvers and f', by {solvers}'}.{goal.setting.scope} "
        )
        reason += "The kernel checked the proof." if is_checked else _UNCHECKED
        return result(verdict="proved", reason=reason, proof_checked=is_checked)

    def _settle(self, question: Question) -> Settlement | None:
        if (key := (question.claim, question.script())) not in self._by_script:
            found = self._by_script[key] = self._judge.settle(question)
            if found:
                milestone(f"{found.outcome}: {question.title}")
                self.settled.append((question, found))
        return self._by_script[key]


_UNCHECKED = "This rests on the solver's word: no proof was found for the kernel to check."


def beyond_proof(claim: Claim, why: NotFirstOrder) -> ClaimResult:
    reason = f"No proof is attempted, since {why}."
    return ClaimResult(verdict="unknown", name=claim.name, reason=reason, proof_checked=False)


def obligation(question: Question, found: Settlement) -> Obligation:
    return Obligation(
        claim=question.claim,
        kind=question.kind,
        step=question.step,
        outcome=found.outcome,
        detail=found.detail,
    )


def _failure(obligations: Sequence[Obligation]) -> str | None:
    for one in obligations:
        where = f"{one.kind} of {one.claim}"
        if one.outcome == "unknown":
            return f"The {where} is undecided: {one.detail}."
        if one.outcome == "failed" and one.kind == "satisfiability":
            return f"The hypotheses for {one.claim} are vacuous."
        if one.outcome == "failed":
            return f"The {where} fails, in a state that may be unreachable."
    return None


def _gap(argument: Argument, assumes_a_stop: bool) -> str | None:
    goal = argument.goal
    if step := goal.hints.outside_solver:
        names = ", ".join(map(argument.label, argument.used_by(goal)))
        proved = names and f"The solver proved {names}. "
        return f"{proved}A step lies outside the solver, and is unchecked: {step}."
    # That the scan itself stops is the built-in claim scan-stops.
    if assumes_a_stop and goal.setting.rules != SCAN:
        variant = goal.setting.variant
        return f"It holds of every run that stops, but nothing shows that {variant} stops."
    return None
