"""Saved findings about other programs."""

from typing import Any

from wsnm_check.formats import read_matching
from wsnm_check.instances.audit_referee import Referee, audit_goal
from wsnm_check.model import STABILITIES, Instance
from wsnm_check.output.claim_results import Counterexample
from wsnm_check.runtime.errors import Deadline, one_of


def judge_again(
    entry: dict[str, Any], instance: Instance, deadline: Deadline
) -> tuple[Counterexample | None, str]:
    """The program is not run again, since a data file must not start one. `audit --corpus` does."""
    stability = one_of(entry.get("stability", "weak"), STABILITIES, '"stability"')
    referee = Referee(instance, audit_goal(entry["goal"], '"goal"'), stability, deadline)
    if entry.get("finding") == "wrong":
        answer = read_matching(entry["matching"], instance) if "matching" in entry else None
        return referee.objection(answer), "shows the recorded answer to be wrong"
    unchanged = referee.expected() == entry.get("expected")
    found = Counterexample(instance=instance, explanation=str(entry.get("explanation", "")))
    return found if unchanged else None, "has the recorded right answer (the program was not run)"
