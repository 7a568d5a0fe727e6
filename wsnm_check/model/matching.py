"""Matchings, and what can be wrong with one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from wsnm_check.support.display import Block, Displayed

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
class Conditions:
    """Pairs that a matching must have, and pairs that it must not. Either may still block."""

    with_pairs: tuple[Pair, ...] = ()
    without_pairs: tuple[Pair, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.with_pairs or self.without_pairs)

    def are_met_by(self, matching: NumberedMatching) -> bool:
        edges = set(matching)
        return edges.issuperset(self.with_pairs) and edges.isdisjoint(self.without_pairs)


NO_CONDITIONS = Conditions()


@dataclass(frozen=True)
class Violation(Displayed):
    """One reason why a matching is not what it is claimed to be.

    Attributes:
        kind: `matched-twice`, `unacceptable`, `crossing` or `blocking` for a fault against the
            definition. `not-maximum`, `not-minimum` or `exists` if another matching refutes the
            claim. `wrong-size` or `unmet-condition` if a certificate misstates its matching.
        pairs: The pairs at fault, or that other matching, as pairs of names.
        explanation: The same in a sentence.

    >>> import wsnm_check
    >>> lists = {"men": {"m1": ["w1"]}, "women": {"w1": ["m1"]}}
    >>> fault = wsnm_check.certify(lists, []).violations[0]
    >>> fault.kind, fault.pairs
    ('blocking', (('m1', 'w1'),))
    """

    kind: Literal[
        "blocking",
        "crossing",
        "unacceptable",
        "matched-twice",
        "not-maximum",
        "not-minimum",
        "wrong-size",
        "exists",
        "unmet-condition",
    ]
    pairs: NamedMatching
    explanation: str

    def _blocks(self) -> Iterator[Block]:
        yield self.explanation


def as_matching(pairs: Iterable[tuple[int, int]]) -> NumberedMatching:
    return tuple(sorted((int(min(pair)), int(max(pair))) for pair in pairs))


def in_braces(pairs: Iterable[tuple[str, str]]) -> str:
    """The paper's notation: {(m2,w1),(m3,w2)}."""
    return "{" + ",".join(f"({one},{other})" for one, other in pairs) + "}"
