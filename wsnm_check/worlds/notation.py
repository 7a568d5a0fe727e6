"""Formulas and numbers in the notation of a paper."""

import re
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any, NoReturn

from wsnm_check.logic.formula import Formula
from wsnm_check.logic.signals import NotFirstOrder

_BINDER, _IMPLIES, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(8)  # Loosest first.
_OPPOSITES = dict(zip("=≠≤≥<>", "≠=><≥≤", strict=True))
Tree = str | list["Tree"]


def atom(text: str) -> Formula:
    return Formula(f"|{text}|")


def binder(heading: str, matrix: Formula) -> Formula:
    return Formula(f"(bind |{heading}| {matrix.text})")


def in_words(formula: Formula) -> str:
    """A formula that was built from `atom` and `binder`."""
    return _written(parsed(formula))[0]


def parsed(formula: Formula) -> Tree:
    return _parsed(iter(re.findall(r"\|[^|]*\||[()]|[^\s()]+", formula.text)))[0]


def _parsed(tokens: Iterator[str]) -> list[Tree]:
    trees: list[Tree] = []
    for token in tokens:
        if token == ")":
            break
        trees.append(_parsed(tokens) if token == "(" else token)
    return trees


def _written(tree: Tree) -> tuple[str, int]:
    if isinstance(tree, str):
        return tree.strip("|"), _COMPARISON if _top_comparison(tree) else _ATOM
    operator, first, *rest = tree
    if operator == "bind":
        return f"{str(first).strip('|')}: {_written(rest[0])[0]}", _BINDER
    if operator == "not":
        if isinstance(first, str) and (sign := _top_comparison(first)):
            return (
                f"{first[1 : sign.start(1)]}{_OPPOSITES[sign[1]]}{first[sign.end(1) : -1]}",
                _COMPARISON,
            )
        return f"¬{_within(first, _ATOM)}", _ATOM
    if (
        operator == "and"
        and _is_implication(first)
        and rest == [["or", ["not", first[2]], first[1][1]]]
    ):
        return f"{_within(first[1][1], _OR)} ↔ {_within(first[2], _OR)}", _IMPLIES
    if _is_implication(tree):
        return f"{_within(first[1], _OR)} → {_within(rest[0], _OR)}", _IMPLIES
    level, joint = (_AND, " ∧ ") if operator == "and" else (_OR, " ∨ ")
    parts = (_within(part, level if part[0] == operator else _COMPARISON) for part in tree[1:])
    return joint.join(parts), level


def _is_implication(tree: Tree) -> bool:
    return tree[0] == "or" and len(tree) == 3 and tree[1][0] == "not"


def _top_comparison(text: str) -> re.Match[str] | None:
    signs = re.finditer(" ([=≠≤≥<>]) ", text)
    outside = (s for s in signs if text.count("(", 0, s.start()) == text.count(")", 0, s.start()))
    return next(outside, None)


def _within(tree: Tree, least: int) -> str:
    text, level = _written(tree)
    return text if level >= least else f"({text})"


def _operation(sign: str, level: int, is_reflected: bool = False) -> Callable[..., "Term"]:
    def operation(one: "Term", other: object) -> "Term":
        left, right = (Term.of(other), one) if is_reflected else (one, Term.of(other))
        return Term(f"{left.within(level)}{sign}{right.within(level + 1)}", level)

    return operation


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda one, other: atom(f"{one.text} {sign} {Term.of(other).text}")


class Term:
    """A number, as text."""

    def __init__(self, text: str, level: int = _ATOM) -> None:
        self.text, self._level = text, level

    @classmethod
    def of(cls, value: object) -> "Term":
        if isinstance(value, Term):
            return value
        return cls(str(value)) if isinstance(value, Real) else cls._has_no_value()

    def within(self, least: int) -> str:
        return self.text if self._level >= least else f"({self.text})"

    __add__, __radd__ = _operation(" + ", _SUM), _operation(" + ", _SUM, True)
    __sub__, __rsub__ = _operation(" − ", _SUM), _operation(" − ", _SUM, True)
    __mul__, __rmul__ = _operation("·", _PRODUCT), _operation("·", _PRODUCT, True)
    __truediv__, __floordiv__ = _operation(" / ", _PRODUCT), _operation(" // ", _PRODUCT)
    __mod__, __pow__ = _operation(" mod ", _PRODUCT), _operation("^", _ATOM)
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = map(_comparison, "<≤>≥=≠")

    def __abs__(self) -> "Term":
        return Term(f"abs({self.text})")

    @staticmethod
    def _has_no_value(*_: object) -> NoReturn:
        raise NotFirstOrder("it uses a number as a Python value")

    __bool__ = __hash__ = __index__ = __repr__ = __format__ = _has_no_value
