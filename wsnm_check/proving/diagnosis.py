"""Telling a claim that is false from one that needs a lemma, by a quick search."""

from dataclasses import replace

from wsnm_check.jobs.dispatcher import Dispatcher
from wsnm_check.logic.claim import Claim
from wsnm_check.refuting.plan import Plan
from wsnm_check.refuting.rounds import search
from wsnm_check.results.claims import ClaimResult
from wsnm_check.support.deadline import Deadline

_SECONDS, _SIZE_ON_LINES, _SIZE_ON_A_CIRCLE = 10, 3, 6


def quick_search(claim: Claim, deadline: Deadline) -> ClaimResult:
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
