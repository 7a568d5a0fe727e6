"""The families of seeded instances. docs/exploring.md describes them."""

from collections.abc import Callable
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from wsnm_check.model import Instance, build_instance, numbered_names
from wsnm_check.model.building import check_people
from wsnm_check.runtime.errors import InputError, one_of
from wsnm_check.runtime.hot_loops import Ints

Family = Literal["uniform", "master-list", "river", "worst-case", "circle", "two-sided-circle"]
CIRCLES = ("circle", "two-sided-circle")
_MOST_PAIRS = 10**8

Scores = Callable[[int, Ints], NDArray[np.floating | np.integer]]  # Lower is better.


def random_instance(
    size: int,
    *,
    family: Family = "uniform",
    women_size: int | None = None,
    density: float = 1.0,
    ties: float = 0.0,
    seed: int = 0,
) -> Instance:
    women = size if women_size is None else women_size
    men, people = (None, size) if family in CIRCLES else (size, size + women)
    check_people(people, None)
    if density * size * women > _MOST_PAIRS:
        raise InputError(f"that is more than {_MOST_PAIRS:,} pairs; lower --size or --density")

    random = np.random.default_rng(seed)
    starts, choices = _acceptable(random, people, men, density, family == "two-sided-circle")
    scores = _scores(random, family, size, women)
    ranks = np.empty(len(choices), np.int32) if ties else None
    for person in range(people):
        entries = slice(starts[person], starts[person + 1])
        listed = choices[entries]
        choices[entries] = listed[np.argsort(scores(person, listed), kind="stable")]
        if ranks is not None:
            ranks[entries] = np.cumsum(random.random(len(listed)) >= ties)
    return build_instance(numbered_names(people, men), men, starts, choices, ranks)


def check_family(family: Family, density: float, ties: float) -> None:
    one_of(family, get_args(Family), "the family")
    for name, chance in (("the density", density), ("the probability of a tie", ties)):
        if not 0 <= chance <= 1:
            raise InputError(f"{name} must lie between 0 and 1, not {chance}")
    if family == "worst-case" and (density < 1 or ties):
        raise InputError(
            "the worst case has complete, strict lists; leave out --density and --ties"
        )


def _acceptable(
    random: np.random.Generator, people: int, men: int | None, density: float, two_sided: bool
) -> tuple[Ints, Ints]:
    """Mutual lists in position order, as starts and choices."""
    sides = random.permutation(people) % 2 if two_sided else None
    rows = [np.empty(0, np.int32) for _ in range(people)]
    for person in range(people if men is None else men):
        first = person + 1 if men is None else men
        count = people - first
        picked = np.arange(count)
        if density < 1:
            picked = np.sort(random.choice(count, random.binomial(count, density), replace=False))
        later = (first + picked).astype(np.int32)
        rows[person] = later if sides is None else later[sides[later] != sides[person]]
    lower = np.repeat(np.arange(people, dtype=np.int32), [len(row) for row in rows])
    higher = np.concatenate([np.empty(0, np.int32), *rows])
    owners, listed = np.concatenate([higher, lower]), np.concatenate([lower, higher])
    starts = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=people))])
    return starts, listed[np.argsort(owners, kind="stable")]


def _scores(random: np.random.Generator, family: Family, men: int, women: int) -> Scores:
    if family == "master-list":
        standing = random.random(men + women)
        return lambda _, listed: standing[listed]
    if family == "river":
        place = np.concatenate([np.sort(random.random(men)), np.sort(random.random(women))])
        return lambda person, listed: abs(place[listed] - place[person])
    if family == "worst-case":  # Everyone ranks the bottom first, except the last man.
        return lambda person, listed: listed if person == men - 1 else -listed
    return lambda _, listed: random.random(len(listed))
