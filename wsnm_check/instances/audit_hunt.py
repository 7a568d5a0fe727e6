"""The audit itself: fixed instances, then samples, and then shrinking the first failure."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from wsnm_check.instances.audit_instances import Scope, without_two
from wsnm_check.instances.audit_programs import Command, Function, Misbehaviour
from wsnm_check.instances.audit_referee import AuditGoal, Referee
from wsnm_check.model import Instance, Stability
from wsnm_check.output.claim_results import Audit, Counterexample
from wsnm_check.output.results import Verdict
from wsnm_check.refuting import corpus
from wsnm_check.refuting.sampling import first_failure
from wsnm_check.refuting.trial import shrink
from wsnm_check.runtime.errors import Deadline, InputError, Undecided
from wsnm_check.runtime.files import PathLike
from wsnm_check.runtime.progress import Activity, progress

_MOST_ANSWER_SHOWN = 2000


@dataclass(kw_only=True)
class Hunt:
    """One audit of one program. No instance is given to the program twice."""

    program: Command | Function
    goal: AuditGoal
    scope: Scope
    stability: Stability
    samples: int
    seed: int
    run_timeout: float
    deadline: Deadline
    _outcomes: dict[Instance, Counterexample | None] = field(default_factory=dict)
    _report: Activity = field(default_factory=lambda: Activity("Auditing"))

    def run(self, stored_in: PathLike | None, save_in: Path | None) -> Audit:
        fixed = self.scope.fixed(stored_in)
        with progress("Auditing") as self._report:
            try:
                found = self._first_failure(fixed)
            except Undecided as why:
                rightly = f"It had answered {len(self._outcomes):,} instances rightly."
                return self._result("unknown", f"The audit is incomplete: {why}. {rightly}")
            if found is None:
                reason = f"Sampled: it answered {len(self._outcomes):,} instances rightly."
                return self._result("no-counterexample", reason)
            found = self._shrunk(found)
        notes: tuple[str, ...] = ()
        if save_in:
            try:
                found = self._saved(found, save_in)
            except InputError as error:
                notes = (f"The counterexample was not saved: {error}",)
        reason = f"It fails on an instance of {len(found.instance.people)} people."
        return replace(self._result("refuted", reason), counterexample=found, notes=notes)

    def _first_failure(self, fixed: list[Instance]) -> Counterexample | None:
        self._report(detail="tiny and stored instances")
        for instance in fixed:
            if found := self._outcome(instance):
                return found
        if not self.samples:
            return None
        self._report(detail=f"{self.samples:,} samples")
        failing = first_failure(self.scope.strategy(), self._fails, self.samples, self.seed)
        return None if failing is None else self._outcomes[failing]

    def _shrunk(self, found: Counterexample) -> Counterexample:
        self._report(detail="shrinking a failure")
        found = shrink(found, self._outcome)
        # With equal sides nobody can leave alone, which is all that `shrink` tries.
        with suppress(Undecided):
            while self.scope.equal_sides and (
                smaller := next(filter(None, map(self._outcome, without_two(found.instance))), None)
            ):
                found = shrink(smaller, self._outcome)
        return found

    def _saved(self, found: Counterexample, folder: Path) -> Counterexample:
        expected = Referee(found.instance, self.goal, self.stability, Deadline()).expected()
        claim = f"audit-{self.goal}"
        path = corpus.save(
            folder, claim, found, "audit", self.seed, goal=self.goal, expected=expected
        )
        return replace(found, saved=path)

    def _result(self, verdict: Verdict, reason: str) -> Audit:
        tried = len(self._outcomes)
        return Audit(verdict=verdict, goal=self.goal, reason=reason, samples=tried, seed=self.seed)

    def _fails(self, instance: Instance) -> bool:
        return self._outcome(instance) is not None

    def _outcome(self, instance: Instance) -> Counterexample | None:
        """What is wrong with the program's answer. Outside the scope, nothing is."""
        if instance not in self._outcomes and self.scope.admits(instance):
            self._outcomes[instance] = self._judge(instance)
            self._report(len(self._outcomes))
        return self._outcomes.get(instance)

    def _judge(self, instance: Instance) -> Counterexample | None:
        self.deadline.check()
        try:
            answer = self.program(instance, min(self.run_timeout, self.deadline.remaining()))
        except Misbehaviour as fault:
            if fault.finding == "hang":
                self.deadline.check()  # Then it was our time that ran out, not the program's.
            return Counterexample(
                instance=instance,
                explanation=str(fault),
                stability=self.stability,
                finding=fault.finding,
                answered=fault.text[:_MOST_ANSWER_SHOWN],
            )
        referee = Referee(instance, self.goal, self.stability, self.deadline)
        objection = referee.objection(answer.matching)
        return objection and replace(objection, answered=answer.text[:_MOST_ANSWER_SHOWN])
