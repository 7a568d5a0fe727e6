"""The instances and runs that a claim ranges over."""

from dataclasses import dataclass

from wsnm_check.logic.definitions import Lists
from wsnm_check.logic.formula import Formula, as_formula
from wsnm_check.logic.predicate import Predicate
from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.model import Stability


@dataclass(frozen=True, kw_only=True)
class Setting:
    """The defaults are the paper's: two lines, strict lists, and the scan."""

    is_circle: bool = False
    two_sided: bool = False
    ties: bool = False
    complete: bool = False
    stability: Stability = "weak"
    assuming: Predicate | None = None
    rules: Rules = SCAN

    @property
    def variant(self) -> str:
        return self.rules.name

    @property
    def scope(self) -> str:
        """How its setting differs from the paper's, as a sentence to append; or nothing."""
        differences = {
            f"the variant {self.variant}": self.variant != SCAN.name,
            f"ties under {self.stability} stability": self.ties,
            "complete lists only": self.complete,
            "two sides": self.two_sided,
            "only instances that meet its assumption": self.assuming is not None,
        }
        named = ", ".join(text for text, applies in differences.items() if applies)
        return named and f" Setting: {named}."

    def admits(self, lists: Lists) -> Formula:
        return as_formula(True if self.assuming is None else self.assuming(lists))
