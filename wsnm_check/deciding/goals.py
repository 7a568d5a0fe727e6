"""What can be asked of one instance."""

from dataclasses import dataclass
from typing import Literal

from wsnm_check.model import Instance, Notion, Stability
from wsnm_check.support.deadline import Deadline
from wsnm_check.support.errors import one_of

# What a given matching is said to be, and the goal of a search for such a matching.
Quality = Literal["wsnm", "ssnm", "maximum", "minimum"]
Goal = Literal["max", "min", "any", "ssnm"]
GOALS: dict[Goal, Quality] = {"max": "maximum", "min": "minimum", "any": "wsnm", "ssnm": "ssnm"}
SearchEngine = Literal["auto", "z3", "direct"]
SEARCH_ENGINES: tuple[SearchEngine, ...] = ("auto", "z3", "direct")

# A goal may be spelt as its claim, and a claim as its goal.
SPELLINGS: dict[Quality, Goal] = {quality: goal for goal, quality in GOALS.items()}


def goal_named(name: object) -> Goal:
    goals: dict[str, Goal] = {goal: goal for goal in GOALS}
    goals.update(SPELLINGS.items())
    return goals[one_of(name, goals, "the goal")]


def claim_named(name: object) -> Quality | Literal["stable"]:
    spelling = one_of(name, dict.fromkeys([*SPELLINGS, "stable", *GOALS]), "the claim")
    return "stable" if spelling == "stable" else GOALS[goal_named(spelling)]


@dataclass(frozen=True)
class Query:
    """A matching of this quality is wanted, or offered, in this instance."""

    instance: Instance
    quality: Quality
    stability: Stability
    deadline: Deadline

    @property
    def notion(self) -> Notion:
        return "ssnm" if self.quality == "ssnm" else "wsnm"

    @property
    def optimises(self) -> bool:
        return self.quality in ("maximum", "minimum")

    @property
    def wants_largest(self) -> bool:
        return self.quality != "minimum"
