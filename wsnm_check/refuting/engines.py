"""One job of a search for counterexamples, in any of the three engines.

Jobs and their outcomes are JSON data, since they go to other processes and into checkpoints.
"""

import json
import zlib
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import Any, NotRequired, TypedDict

from wsnm_check.logic.claim import Claim
from wsnm_check.logic.finite import Shape
from wsnm_check.logic.spec import Spec, SpecFile, load_spec
from wsnm_check.model import Instance, from_lists
from wsnm_check.refuting.shapes import all_lists
from wsnm_check.refuting.symbolic import Walk, parts_for
from wsnm_check.refuting.trial import Trial
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline


class Job(TypedDict):
    claims: list[str]  # They share a setting.
    size: str
    shape: NotRequired[Shape]
    part: NotRequired[int]
    at_most: NotRequired[int]  # For sampling.
    samples: NotRequired[int]
    seed: NotRequired[int]


class Finding(TypedDict):
    """What one job found out about one claim."""

    instances: int  # How many met the assumptions. Z3 only tells 0 from more.
    failing: int
    first: dict[str, Any] | None  # The first failing instance.
    sampled: NotRequired[list[int]]  # Checksums, so that two jobs' common samples count once.


def parts(engine: str, shape: Shape) -> int:
    """Into how many jobs a shape is split. Checkpoints depend on this."""
    if engine == "z3":
        return parts_for(shape)
    return 1 if len(shape.pairs()) <= 6 else 32


def run_job(
    engine: str, file: SpecFile | None, variant: str | None, job: Job, deadline: Deadline
) -> dict[str, Finding]:
    spec = load_spec(file)
    run = {"z3": _symbolically, "exhaustive": _exhaustively, "hypothesis": _by_sampling}[engine]
    return run(spec, spec.select(job["claims"], variant), job, deadline)


def _finding(instances: int, first: Instance | None) -> Finding:
    return Finding(
        instances=instances, failing=int(bool(first)), first=first.to_dict() if first else None
    )


def _symbolically(
    spec: Spec, claims: Sequence[Claim], job: Job, deadline: Deadline
) -> dict[str, Finding]:
    with Solver("z3", deadline) as solver:
        walk = Walk(spec, claims, job["shape"], job["part"], solver)
        inhabited = walk.has_instances()
        found = walk.counterexamples() if inhabited else {}
    return {claim.name: _finding(int(inhabited), found.get(claim.name)) for claim in claims}


def _exhaustively(
    spec: Spec, claims: Sequence[Claim], job: Job, deadline: Deadline
) -> dict[str, Finding]:
    setting, shape = claims[0].setting, job["shape"]
    findings = {claim.name: _finding(0, None) for claim in claims}
    everything = all_lists(shape, ties=setting.ties, complete=setting.complete)
    for lists in islice(everything, job["part"], None, parts("exhaustive", shape)):
        instance = from_lists(lists, shape.men_count)
        trial = Trial(spec, claims[0], instance, deadline, check_rules=False)
        for claim in claims if trial.is_admitted else ():
            finding = findings[claim.name]
            finding["instances"] += 1
            if trial.fails(claim):
                finding["failing"] += 1
                finding["first"] = finding["first"] or instance.to_dict()
    return findings


def _by_sampling(
    spec: Spec, claims: Sequence[Claim], job: Job, deadline: Deadline
) -> dict[str, Finding]:
    from wsnm_check.refuting.sampling import first_failure
    from wsnm_check.strategies import circles, instances

    setting, size = claims[0].setting, job["at_most"]
    family = partial(circles, two_sided=setting.two_sided) if setting.is_circle else instances
    strategy = family(size, min_size=1, ties=setting.ties, complete=setting.complete)
    admitted: set[int] = set()
    findings: dict[str, Finding] = {}

    def fails(among: Sequence[Claim], instance: Instance) -> bool:
        trial = Trial(spec, claims[0], instance, deadline)
        if trial.is_admitted:
            admitted.add(zlib.crc32(json.dumps(instance.to_dict()).encode()))
        return any(map(trial.fails, among))

    # The claims share their samples. When one fails, the others start again without it.
    while left := [claim for claim in claims if claim.name not in findings]:
        admitted.clear()
        found = first_failure(strategy, partial(fails, left), job["samples"], job["seed"])
        for claim in left:
            if found is None or Trial(spec, claims[0], found).fails(claim):
                findings[claim.name] = _finding(len(admitted), found)
                findings[claim.name]["sampled"] = sorted(admitted)
    return findings
