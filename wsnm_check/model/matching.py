"""Matchings, and what can be wrong with one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

# With ties, a pair blocks if both gain (weak), if one gains and the other does not lose (strong),
# or if neither loses (super). Being single is worst. Without ties the three are the same.
Stability = Literal["weak", "strong", "super"]
STABILITIES: tuple[Stability, ...] = ("weak", "strong", "super")

Notion = Literal["wsnm", "ssnm"]  # Whether a pair that crosses an edge may block: no, or yes.
Criterion = Literal["wsnm", "ssnm", "stable"]  # "stable" is ordinary stability: edges may cross.

Pair = tuple[int, int]  # Two people by number, the lower first: on two lines, the man.
NumberedMatching = tuple[Pair, ...]  # Sorted. Only a claim: it may cross, or hold someone twice.
NamedMatching = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Violation:
    """One reason why a matching is not what it is claimed to be."""

    kind: Literal[
        "blocking",
        "crossing",
        "unacceptable",
        "matched-twice",
        "not-maximum",
        "not-minimum",
        "wrong-size",
        "exists",
    ]
    pairs: NamedMatching
    explanation: str


def as_matching(pairs: Iterable[tuple[int, int]]) -> NumberedMatching:
    return tuple(sorted((int(min(pair)), int(max(pair))) for pair in pairs))


def in_braces(pairs: Iterable[tuple[str, str]]) -> str:
    """The paper's notation: {(m2,w1),(m3,w2)}."""
    return "{" + ",".join(f"({one},{other})" for one, other in pairs) + "}"
