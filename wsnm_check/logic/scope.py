"""What the names of claims and variants mean, in one spec file."""

from collections.abc import Collection
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.support.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from wsnm_check.logic.claim import Claim
    from wsnm_check.logic.predicate import Predicate


@dataclass(eq=False)
class NameScope:
    """A name is looked up from where it was written, so a user's never replaces a built-in one."""

    outer: "NameScope | None" = None
    claims: "dict[str, Claim]" = field(default_factory=dict)
    variants: dict[str, Rules] = field(default_factory=dict)
    # While the file runs: the global variables that it assigns, and the functions declared so far.
    names: Collection[str] = ()
    predicates: "list[Predicate]" = field(default_factory=list)

    def visible_claims(self) -> "dict[str, Claim]":
        return (self.outer.visible_claims() if self.outer else {}) | self.claims

    def visible_variants(self) -> dict[str, Rules]:
        return (self.outer.visible_variants() if self.outer else {SCAN.name: SCAN}) | self.variants

    def claim(self, name: str) -> "Claim":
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
