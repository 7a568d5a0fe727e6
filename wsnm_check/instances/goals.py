"""What can be asked of one instance."""

from dataclasses import dataclass
from typing import Literal, cast

from wsnm_check.model import Instance, Notion, NumberedMatching, Pair, Stability
from wsnm_check.model.matching import NO_CONDITIONS, Conditions
from wsnm_check.output.matching_results import MatchingClaim, Result
from wsnm_check.output.results import Verdict
from wsnm_check.runtime.errors import Deadline, one_of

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


def quality_claimed(claim: MatchingClaim) -> Quality:
    """What the matching is, or what there is none of. "stable" has no query of its own."""
    name = claim.removeprefix("no-").removeprefix("constrained-")
    return "wsnm" if name == "stable" else GOALS[goal_named(name)]


@dataclass(frozen=True)
class Query:
    """A matching of this quality is wanted, or offered, in this instance."""

    instance: Instance
    quality: Quality
    stability: Stability
    deadline: Deadline
    conditions: Conditions = NO_CONDITIONS  # Only matchings that meet them are considered.

    @property
    def notion(self) -> Notion:
        return "ssnm" if self.quality == "ssnm" else "wsnm"

    @property
    def is_for_an_ssnm_on_lines(self) -> bool:
        return self.quality == "ssnm" and not self.instance.is_circle

    @property
    def optimises(self) -> bool:
        return self.quality in ("maximum", "minimum")

    @property
    def wants_largest(self) -> bool:
        return self.quality != "minimum"

    @property
    def impossible_pairs(self) -> list[Pair]:
        """Those that the conditions demand, although they are not acceptable."""
        return [pair for pair in self.conditions.with_pairs if self.instance.rank(*pair) is None]

    def is_better(self, size: int, than: int) -> bool:
        return size > than if self.wants_largest else size < than

    def stating(
        self, verdict: Verdict, matching: NumberedMatching | None, *, is_absent: bool = False
    ) -> Result:
        """A result whose claim is that the matching answers this query, or that none does.

        Conditions change the claim's name, so a reader who knows nothing of them cannot take a
        constrained answer for a plain one.
        """
        claim: str = self.notion if is_absent else self.quality
        if self.conditions:
            claim = f"constrained-{claim}"
        named = self.instance.named
        return Result(
            verdict=verdict,
            claim=cast(MatchingClaim, f"no-{claim}" if is_absent else claim),
            instance=self.instance,
            stability=self.stability,
            with_pairs=named(self.conditions.with_pairs),
            without_pairs=named(self.conditions.without_pairs),
            matching=None if matching is None else named(matching),
        )
