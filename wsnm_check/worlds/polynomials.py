"""Numbers in a proof for every size: polynomials in n1, n2 and the number of scans."""

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import product
from typing import NoReturn

from wsnm_check.logic.formula import Formula
from wsnm_check.logic.signals import NotFirstOrder

_MOST_DEGREE = 8
Monomial = tuple[str, ...]  # Its variables, sorted, each as often as its power.


class Polynomial:
    """With whole coefficients."""

    def __init__(self, terms: Mapping[Monomial, int]) -> None:
        self.terms = {monomial: terms[monomial] for monomial in sorted(terms) if terms[monomial]}

    @classmethod
    def of(cls, value: "str | int") -> "Polynomial":
        """A variable or a constant."""
        return cls({(value,): 1} if isinstance(value, str) else {(): value})

    def __add__(self, other: "Polynomial") -> "Polynomial":
        terms = Counter(self.terms)
        terms.update(other.terms)
        return Polynomial(terms)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        terms: Counter[Monomial] = Counter()
        for (ours, a), (theirs, b) in product(self.terms.items(), other.terms.items()):
            terms[tuple(sorted(ours + theirs))] += a * b
        return Polynomial(terms)

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + other * Polynomial.of(-1)

    def substituting(self, values: Mapping[str, "Polynomial"]) -> "Polynomial":
        result = Polynomial({})
        for monomial, coefficient in self.terms.items():
            term = Polynomial.of(coefficient)
            for variable in monomial:
                term *= values.get(variable, Polynomial.of(variable))
            result += term
        return result

    def __str__(self) -> str:
        text = "".join(
            f" {'+' if c > 0 else '−'} {'·'.join([str(abs(c))] * (abs(c) != 1 or not m) + list(m))}"
            for m, c in sorted(self.terms.items(), key=lambda term: (term[1] < 0, -len(term[0])))
        )
        return text.removeprefix(" + ").strip() or "0"


class Size:
    """What a claim holds in place of a plain number. Comparing two gives `nonnegative`'s formula.

    It allows only what means the same of an integer; anything else is beyond the proof.
    """

    def __init__(self, value: Polynomial, nonnegative: Callable[[Polynomial], Formula]) -> None:
        if any(len(monomial) > _MOST_DEGREE for monomial in value.terms):
            raise NotFirstOrder(f"it has a polynomial of degree above {_MOST_DEGREE}")
        self._value, self._nonnegative = value, nonnegative

    def _lift(self, other: object) -> Polynomial:
        if isinstance(other, Size):
            return other._value
        return Polynomial.of(other) if type(other) is int else self._is_beyond()

    def __add__(self, other: object) -> "Size":
        return Size(self._value + self._lift(other), self._nonnegative)

    def __mul__(self, other: object) -> "Size":
        return Size(self._value * self._lift(other), self._nonnegative)

    def __neg__(self) -> "Size":
        return self * -1

    def __sub__(self, other: object) -> "Size":
        return Size(self._value - self._lift(other), self._nonnegative)

    def __rsub__(self, other: object) -> "Size":
        return -self + other

    def __pow__(self, power: object) -> "Size":
        if type(power) is not int or not 1 <= power <= _MOST_DEGREE:
            self._is_beyond()
        return self if power == 1 else self * self ** (power - 1)

    def __ge__(self, other: object) -> Formula:
        return self._nonnegative((self - other)._value)

    def __gt__(self, other: object) -> Formula:
        return self - 1 >= other

    def __le__(self, other: object) -> Formula:
        return ~(self > other)

    def __lt__(self, other: object) -> Formula:
        return ~(self >= other)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: object) -> Formula:  # type: ignore[override]
        return ~(self == other)

    def _is_beyond(self, *_: object) -> NoReturn:
        raise NotFirstOrder("it does more with a size than to add, multiply and compare it")

    __radd__, __rmul__ = __add__, __mul__
    __bool__ = __hash__ = __index__ = __repr__ = __format__ = _is_beyond
