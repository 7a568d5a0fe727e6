"""A claim, and what the names of claims and variants mean in one spec file."""

from collections.abc import Collection, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Literal

from wsnm_check.freezing.frozen import SourceLine
from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.formula import Formula
from wsnm_check.logic.predicate import Predicate
from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.logic.setting import Setting
from wsnm_check.support.errors import InputError, did_you_mean
from wsnm_check.trusted.statements import Universe

ClaimKind = Literal["step", "state", "instance", "circle"]


@dataclass(frozen=True)
class GrowingSet:
    """The tuples, of one person from each universe, of which `member(state, *tuple)` holds."""

    universes: tuple[Universe, ...]
    member: Predicate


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
    scope: "NameScope | None" = None  # Of its spec file, if it has one.
    identity: object = field(default_factory=object)  # Its copies under other variants share it.

    def __repr__(self) -> str:
        return (
            f"<claim {self.name}: {self.statement}>" if self.statement else f"<claim {self.name}>"
        )

    @property
    def place(self) -> SourceLine:
        assert self.body.place
        return self.body.place

    @property
    def carries_proof(self) -> bool:
        has_lemmas = self.hints.using is not None or self.kind == "state"
        return has_lemmas and not self.hints.outside_solver

    @property
    def can_travel(self) -> bool:
        """Whether another process can be given what it means: its functions, or their trees."""
        if self.setting.rules != SCAN and not self.body.reach.is_plain:
            return False  # Of an endless run, a function may say something else than its tree.
        return all(
            one.reach.is_plain or one.trace_if_any for one in self.without_hints().predicates()
        )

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


@dataclass(eq=False)
class NameScope:
    """A name is looked up from where it was written, so a user's never replaces a built-in one."""

    outer: "NameScope | None" = None
    claims: dict[str, Claim] = field(default_factory=dict)
    variants: dict[str, Rules] = field(default_factory=dict)
    # While the file runs: the global variables that it assigns, and the functions declared so far.
    names: Collection[str] = ()
    predicates: list[Predicate] = field(default_factory=list)

    def visible_claims(self) -> dict[str, Claim]:
        return (self.outer.visible_claims() if self.outer else {}) | self.claims

    def visible_variants(self) -> dict[str, Rules]:
        return (self.outer.visible_variants() if self.outer else {SCAN.name: SCAN}) | self.variants

    def claim(self, name: str) -> Claim:
        if name not in (claims := self.visible_claims()):
            raise InputError(f"there is no claim {name!r}{did_you_mean(name, claims)}")
        return claims[name]

    def rules(self, variant: Rules | str) -> Rules:
        if isinstance(variant, Rules):
            return variant
        if variant not in (variants := self.visible_variants()):
            raise InputError(
                f"there is no variant {variant!r}; there are {', '.join(variants)}. Outside a spec "
                "file, give the object that `variant(...)` returns"
            )
        return variants[variant]


declaring: ContextVar[NameScope] = ContextVar("declaring")  # Set while a spec file runs.
