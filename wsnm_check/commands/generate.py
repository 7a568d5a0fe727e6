"""Seeded instances."""

from wsnm_check.model import Instance
from wsnm_check.model.families import CIRCLES, Family, check_family, random_instance
from wsnm_check.runtime.errors import InputError, at_least


def generate(
    size: int,
    *,
    family: Family = "uniform",
    women_size: int | None = None,
    density: float = 1.0,
    ties: float = 0.0,
    seed: int = 0,
) -> Instance:
    """Make a random instance.

    Args:
        size: The number of people a side, or in all on a circle.
        family: How the lists are made. "uniform": independent random orders. "master-list": each
            side shares one order of the other. "river": people stand at random points on two
            banks, and prefer nearer ones. "worst-case": the lists on which the scan takes longest.
            "circle": roommates, with random orders. "two-sided-circle": men and women in equal
            numbers, seated at random round a circle.
        women_size: The number of women on two lines, if it differs from `size`.
        density: The probability that a pair is acceptable.
        ties: The probability that an entry is tied with the one before it.
        seed: The same seed gives the same instance.

    Returns:
        An instance whose people are m1, m2, ... and w1, w2, ..., or p1, p2, ... on a circle.

    Raises:
        InputError: An argument is out of range or does not go with the family, or the instance
            would have more than 2,000,000 people or 100,000,000 pairs.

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
