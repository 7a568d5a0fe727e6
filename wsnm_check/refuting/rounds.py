"""A search for counterexamples, from the fewest people up, and the replay of what it finds."""

from contextlib import closing
from functools import partial

from wsnm_check.jobs.dispatcher import Dispatcher
from wsnm_check.jobs.pools import Lost
from wsnm_check.logic.claim import Claim
from wsnm_check.logic.spec import Spec
from wsnm_check.refuting.engines import run_job
from wsnm_check.refuting.plan import Plan
from wsnm_check.refuting.shrinking import shrink
from wsnm_check.refuting.tally import Tally
from wsnm_check.refuting.trial import Trial
from wsnm_check.results.claims import Counterexample
from wsnm_check.results.disagreement import disagreement
from wsnm_check.support.deadline import Deadline

_SECONDS_TO_TRIM = 30


def search_in_rounds(
    dispatcher: Dispatcher, plan: Plan, spec: Spec, variant: str | None, tallies: dict[str, Tally]
) -> None:
    def is_open(name: str) -> bool:
        return plan.engine == "exhaustive" or not tallies[name].first

    for level in plan.rounds():
        groups: dict[object, list[Claim]] = {}
        for name in filter(is_open, tallies):
            groups.setdefault(tallies[name].claim.setting, []).append(tallies[name].claim)
        jobs = [job for group in groups.values() for job in plan.jobs(group, level)]
        for job in jobs:
            for name in job["claims"]:
                tallies[name].outstanding[job["size"]] += 1
        label = ", ".join(dict.fromkeys(job["size"] for job in jobs))
        work = partial(run_job, plan.engine, spec.file, variant)
        with closing(dispatcher.outcomes(work, jobs, label)) as outcomes:
            for job, outcome in zip(jobs, outcomes, strict=True):
                for name in filter(is_open, job["claims"]):
                    tallies[name].add(
                        job["size"], outcome if isinstance(outcome, Lost) else outcome[name]
                    )
                if not any(map(is_open, tallies)):
                    return
        last = plan.rounds()[-1]
        for tally in tallies.values():
            tally.is_complete = level >= (plan.size if tally.claim.kind == "circle" else last)


def confirmed(spec: Spec, tally: Tally, deadline: Deadline) -> Counterexample | None:
    """The counterexample, replayed on the real code and trimmed."""
    claim = tally.claim
    if tally.first is None:
        return None
    found = Trial(spec, claim, tally.first).counterexample(claim)
    if found is None:
        raise disagreement(tally.first, f"the counterexample to {claim.name} does not replay")
    trimming = deadline.within(_SECONDS_TO_TRIM)
    return shrink(
        found, lambda smaller: Trial(spec, claim, smaller, trimming).counterexample(claim)
    )
