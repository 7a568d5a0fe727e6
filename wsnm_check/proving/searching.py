"""An attempt with solvers, which fills in lemmas and says why it failed."""

from dataclasses import replace

from wsnm_check.jobs.dispatcher import Dispatcher
from wsnm_check.logic.claim import Claim
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.proving.attempts import Attempt
from wsnm_check.proving.clauses import as_data
from wsnm_check.proving.outline import key
from wsnm_check.proving.planning import Planner
from wsnm_check.proving.prover import beyond_proof
from wsnm_check.proving.real_instances import RealInstances
from wsnm_check.proving.solving import Solvers
from wsnm_check.refuting.plan import Plan
from wsnm_check.refuting.rounds import search
from wsnm_check.results.claims import ClaimResult
from wsnm_check.smt.solver import SolverName
from wsnm_check.specfiles.spec import Spec
from wsnm_check.support.deadline import Deadline

_SECONDS, _SIZE_ON_LINES, _SIZE_ON_A_CIRCLE = 10, 3, 6


class ProofSearch(Attempt):
    def __init__(
        self, spec: Spec, only: SolverName | None, infer: bool, real: RealInstances
    ) -> None:
        self._solvers, self._infers = Solvers(only, real.deadline), infer
        super().__init__(spec, self._solvers.settle, real)

    def attempt(self, goal: Claim) -> ClaimResult:
        planner, searched, inferred = Planner(self.spec, goal, self._solvers), None, None
        try:
            is_open = goal.hints.using is None and goal.kind != "circle"
            if not (is_open and self.real.failure(goal)):
                planner.find_lemmas(goal)
        except NotFirstOrder as why:
            return diagnosed(beyond_proof(goal, why), quick_search(goal, self.deadline), False)
        if self._infers and goal.kind != "circle" and not planner.holds(goal):
            searched = quick_search(goal, self.deadline)
            if not searched.counterexample and (inference := planner.infer(self.deadline)):
                self.prover.proofs.inferred[goal.name] = list(map(as_data, inference.clauses))
                inferred = inference.source(goal)

        result = self.prover.result(planner.outline)
        if result.verdict != "proved":
            if goal.hints.outside_solver or not self.deadline.remaining():
                return result
            if searched is None:
                searched = quick_search(goal, self.deadline)
            return diagnosed(result, searched, self._infers)
        outline = planner.outline
        using = {
            claim.name: [used.name for used in outline.used_by(claim)]
            for claim in outline.closure(goal)
            if key(claim) in planner.found
        }
        if using:
            self.prover.proofs.using[goal.name] = using
        found = using.get(goal.name)
        return replace(result, using=None if found is None else tuple(found), inferred=inferred)


def quick_search(claim: Claim, deadline: Deadline) -> ClaimResult:
    """To tell a claim that is false from one that needs a lemma."""
    deadline = deadline.within(_SECONDS)
    plan = Plan("z3", _SIZE_ON_A_CIRCLE if claim.setting.is_circle else _SIZE_ON_LINES, 200, 0)
    with Dispatcher({}, deadline, 1, None, None) as dispatcher:
        return search([claim], plan, dispatcher, deadline, may_switch=True)[0]


def diagnosed(unproved: ClaimResult, searched: ClaimResult, has_inferred: bool) -> ClaimResult:
    """The verdict stays `unknown`, as it is `refute` that gives the verdict `refuted`."""
    if searched.counterexample:
        reason = f"It is false. {searched.reason}"
        if not unproved.obligations:
            reason = f"{reason} {unproved.reason}"
        return replace(unproved, reason=reason, counterexample=searched.counterexample)
    if searched.bound is None:
        covered = ", ".join(size.size for size in searched.sizes or () if "≤" not in size.size)
        finding = f"A quick search found no counterexample{covered and f' at {covered}'}"
    else:
        finding = f"No instance up to size {searched.bound} breaks the claim"
    advice = "`refute` searches further."
    if any(
        one.outcome != "discharged" and one.kind != "satisfiability"
        for one in unproved.obligations or ()
    ):
        finding += ", so it may only need a lemma"
        advice = "--infer found none." if has_inferred else "--infer looks for one."
    return replace(unproved, reason=f"{unproved.reason} {finding}. {advice}")
