"""An attempt with solvers, which fills in lemmas and says why it failed."""

from dataclasses import replace

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.signals import NotFirstOrder
from wsnm_check.proving.argument import key
from wsnm_check.proving.attempts import Attempt
from wsnm_check.proving.clauses import as_data
from wsnm_check.proving.diagnosis import diagnosed, quick_search
from wsnm_check.proving.planning import Planner
from wsnm_check.proving.prover import beyond_proof
from wsnm_check.proving.solving import Solvers
from wsnm_check.results.claims import ClaimResult
from wsnm_check.smt.solver import SolverName
from wsnm_check.specfiles.spec import Spec
from wsnm_check.support.deadline import Deadline


class ProofSearch(Attempt):
    def __init__(
        self, spec: Spec, only: SolverName | None, infer: bool, deadline: Deadline
    ) -> None:
        self._solvers, self._infers = Solvers(only, deadline), infer
        super().__init__(spec, self._solvers, deadline)

    def attempt(self, goal: Claim) -> ClaimResult:
        planner, searched, inferred = Planner(self.spec, goal, self._solvers), None, None
        try:
            is_open = goal.hints.using is None and goal.kind != "circle"
            if not (is_open and self.tiny.counterexample(goal)):
                planner.find_lemmas(goal)
        except NotFirstOrder as why:
            return diagnosed(beyond_proof(goal, why), quick_search(goal, self.deadline), False)
        if self._infers and goal.kind != "circle" and not planner.holds(goal):
            searched = quick_search(goal, self.deadline)
            if not searched.counterexample and (inference := planner.infer(self.deadline)):
                self.prover.proofs.inferred[goal.name] = list(map(as_data, inference.clauses))
                inferred = inference.source(goal)

        result = self.prover.result(planner.argument)
        if result.verdict != "proved":
            if goal.hints.outside_solver or not self.deadline.remaining():
                return result
            if searched is None:
                searched = quick_search(goal, self.deadline)
            return diagnosed(result, searched, self._infers)
        argument = planner.argument
        using = {
            claim.name: [used.name for used in argument.used_by(claim)]
            for claim in argument.closure(goal)
            if key(claim) in planner.found
        }
        if using:
            self.prover.proofs.using[goal.name] = using
        found = using.get(goal.name)
        return replace(result, using=None if found is None else tuple(found), inferred=inferred)
