"""From the answers to its obligations to the verdict on a claim."""

from functools import partial
from pathlib import Path

from wsnm_check.exploring.families import random_instance
from wsnm_check.logic.claim import Claim
from wsnm_check.logic.formula import NotFirstOrder
from wsnm_check.logic.real import RealWorld
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.spec import Spec
from wsnm_check.proving.discharging import discharge
from wsnm_check.proving.obligations import Question, questions
from wsnm_check.refuting.runs import ScanRun
from wsnm_check.refuting.shapes import tiny_instances
from wsnm_check.refuting.trial import Trial
from wsnm_check.results.claims import ClaimResult, Obligation
from wsnm_check.results.disagreement import disagreement
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import Undecided
from wsnm_check.support.files import write_atomically


class Prover:
    """Claims share most of their obligations, and each is put to the solver once."""

    def __init__(self, spec: Spec, solver: str, deadline: Deadline, folder: Path | None) -> None:
        self._spec, self._solver, self._deadline, self._folder = spec, solver, deadline, folder
        self._answers: dict[tuple[str, str], Obligation] = {}

    def result(self, claim: Claim) -> ClaimResult:
        try:
            asked = list(questions(self._spec, claim))
        except NotFirstOrder as why:
            excuse = f"No proof is attempted, since {why}. `refute` checks it up to a size."
            return ClaimResult(verdict="unknown", name=claim.name, reason=excuse)
        obligations = tuple(map(self._answer, asked))
        result = partial(ClaimResult, name=claim.name, obligations=obligations)
        is_about_the_output = any(question.world.speaks_of("output") for question in asked)
        if reason := _why_not_proved(claim, obligations, is_about_the_output):
            return result(verdict="unknown", reason=reason)
        try:
            self._try_on_the_real_code(claim)
        except Undecided as why:
            return result(verdict="unknown", reason=f"The proof was not cross-checked: {why}.")
        runs = " and every run that stops" * is_about_the_output
        reason = f"For every n1 and n2{runs}, by {self._solver}.{claim.setting.scope}"
        return result(verdict="proved", reason=reason)

    def _try_on_the_real_code(self, claim: Claim) -> None:
        """A last guard against a claim that means one thing to the solver and another to Python."""
        for instance in tiny_instances(2, ties=claim.setting.ties, complete=claim.setting.complete):
            if Trial(self._spec, claim, instance, self._deadline, check_rules=False).fails(claim):
                what = f"{self._solver} proves {claim.name}, which fails on a real instance"
                raise disagreement(instance, what)

    def _answer(self, question: Question) -> Obligation:
        key = question.claim, question.script()
        if key not in self._answers:
            if self._folder:
                parts = [
                    f"{len(self._answers) + 1:02}",
                    question.claim,
                    question.kind,
                    question.step,
                ]
                wanted = "sat" if question.conclusion is None else "unsat"
                header = (
                    f"; The proof needs {wanted} here. Give cvc5 the option --finite-model-find.\n"
                )
                path = self._folder / f"{'-'.join(filter(None, parts))}.smt2"
                write_atomically(path, f"{header}{question.script()}\n(check-sat)\n")
            self._answers[key] = discharge(question, self._solver, self._deadline)
        return self._answers[key]


def _why_not_proved(
    claim: Claim, obligations: tuple[Obligation, ...], is_about_the_output: bool
) -> str | None:
    for obligation in obligations:
        where = f"{obligation.kind} of {obligation.claim}"
        if obligation.outcome == "unknown":
            return f"The {where} is undecided: {obligation.detail}."
        if obligation.outcome == "failed" and obligation.kind == "satisfiability":
            return f"The hypotheses for {obligation.claim} are vacuous."
        if obligation.outcome == "failed":
            return (
                f"The {where} fails, in a state that may be unreachable. Either the claim is "
                "false, which `refute` can show, or `using` needs another invariant."
            )
    if claim.outside_solver:
        proved = f"The solver proved {', '.join(claim.using)}. " if claim.using else ""
        return f"{proved}A step lies outside the solver, and is unchecked: {claim.outside_solver}."
    variant = claim.setting.variant
    if variant != SCAN.name and is_about_the_output:
        return f"It holds of every run that stops, but nothing shows that {variant} stops."
    return None


def check_real_traces(deadline: Deadline) -> str:
    """The proof is about the rules. This ties them to the code that `solve` runs."""
    instances = [random_instance(size, family="worst-case") for size in (3, 4)] + [
        random_instance(
            2 + seed % 4, women_size=2 + seed % 5, density=0.8, ties=seed % 3 / 4, seed=seed
        )
        for seed in range(40)
    ]
    for instance in instances:
        deadline.check()
        ScanRun(RealWorld(instance, "weak")).check_against(SCAN)
    return (
        f"Sampled: {len(instances)} real traces of the scan obey, step by step, the rules that "
        "the proofs are about."
    )
