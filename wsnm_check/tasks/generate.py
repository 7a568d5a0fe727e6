"""Seeded instances."""

from wsnm_check.exploring.families import CIRCLES, Family, check_family, random_instance
from wsnm_check.model import Instance
from wsnm_check.support.errors import InputError, at_least


def generate(
    size: int,
    *,
    family: Family = "uniform",
    women_size: int | None = None,
    density: float = 1.0,
    ties: float = 0.0,
    seed: int = 0,
) -> Instance:
    """An instance with `size` people a side, or in all on a circle.

    Each pair is acceptable with probability `density`, and each entry is tied with the one before
    it with probability `ties`. docs/exploring.md describes the families.

    >>> generate(2, family="worst-case").to_dict()["men"]
    {'m1': ['w2', 'w1'], 'm2': ['w1', 'w2']}
    """
    check_family(family, density, ties)
    size = at_least(size, 0, "the size")
    if family in CIRCLES and women_size is not None:
        raise InputError("a circle has one size; leave out --women-size")
    women = size if women_size is None else at_least(women_size, 0, "the number of women")
    seed = at_least(seed, 0, "the seed")
    return random_instance(
        size, family=family, women_size=women, density=density, ties=ties, seed=seed
    )
