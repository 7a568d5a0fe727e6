"""A claim: a value that holds all that it means."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from wsnm_check.freezing.frozen import SourceLine
from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.formula import Formula
from wsnm_check.logic.growing import GrowingSet
from wsnm_check.logic.predicate import Predicate
from wsnm_check.logic.rules import Rules
from wsnm_check.logic.scope import NameScope
from wsnm_check.logic.setting import Setting

ClaimKind = Literal["step", "state", "instance", "circle"]


@dataclass(frozen=True, kw_only=True)
class Hints:
    """How to prove a claim. Nothing here changes what it says."""

    using: "tuple[Claim | str, ...] | None" = None  # None leaves it to the prover.
    witness: Predicate | None = None
    charged_to: tuple[GrowingSet, ...] = ()
    outside_solver: str = ""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Claim:
    name: str
    kind: ClaimKind
    body: Predicate
    statement: str = ""  # The first paragraph of the docstring, on one line.
    source: str = ""
    expected: bool = True
    setting: Setting = field(default_factory=Setting)
    variant: Rules | str | None = None  # As it was written. `under` puts its rules in the setting.
    hints: Hints = field(default_factory=Hints)
    scope: NameScope | None = None  # Of its spec file, if it has one.
    identity: object = field(default_factory=object)  # Its copies under other variants share it.

    def __repr__(self) -> str:
        return f"<claim {self.name}{': ' * bool(self.statement)}{self.statement}>"

    @property
    def place(self) -> SourceLine:
        assert self.body.place
        return self.body.place

    @property
    def carries_proof(self) -> bool:
        has_lemmas = self.hints.using is not None or self.kind == "state"
        return has_lemmas and not self.hints.outside_solver

    def under(self, rules: Rules) -> "Claim":
        """The same claim, about this algorithm. No algorithm runs on a circle."""
        if self.setting.is_circle or rules is self.setting.rules:
            return self
        return replace(self, setting=replace(self.setting, rules=rules))

    def without_hints(self) -> "Claim":
        """All that a search needs, and so all that is sent to a worker."""
        return replace(self, hints=Hints(), scope=None, variant=None)

    def about(self, subject: Lists) -> Formula:
        # A claim for strict lists holds of a run with ties as it does of the tie-broken instance.
        return self.body(subject if self.setting.ties else subject.untied)

    def predicates(self) -> Iterator[Predicate]:
        """The user's functions on which it depends."""
        hinted = [self.hints.witness, *(grown.member for grown in self.hints.charged_to)]
        for part in (self.body, self.setting.assuming, *vars(self.setting.rules).values(), *hinted):
            if isinstance(part, Predicate):
                yield part
