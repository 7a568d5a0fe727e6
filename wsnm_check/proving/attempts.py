"""One run of `prove`: with solvers, or from saved proofs."""

from collections.abc import Sequence
from dataclasses import replace

from wsnm_check.logic.claim import Claim
from wsnm_check.proving.argument import Argument, key
from wsnm_check.proving.discharging import Judge, SavedProofs
from wsnm_check.proving.prover import Prover
from wsnm_check.proving.reality import TinyInstances
from wsnm_check.results.claims import ClaimResult
from wsnm_check.results.disagreement import disagreement
from wsnm_check.specfiles.spec import Spec
from wsnm_check.stored.claim_proofs import ClaimProofs
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import InputError, Undecided
from wsnm_check.worlds.wording import emptiness


class Attempt:
    """What is done for every claim, whoever settles its obligations."""

    def __init__(self, spec: Spec, judge: Judge, deadline: Deadline) -> None:
        self.spec, self.deadline = spec, deadline
        self.prover, self.tiny = Prover(judge), TinyInstances(deadline)

    def result(self, goal: Claim) -> ClaimResult:
        unknown = ClaimResult(verdict="unknown", name=goal.name, reason="", proof_checked=False)
        if why := emptiness(goal):
            return replace(unknown, reason=why)
        claims = Argument(self.spec, goal, {}).closure(goal)
        predicates = [one for claim in claims for one in self.spec.ready(claim).predicates()]
        try:
            result = self.attempt(goal)
            # A last guard against a claim that means one thing to a solver and another to Python.
            if result.verdict == "proved" and (broken := self.tiny.counterexample(goal)):
                raise disagreement(broken, f"{goal.name} is proved, but fails on a real instance")
        except Undecided as why:
            return replace(unknown, reason=f"The attempt was cut short: {why}.")
        for predicate in (*goal.predicates(), *predicates):
            predicate.check_unchanged()
        return result

    def attempt(self, goal: Claim) -> ClaimResult:
        raise NotImplementedError


class Recheck(Attempt):
    """Rebuilds every obligation from the spec, and checks the saved proof against that."""

    def __init__(self, spec: Spec, saved: ClaimProofs, deadline: Deadline) -> None:
        super().__init__(spec, SavedProofs(saved.obligations, deadline), deadline)
        self._saved = saved

    def attempt(self, goal: Claim) -> ClaimResult:
        using, known = self._saved.using.get(goal.name, {}), self.spec.scope.visible_claims()
        known[goal.name] = goal
        if clauses := self._saved.inferred.get(goal.name):
            known |= {(invariant := _rebuilt(goal, clauses)).name: invariant}
        found = {
            key(known[name]): [known[used] for used in using[name] if used in known]
            for name in using.keys() & known.keys()
        }
        return self.prover.result(Argument(self.spec, goal, found))


def _rebuilt(goal: Claim, data: Sequence[Sequence[str]]) -> Claim:
    from wsnm_check.proving.clauses import Inference, from_data

    clauses = [clause for one in data if (clause := from_data(one))]
    if len(clauses) < len(data):
        raise InputError(f"is damaged: the invariant for {goal.name} has an unknown literal")
    return Inference(clauses, ()).invariant(goal)
