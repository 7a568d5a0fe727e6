"""Claims, and the decorators with which a spec file declares them."""

import inspect
import re
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypedDict, Unpack

from wsnm_check.logic.definitions import Lists, Problem, State, Step
from wsnm_check.logic.formula import Formula, LanguageError, Truth, as_formula
from wsnm_check.logic.pitfalls import outer_values
from wsnm_check.logic.rules import SCAN, Rules
from wsnm_check.logic.setting import Setting
from wsnm_check.logic.world import Person
from wsnm_check.model import STABILITIES, Stability
from wsnm_check.support.errors import one_of

ClaimKind = Literal["step", "state", "instance", "circle"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim:
    name: str
    kind: ClaimKind
    function: Callable[[Any], Truth]
    source: str = ""
    expected: bool = True
    using: tuple[str, ...] | None = None  # None if it carries no proof.
    outside_solver: str = ""
    setting: Setting
    declared_with: dict[str, object] = field(default_factory=dict, repr=False)

    @property
    def statement(self) -> str:
        """The first paragraph of the docstring, on one line."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    @property
    def carries_proof(self) -> bool:
        return self.using is not None and not self.outside_solver

    def under(self, variant: str) -> "Claim":
        """The same claim, about another algorithm. No algorithm runs on a circle."""
        if self.setting.is_circle:
            return self
        return replace(self, setting=replace(self.setting, variant=variant))

    def about(self, subject: Lists) -> Formula:
        # A claim for strict lists holds of a run with ties as it does of the tie-broken instance.
        return as_formula(self.function(subject if self.setting.ties else subject.untied))


class Options(TypedDict, total=False):
    """The keyword arguments of every decorator. docs/claims.md explains them."""

    source: str
    expected: bool
    using: Iterable[Claim | str]
    outside_solver: str
    ties: bool
    complete: bool
    stability: Stability
    assuming: Callable[[Lists], Truth]
    variant: str


# Set by the loader while it runs a spec file.
declared: ContextVar[list[Claim | Rules]] = ContextVar("declared")


def step_claim(name: str, **options: Unpack[Options]) -> Callable[[Callable[[Step], Truth]], Claim]:
    """Declare a claim about every proposal of every run."""
    return _declaring(name, "step", options)


def invariant(name: str, **options: Unpack[Options]) -> Callable[[Callable[[State], Truth]], Claim]:
    """Declare a claim about every state of every run. `prove` tries it by induction."""
    options.setdefault("using", ())
    return _declaring(name, "state", options)


def claim(name: str, **options: Unpack[Options]) -> Callable[[Callable[[Problem], Truth]], Claim]:
    """Declare a claim about every instance on two lines: its output, sizes, WSNMs and SSNMs."""
    return _declaring(name, "instance", options)


def circle_claim(
    name: str, *, two_sided: bool = False, **options: Unpack[Options]
) -> Callable[[Callable[[Problem], Truth]], Claim]:
    """Declare a claim about every circle. With `two_sided`, men and women sit in any order."""
    return _declaring(name, "circle", options, two_sided)


def variant(
    name: str,
    *,
    candidate: Callable[[State, Person], Truth] = SCAN.candidate,
    picks: Literal["topmost", "bottommost", "any"] = SCAN.picks,
    wants: Callable[[State, Person, Person], Truth] = SCAN.wants,
    takes: Literal["best", "any"] = SCAN.takes,
    pending_after: Callable[[State, Person, Person, Person], Truth] = SCAN.pending_after,
) -> None:
    """Declare a changed algorithm, against which any claim can be proved or refuted."""
    one_of(picks, ("topmost", "bottommost", "any"), "picks")
    one_of(takes, ("best", "any"), "takes")
    if _checked(name) == SCAN.name:
        raise LanguageError(f"{name!r} is the paper's algorithm; give the variant another name")
    _declare(Rules(name, candidate, picks, wants, takes, pending_after))


def _declaring(
    name: str, kind: ClaimKind, options: Options, two_sided: bool = False
) -> Callable[[Callable[[Any], Truth]], Claim]:
    _checked(name)
    fields: dict[str, Any] = dict(options)
    for option in fields:
        one_of(option, Options.__annotations__, "an option of a claim")
    if one_of(fields.get("stability", "weak"), STABILITIES, "stability") != "weak":
        fields.setdefault("ties", True)  # Without ties the stabilities do not differ.
    if "using" in fields:
        if isinstance(fields["using"], str | Claim):
            raise LanguageError("`using` takes a list of claims, or of their names")
        fields["using"] = tuple(
            used.name if isinstance(used, Claim) else _checked(used) for used in fields["using"]
        )

    ranges_over = {key: fields.pop(key) for key in Setting.__annotations__ if key in fields}
    setting = Setting(is_circle=kind == "circle", two_sided=two_sided, **ranges_over)

    def declare(function: Callable[[Any], Truth]) -> Claim:
        if not inspect.isfunction(function):
            raise LanguageError("a claim must be a function with one parameter")
        result = Claim(
            name=name,
            kind=kind,
            function=function,
            setting=setting,
            declared_with=outer_values(function),
            **fields,
        )
        _declare(result)
        return result

    return declare


def _checked(name: object) -> str:
    # Names become file names.
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise LanguageError(
            'expected a name of letters, digits and hyphens, as in @claim("my-claim")'
        )
    return name


def _declare(item: Claim | Rules) -> None:
    items = declared.get([])
    if any(type(other) is type(item) and other.name == item.name for other in items):
        raise LanguageError(f"the name {item.name!r} is declared twice")
    items.append(item)
