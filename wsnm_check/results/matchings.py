"""Results about one instance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from wsnm_check.model import Instance, NamedMatching, Stability, Violation
from wsnm_check.results.base import Fields, Judged, picture, present

MatchingClaim = Literal["wsnm", "ssnm", "stable", "maximum", "minimum", "no-wsnm", "no-ssnm"]


@dataclass(frozen=True, kw_only=True)
class TraceRow(Fields):
    """One row of the paper's step table."""

    man: str
    case: str
    jump: Literal["down", "up", "again"]
    added: NamedMatching
    removed: NamedMatching
    matching: NamedMatching  # M at the end of the step.
    pending: tuple[str, ...]  # S at the end of the step.


@dataclass(frozen=True, kw_only=True)
class Result(Judged):
    """What `solve`, `certify`, `search` and `recheck` return. docs/reference.md has the fields."""

    claim: MatchingClaim
    instance: Instance = field(repr=False)
    stability: Stability
    matching: NamedMatching | None = None
    checked_by: tuple[str, ...] = ()
    optimal_by: tuple[str, ...] = ()  # The engines that showed that no WSNM is better.
    violations: tuple[Violation, ...] = ()
    reason: str | None = None  # For `none` and `unknown`.
    core: NamedMatching | None = None
    bounds: tuple[int, int] | None = None  # On the optimum, when a search ran out of time.
    steps: int | None = None
    trace: tuple[TraceRow, ...] | None = field(default=None, repr=False)
    maximum: int | None = None  # The size of a largest WSNM, where `solve` found that cheaply.
    notes: tuple[str, ...] = ()

    @property
    def size(self) -> int | None:
        return None if self.matching is None else len(self.matching)

    def to_dict(self) -> dict[str, Any]:
        return present(
            verdict=self.verdict,
            claim=self.claim,
            stability=self.stability,
            matching=self.matching,
            size=self.size,
            checked_by=self.checked_by,
            optimal_by=self.optimal_by or None,
            violations=[present(**vars(violation)) for violation in self.violations],
            reason=self.reason,
            core=self.core,
            bounds=self.bounds and {"lower": self.bounds[0], "upper": self.bounds[1]},
            steps=self.steps,
            trace=self.trace,
            maximum=self.maximum,
            notes=self.notes or None,
        )

    def _repr_svg_(self) -> str | None:
        # A picture of a matching would pass over a verdict of `none` or `unknown` in silence.
        if self.verdict in ("none", "unknown") or self.matching is None:
            return None
        return picture(self.instance, self.matching, self.stability)


@dataclass(frozen=True, kw_only=True)
class Count(Judged):
    """How many WSNMs there are. `count` is None if time ran out."""

    stability: Stability
    count: int | None = None
    by_size: Mapping[int, int] | None = None
    checked_by: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        by_size = self.by_size
        return present(
            verdict=self.verdict,
            stability=self.stability,
            count=None if self.count is None else in_decimal(self.count),
            by_size=None if by_size is None else {str(k): in_decimal(by_size[k]) for k in by_size},
            checked_by=self.checked_by,
            reason=self.reason,
            notes=self.notes or None,
        )


def in_decimal(number: int) -> str:
    return str(Decimal(number))  # `str` refuses an integer of more than 4,300 digits.
