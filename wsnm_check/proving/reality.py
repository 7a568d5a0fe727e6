"""Setting the outcome of a proof beside the real code."""

from wsnm_check.exploring.families import random_instance
from wsnm_check.logic.claim import Claim
from wsnm_check.logic.rules import SCAN
from wsnm_check.logic.setting import Setting
from wsnm_check.model import Instance
from wsnm_check.refuting.runs import ScanRun
from wsnm_check.refuting.shapes import tiny_instances
from wsnm_check.refuting.trial import Trial
from wsnm_check.support.deadline import Deadline
from wsnm_check.worlds.real import RealWorld


class TinyInstances:
    """Those with at most two people a side. Claims of one setting share their runs."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._trials: dict[Setting, dict[Instance, Trial]] = {}

    def counterexample(self, claim: Claim) -> Instance | None:
        if (setting := claim.setting) not in self._trials:
            self._trials[setting] = {
                instance: Trial(claim, instance, self._deadline, check_rules=False)
                for instance in tiny_instances(2, ties=setting.ties, complete=setting.complete)
            }
        trials = self._trials[setting]
        return next((instance for instance in trials if trials[instance].fails(claim)), None)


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
        ScanRun(RealWorld(instance, Setting())).check_against(SCAN)
    return (
        f"Sampled: {len(instances)} real traces of the scan obey, step by step, the rules that "
        "the proofs are about."
    )
