"""What a survey measures on each instance, and the estimates that it makes of that."""

from collections.abc import Iterator, Sequence
from math import sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

from wsnm_check.algorithms.scan import scan
from wsnm_check.instances import circle_search as circle
from wsnm_check.instances import ssnms
from wsnm_check.instances.comparing import verified
from wsnm_check.instances.goals import Goal, Quality, Query
from wsnm_check.instances.searching import search_within
from wsnm_check.model import Instance, NumberedMatching, Stability
from wsnm_check.model.families import CIRCLES, random_instance
from wsnm_check.output.survey_results import Estimate
from wsnm_check.runtime.errors import Deadline, Undecided

# Confidence intervals at 95%.

_Z = NormalDist().inv_cdf(0.975)
_RESAMPLES = 2000


def wilson_interval(outcomes: Sequence[float]) -> tuple[float, float]:
    """For a proportion. Unlike the normal approximation, it is not empty at 0 or 1."""
    count, successes = len(outcomes), sum(outcomes)
    centre = successes + _Z**2 / 2
    spread = _Z * sqrt(successes * (count - successes) / count + _Z**2 / 4)
    return max(0.0, (centre - spread) / (count + _Z**2)), min(
        1.0, (centre + spread) / (count + _Z**2)
    )


def bootstrap_interval(values: Sequence[float]) -> tuple[float, float]:
    """For a mean, by percentiles: numbers of scans are far from normal."""
    random, sample = np.random.default_rng(0), np.array(values, float)
    means = [random.choice(sample, len(sample)).mean() for _ in range(_RESAMPLES)]
    low, high = np.quantile(means, [0.025, 0.975])
    return float(low), float(high)


Measures = dict[str, float]


def measure_batch(
    recipe: dict[str, Any], stability: Stability, seed: int, batch: list[int], deadline: Deadline
) -> list[Measures]:
    size, start, stop = batch
    seeds = (
        np.random.SeedSequence([seed, size, k]).generate_state(1)[0] for k in range(start, stop)
    )
    measure = _on_a_circle if recipe["family"] in CIRCLES else _on_two_lines
    return [
        measure(random_instance(size, seed=int(one), **recipe), stability, deadline)
        for one in seeds
    ]


def _on_a_circle(instance: Instance, stability: Stability, deadline: Deadline) -> Measures:
    def answer(quality: Quality) -> NumberedMatching | None:
        query = Query(instance, quality, stability, deadline)
        *_, known = circle.in_turns(query, is_one_of_many=True)
        return known.matching

    largest = answer("maximum")
    measures: Measures = {"has_wsnm": largest is not None, "has_ssnm": answer("ssnm") is not None}
    return measures if largest is None else measures | {"max_size": len(largest)}


def _on_two_lines(instance: Instance, stability: Stability, deadline: Deadline) -> Measures:
    def size_of(goal: Goal) -> int | None:
        result = search_within(instance, goal, "direct", stability, deadline)
        if result.verdict == "unknown":
            raise Undecided(result.reason)
        return result.size

    measures: Measures = {}
    matching, measures["scans"] = scan(instance)
    measures["scan_size"] = len(verified(instance, matching, "wsnm", "weak", "the scan"))
    smallest, largest = size_of("min"), size_of("max")
    if stability != "weak":
        measures["has_wsnm"] = largest is not None
    if smallest is not None and largest is not None:
        measures |= {"min_size": smallest, "max_size": largest}
    if stability == "weak":
        measures["scan_over_max"] = len(matching) / largest if largest else 1
    known = ssnms.decide(Query(instance, "ssnm", stability, deadline), confirm=False)
    measures["has_ssnm"] = known.matching is not None
    return measures


def estimates(family: str, size: int, measured: list[Measures]) -> Iterator[Estimate]:
    for measure in dict.fromkeys(name for measures in measured for name in measures):
        values = [measures[measure] for measures in measured if measure in measures]
        low, high = (wilson_interval if measure.startswith("has_") else bootstrap_interval)(values)
        yield Estimate(
            family=family,
            size=size,
            measure=measure,
            samples=len(values),
            estimate=round(sum(values) / len(values), 4),
            low=round(low, 4),
            high=round(high, 4),
        )
