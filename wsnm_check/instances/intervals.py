"""Confidence intervals at 95%."""

from collections.abc import Sequence
from math import sqrt
from statistics import NormalDist

import numpy as np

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
