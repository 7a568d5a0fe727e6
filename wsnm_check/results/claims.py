"""Results about claims, and about other programs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from wsnm_check.formats import instance_to_json
from wsnm_check.model import Instance, NamedMatching, Stability
from wsnm_check.results.base import Fields, Judged, Verdict, picture, present

ObligationKind = Literal[
    "initiation", "preservation", "consequence", "growth", "charge", "satisfiability"
]


@dataclass(frozen=True, kw_only=True)
class DerivedInstance:
    """What a counterexample becomes when someone leaves or lies, or the roles change."""

    change: str
    instance: Instance
    matching: NamedMatching | None  # The algorithm's output on it, if the claim speaks of that.
    explanation: str

    def to_dict(self) -> dict[str, Any]:
        return present(**vars(self) | {"instance": instance_to_json(self.instance)})


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """An instance on which a claim is false, or on which a program answers wrongly."""

    instance: Instance
    explanation: str
    stability: Stability = "weak"
    matching: NamedMatching | None = None  # M where the claim fails, or the program's answer.
    picks: tuple[str, ...] | None = None  # An endless run: these men, and then `cycle` for ever.
    cycle: tuple[str, ...] | None = None
    derived: tuple[DerivedInstance, ...] | None = None
    finding: Literal["wrong", "crash", "hang", "unreadable"] | None = None
    answered: str | None = None  # What the program printed.
    saved: str | None = None  # Its file in a corpus.

    def to_dict(self) -> dict[str, Any]:
        return present(**vars(self) | {"instance": instance_to_json(self.instance)})

    def _repr_svg_(self) -> str | None:
        return picture(self.instance, self.matching, self.stability)


@dataclass(frozen=True, kw_only=True)
class ClaimInfo(Fields):
    """A claim as `claims` lists it."""

    name: str
    statement: str
    source: str
    expected: Literal["proved", "no-counterexample", "refuted"]
    formula: str | None = None  # What its function comes to, if that was asked for.


@dataclass(frozen=True, kw_only=True)
class Listing(Fields):
    """What `claims` returns. Iterating over it gives its claims."""

    claims: tuple[ClaimInfo, ...]

    def __iter__(self) -> Iterator[ClaimInfo]:
        return iter(self.claims)


@dataclass(frozen=True, kw_only=True)
class Obligation(Fields):
    """One question to the solver in a proof."""

    claim: str
    kind: ObligationKind
    step: Literal["skip", "proposal"] | None = None  # Preservation is shown for each in turn.
    outcome: Literal["discharged", "failed", "unknown"]
    detail: str | None = None  # The solver's state in men and women, or why it gave no answer.


@dataclass(frozen=True, kw_only=True)
class SizeChecked(Fields):
    """A size that a search finished. The counts are None where the engine does not count."""

    size: str  # "3×4" on two lines and "6" on a circle.
    instances: int | None = None
    failing: int | None = None


@dataclass(frozen=True, kw_only=True)
class ClaimResult(Judged, Fields):
    name: str
    reason: str  # What exactly was established, or why nothing was.
    counterexample: Counterexample | None = None
    bound: int | None = None  # Every instance up to this size was covered.
    samples: int | None = None  # Only this many were tried.
    sizes: tuple[SizeChecked, ...] | None = None
    obligations: tuple[Obligation, ...] | None = field(default=None, repr=False)
    engine: str | None = None  # From `refute`, if the report's engine could not take the claim.
    proof_checked: bool | None = None
    using: tuple[str, ...] | None = None  # The claims that `prove` found that it needed.
    inferred: str | None = None  # The invariants that it found, as spec source.
    reproduced: bool | None = None  # From `replay`, with the variant that the entry is about.
    variant: str | None = None


@dataclass(frozen=True, kw_only=True)
class Report(Judged, Fields):
    """What `prove`, `refute` and `replay` return. Its verdict is the worst of its claims'."""

    claims: tuple[ClaimResult, ...]
    engine: str | None = None
    seed: int | None = None
    notes: tuple[str, ...] = ()

    def _repr_svg_(self) -> str | None:
        shown = self.claims[0].counterexample if len(self.claims) == 1 else None
        return shown._repr_svg_() if shown else None


@dataclass(frozen=True, kw_only=True)
class Audit(Judged, Fields):
    goal: str
    reason: str
    samples: int  # The distinct instances tried.
    seed: int
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()

    def _repr_svg_(self) -> str | None:
        return self.counterexample._repr_svg_() if self.counterexample else None


def worst(claims: Iterable[ClaimResult], otherwise: Verdict) -> Verdict:
    verdicts = {claim.verdict for claim in claims}
    return "refuted" if "refuted" in verdicts else "unknown" if "unknown" in verdicts else otherwise
