"""From the outcomes of jobs to the verdict on one claim."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from wsnm_check.formats import instance_from_json
from wsnm_check.jobs.pools import Lost
from wsnm_check.logic.claim import Claim
from wsnm_check.model import Instance
from wsnm_check.refuting.engines import Finding
from wsnm_check.refuting.plan import Plan
from wsnm_check.results.claims import ClaimResult, Counterexample, SizeChecked


@dataclass
class Tally:
    """What is known of one claim. Only a size whose every job came back counts as finished."""

    claim: Claim
    outstanding: Counter[str] = field(default_factory=Counter)
    instances: Counter[str] = field(default_factory=Counter)
    failing: Counter[str] = field(default_factory=Counter)
    sampled: set[int] = field(default_factory=set)
    first: Instance | None = None
    lost: str | None = None
    is_smallest: bool = False
    is_complete: bool = False

    def add(self, size: str, finding: Finding | Lost) -> None:
        if isinstance(finding, Lost):
            self.lost = self.lost or f"a job at size {size} was lost: {finding.reason}"
            return
        self.outstanding[size] -= 1
        repeated = self.sampled.intersection(finding.get("sampled", ()))
        self.sampled.update(finding.get("sampled", ()))
        self.instances[size] += finding["instances"] - len(repeated)
        self.failing[size] += finding["failing"]
        if finding["first"] and not self.first:
            self.first, self.is_smallest = instance_from_json(finding["first"]), not self.lost

    def result(
        self, plan: Plan, found: Counterexample | None, interruption: str | None
    ) -> ClaimResult:
        finished = [size for size, left in self.outstanding.items() if not left]
        sizes = tuple(
            SizeChecked(
                size=size,
                instances=None if plan.engine == "z3" else self.instances[size],
                failing=self.failing[size] if plan.engine == "exhaustive" else None,
            )
            for size in finished
            if plan.engine == "exhaustive" or not self.failing[size]
        )
        result = partial(ClaimResult, name=self.claim.name, sizes=sizes)
        gap = self.lost or (None if self.is_complete else interruption)
        so_far = f"Sizes finished: {', '.join(finished) or 'none'}."
        if found:
            is_smallest = self.is_smallest and plan.engine != "hypothesis"
            reason = f"A counterexample has {len(found.instance.people)} people"
            reason += ", and none has fewer." if is_smallest else "; a smaller one may exist."
            reason += self.claim.setting.scope
            if gap and plan.engine == "exhaustive":
                reason += f" The count is incomplete: {gap}. {so_far}"
            return result(verdict="refuted", reason=reason, counterexample=found)
        if gap:
            return result(verdict="unknown", reason=f"The search is incomplete: {gap}. {so_far}")
        if not (total := self.instances.total()):
            return result(
                verdict="unknown", reason="No instance that was searched meets its assumptions."
            )
        scope = self.claim.setting.scope
        extent = f"up to {plan.size} people" + ("" if self.claim.kind == "circle" else " a side")
        if plan.engine == "hypothesis":
            reason = f"Sampled: it holds on {total:,} instances of {extent}.{scope}"
            return result(verdict="no-counterexample", reason=reason, samples=total)
        reason = f"Checked up to a bound: it holds on every instance of {extent}.{scope}"
        return result(verdict="no-counterexample", reason=reason, bound=plan.size)
