"""Sets that only grow, by which a proof counts the steps of a run."""

from dataclasses import dataclass
from typing import Literal

from wsnm_check.logic.predicate import Predicate

Universe = Literal[
    "men",
    "men but the first",
    "men but the last",
    "women",
    "women but the first",
    "women but the last",
]


@dataclass(frozen=True)
class GrowingSet:
    """The tuples, of one person from each universe, of which `member(state, *tuple)` holds."""

    universes: tuple[Universe, ...]
    member: Predicate
