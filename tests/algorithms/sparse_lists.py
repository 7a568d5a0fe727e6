"""Instances with short lists, built quickly at any size."""

import numpy as np

from wsnm_check.model import build_instance, numbered_names


def sparse(size, shape, length=10, seed=0):
    """Each man lists about `length` women: any at all ("random"), or his nearest ("banded")."""
    random = np.random.default_rng(seed)
    men = np.repeat(np.arange(size), length)
    if shape == "random":
        women = random.integers(size, size=len(men))
    else:
        women = (men + np.tile(np.arange(length) - length // 2, size)).clip(0, size - 1)
    men, women = np.divmod(np.unique(men * size + women), size)
    owners, listed = np.append(men, size + women), np.append(size + women, men)
    order = np.lexsort((random.random(len(owners)), owners))
    starts = np.append(0, np.bincount(owners, minlength=2 * size).cumsum())
    return build_instance(numbered_names(2 * size, size), size, starts, listed[order], None)
