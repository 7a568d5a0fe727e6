"""The counting rule, and the only arithmetic in a proof.

Take some sets that never lose a member during a run, and suppose that every step adds a member to
one of them. Then the run stops, after at most as many steps as the sets have room for.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import get_args

from wsnm_check.trusted.statements import Growth, Tree, Universe, Unprovable

MOST_DEGREE, _MOST_DIGITS = 8, 1000
Monomial = tuple[str, ...]  # Its variables, sorted, each as often as its power.


@dataclass(frozen=True)
class Polynomial:
    """With whole coefficients, none of which is 0. The variables are n1, n2 and scans."""

    terms: tuple[tuple[Monomial, int], ...]

    @classmethod
    def of(cls, value: "str | int") -> "Polynomial":
        """A variable or a constant."""
        return _sum_of([((value,), 1) if isinstance(value, str) else ((), value)])

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return _sum_of(self.terms + other.terms)

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + other * Polynomial.of(-1)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        pairs = product(self.terms, other.terms)
        return _sum_of((tuple(sorted(ours + theirs)), a * b) for (ours, a), (theirs, b) in pairs)

    def substituting(self, values: Mapping[str, "Polynomial"]) -> "Polynomial":
        result = Polynomial.of(0)
        for monomial, coefficient in self.terms:
            term = Polynomial.of(coefficient)
            for variable in monomial:
                term *= values.get(variable, Polynomial.of(variable))
            result += term
        return result

    def if_small(self) -> "Polynomial":
        """Itself, unless it is so large that working with it could take for ever."""
        if any(len(m) > MOST_DEGREE or abs(c) > 10**_MOST_DIGITS for m, c in self.terms):
            raise Unprovable(f"it has a polynomial of degree above {MOST_DEGREE}, or a huge number")
        return self

    def __str__(self) -> str:
        text = ""
        for monomial, coefficient in sorted(self.terms, key=lambda t: (t[1] < 0, -len(t[0]))):
            number = [] if monomial and abs(coefficient) == 1 else [str(abs(coefficient))]
            text += f" {'+' if coefficient > 0 else '−'} {'·'.join([*number, *monomial])}"
        return text.removeprefix(" + ").strip() or "0"


def _sum_of(terms: Iterable[tuple[Monomial, int]]) -> Polynomial:
    sums: Counter[Monomial] = Counter()
    for monomial, coefficient in terms:
        sums[monomial] += coefficient
    return Polynomial(tuple(sorted(term for term in sums.items() if term[1] != 0)))


ONE = Polynomial.of(1)


def only_grows(growth: Growth) -> Tree:
    """No member of `before` is missing from `after`. The word `member` stands for the set."""
    before, after = _memberships(growth)
    return _over_the_universes("forall", growth, ("implies", before, after))


def gains_a_member(growth: Growth) -> Tree:
    """`after` has a member, within the universes, that `before` lacks."""
    before, after = _memberships(growth)
    return _over_the_universes("exists", growth, ("and", ("not", before), after))


def _memberships(growth: Growth) -> tuple[Tree, Tree]:
    people = [f"x{k}" for k in range(len(growth.universes))]
    return ("member", "before", *people), ("member", "after", *people)


def _over_the_universes(quantifier: str, growth: Growth, body: Tree) -> Tree:
    for k, universe in reversed(list(enumerate(growth.universes))):
        if universe not in get_args(Universe):
            raise Unprovable(f"it counts over the unknown universe {universe!r}")
        person, line = f"x{k}", (universe.split()[0], "instance")
        is_in: Tree = "true"
        if universe.endswith("but the first"):
            is_in = ("exists", ("other",), line, ("above", "other", person))
        elif universe.endswith("but the last"):
            is_in = ("exists", ("other",), line, ("above", person, "other"))
        joined = ("implies" if quantifier == "forall" else "and", is_in, body)
        body = (quantifier, (person,), line, joined)
    return body


def room(sets: Sequence[Growth]) -> Polynomial:
    """The most members that they can have between them."""
    result = Polynomial.of(0)
    for growth in sets:
        members = ONE
        for universe in growth.universes:
            line = Polynomial.of("n1" if universe.startswith("men") else "n2")
            members *= line - ONE if " but " in universe else line
        result += members
    return result


def is_nonnegative(polynomial: Polynomial, bounds: Iterable[Polynomial]) -> bool:
    """Whether that is plain for n1 ≥ 1, n2 ≥ 1, and scans from 0 up to each of `bounds`.

    It is plain if the polynomial has no negative coefficient, once it is written in quantities
    that are never negative: n1 − 1, n2 − 1, and either the scans or what a bound exceeds them by.
    """
    from_one = {line: Polynomial.of(line) + ONE for line in ("n1", "n2")}
    slack = Polynomial.of("slack")
    for scans in (slack, *(bound - slack for bound in bounds)):
        rewritten = polynomial.substituting({"scans": scans}).substituting(from_one)
        if all(coefficient > 0 for _, coefficient in rewritten.terms):
            return True
    return False
