"""What a Python expression means, in the code or in a contract, as a formula for the kernel.

There is one sort, Z, of the integers without limit. An array is a function on Z, with a length.
An operator is a function too, of which nothing is known but the facts in `code_claim.py`.
"""

import ast
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple


class Unmodelled(Exception):
    """The code or a contract has something to which no meaning is given here."""


class Number(str):
    """A term of SMT-LIB."""


class Boolean(str):
    """A formula of SMT-LIB."""


class Array(NamedTuple):
    name: str  # As the function's parameters reach it, such as "state.partner".


Symbolic = Any  # A Number, a Boolean, an Array, None, or a dict of values for a named tuple.
TRUE, FALSE = Boolean("true"), Boolean("false")
_OPERATORS = {"Add", "Sub", "Mult", "LShift", "RShift", "BitAnd", "BitOr", "BitXor", "Mod"}
_COMPARISONS = {
    "Lt": "(less {0} {1})",
    "Gt": "(less {1} {0})",
    "LtE": "(not (less {1} {0}))",
    "GtE": "(not (less {0} {1}))",
    "Eq": "(= {0} {1})",
    "NotEq": "(not (= {0} {1}))",
}


class Memory(NamedTuple):
    variables: dict[str, Symbolic]  # Those that surely have a value.
    contents: dict[str, str]  # By array: the function that gives its items now.

    def copied(self) -> "Memory":
        return Memory(dict(self.variables), dict(self.contents))


class Vocabulary:
    """The symbols of one function's obligations."""

    def __init__(self) -> None:
        self.declarations = {
            "less": "(declare-fun less (Z Z) Bool)",
            "succ": "(declare-fun succ (Z) Z)",
        }
        self.numerals: set[int] = set()
        self.versions = Counter[str]()

    def applied(self, symbol: str, *terms: str) -> Number:
        self.declarations[symbol] = f"(declare-fun {symbol} ({' '.join('Z' for _ in terms)}) Z)"
        return Number(f"({symbol} {' '.join(terms)})" if terms else symbol)

    def numeral(self, value: int) -> Number:
        self.numerals.add(value)
        return self.applied(f"n{value}")

    def order_of_the_numerals(self) -> Iterator[str]:
        for low, high in pairwise(sorted(self.numerals)):
            yield f"(= n{high} (succ n{low}))" if low + 1 == high else f"(less n{low} n{high})"

    def fresh(self, name: str, sorts: str = "() Z") -> str:
        self.versions[name] += 1
        symbol = f"{name}.{self.versions[name]}"
        self.declarations[symbol] = f"(declare-fun {symbol} {sorts})"
        return symbol


class Expressions:
    """What the code and the contracts have in common. Operands are taken in Python's order."""

    def __init__(self, vocabulary: Vocabulary, state: Memory) -> None:
        self.vocabulary, self.state = vocabulary, state

    def name(self, name: str) -> Symbolic:
        raise NotImplementedError

    def call(self, name: str, arguments: list[ast.expr]) -> Symbolic:
        raise NotImplementedError

    def demand(self, formula: str, assertion: str, node: ast.expr) -> None:
        """Python would raise here, or count from the end, unless `formula` holds."""

    def either(
        self, test: Boolean, then: Callable[[], Symbolic], orelse: Callable[[], Symbolic]
    ) -> Symbolic:
        return chosen(test, of_kind(Boolean, then()), of_kind(Boolean, orelse()))

    def value(self, node: ast.expr) -> Symbolic:
        vocabulary = self.vocabulary
        match node:
            case ast.Constant(bool(constant)):
                return TRUE if constant else FALSE
            case ast.Constant(int(constant)):
                return vocabulary.numeral(constant)
            case ast.UnaryOp(ast.USub(), ast.Constant(int(constant))):
                return vocabulary.numeral(-constant)
            case ast.UnaryOp(ast.USub(), operand):
                return vocabulary.applied("USub", self.number(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return Boolean(f"(not {self.truth(operand)})")
            case ast.Name(name):
                return self.name(name)
            case ast.Attribute(owner, field) if field in (fields := self._fields(owner)):
                return fields[field]
            case ast.Subscript():
                array, index = self.place(node)
                return Number(f"({self.state.contents[array.name]} {index})")
            case ast.BinOp(left, operator, right) if type(operator).__name__ in _OPERATORS:
                return self._operation(node, self.number(left), self.number(right))
            case ast.Compare(left, operators, others):
                return self._comparison(self.value(left), operators, others)
            case ast.BoolOp(operator, parts):  # Its value is one of its parts.
                return self._connected(operator, parts, lambda p: of_kind(Boolean, self.value(p)))
            case ast.IfExp(test, then, orelse):
                condition = self.truth(test)
                return self.either(condition, lambda: self.value(then), lambda: self.value(orelse))
            case ast.Call(ast.Name(name), arguments, []):
                return self.call(name, arguments)
        raise Unmodelled(f"`{ast.unparse(node)}` is not modelled")

    def number(self, node: ast.expr) -> Number:
        return Number(of_kind(Number, self.value(node)))

    def truth(self, node: ast.expr) -> Boolean:
        """The expression as a condition."""
        if isinstance(node, ast.BoolOp):
            return self._connected(node.op, node.values, self.truth)
        if isinstance(value := self.value(node), Boolean):
            return value
        return Boolean(f"(not (= {of_kind(Number, value)} {self.vocabulary.numeral(0)}))")

    def length(self, array: Symbolic) -> Number:
        return self.vocabulary.applied(f"len/{of_kind(Array, array).name}")

    def place(self, node: ast.Subscript) -> tuple[Array, Number]:
        array, index = of_kind(Array, self.value(node.value)), self.number(node.slice)
        zero, length = self.vocabulary.numeral(0), self.length(array)
        self.demand(f"(and (not (less {index} {zero})) (less {index} {length}))", "in bounds", node)
        return array, index

    def _fields(self, node: ast.expr) -> Symbolic:
        return of_kind(dict, self.value(node))

    def _operation(self, node: ast.BinOp, left: Number, right: Number) -> Number:
        zero, one = self.vocabulary.numeral(0), self.vocabulary.numeral(1)
        if isinstance(node.op, ast.LShift | ast.RShift):
            self.demand(f"(not (less {right} {zero}))", "no negative shift", node)
        if isinstance(node.op, ast.Mod):
            self.demand(f"(less {zero} {right})", "a positive modulus", node)
        if isinstance(node.op, ast.Add) and one in (left, right):
            return self.vocabulary.applied("succ", left if right == one else right)
        if isinstance(node.op, ast.Sub) and right == one:
            return self.vocabulary.applied("pred", left)
        return self.vocabulary.applied(type(node.op).__name__, left, right)

    def _comparison(
        self, left: Symbolic, operators: list[ast.cmpop], rest: list[ast.expr]
    ) -> Symbolic:
        sign, right = type(operators[0]).__name__, self.value(rest[0])
        if sign not in _COMPARISONS:
            raise Unmodelled(f"the comparison {sign} is not modelled")
        kind = Boolean if isinstance(left, Boolean) and sign in ("Eq", "NotEq") else Number
        holds = Boolean(_COMPARISONS[sign].format(of_kind(kind, left), of_kind(kind, right)))
        if len(rest) == 1:
            return holds
        return self.either(
            holds, lambda: self._comparison(right, operators[1:], rest[1:]), lambda: FALSE
        )

    def _connected(
        self, operator: ast.boolop, parts: list[ast.expr], meaning: Callable[[ast.expr], Boolean]
    ) -> Boolean:
        def rest() -> Boolean:
            return self._connected(operator, parts[1:], meaning)

        first = meaning(parts[0])
        if len(parts) == 1:
            return first
        if isinstance(operator, ast.And):
            return Boolean(self.either(first, rest, lambda: FALSE))
        return Boolean(self.either(first, lambda: TRUE, rest))


def of_kind(kind: type, value: Symbolic) -> Symbolic:
    if not isinstance(value, kind):
        raise Unmodelled(f"a {type(value).__name__} in place of a {kind.__name__} is not modelled")
    return value


def chosen(test: str, then: str, orelse: str) -> Boolean:
    """The formula `then` if `test` holds, and `orelse` if it does not."""
    if orelse == FALSE:
        return Boolean(f"(and {test} {then})")
    if then == TRUE:
        return Boolean(f"(or {test} {orelse})")
    return Boolean(f"(and (=> {test} {then}) (or {test} {orelse}))")


@cache
def expression(text: str) -> ast.expr:
    return ast.parse(f"({text})", mode="eval").body


# By name: the parameters, and the text. With no text, it is a function of which nothing is known.
Definitions = Mapping[str, tuple[Sequence[str], str]]


class Contract(Expressions):
    """A contract has no effects. It may use `all`, `any`, `implies`, `old` and the definitions."""

    def __init__(
        self, vocabulary: Vocabulary, definitions: Definitions, state: Memory, old: Memory
    ) -> None:
        super().__init__(vocabulary, state)
        self._definitions, self._old = definitions, old
        self._bound: dict[str, Symbolic] = {}
        self._depth = 0  # It is part of each bound variable's name, so that none is captured.

    def name(self, name: str) -> Symbolic:
        for known in (self._bound, self.state.variables):
            if name in known:
                return known[name]
        raise Unmodelled(f"a contract speaks of `{name}`, which has no value there")

    def call(self, name: str, arguments: list[ast.expr]) -> Symbolic:
        inner = copy(self)
        match name, arguments:
            case "len", [array]:
                return self.length(self.value(array))
            case "implies", [premise, conclusion]:
                return Boolean(f"(=> {self.truth(premise)} {self.truth(conclusion)})")
            case "old", [earlier]:  # A variable that had no value then keeps its present one.
                inner.state = Memory(self.state.variables | self._old.variables, self._old.contents)
                return inner.value(earlier)
            case "all" | "any", [ast.GeneratorExp(body, loops)]:
                return inner._quantified(name, body, loops)
        if name not in self._definitions or len(arguments) != len(self._definitions[name][0]):
            raise Unmodelled(f"a contract calls `{name}`, which has no such definition")
        parameters, text = self._definitions[name]
        if not text:
            return self.vocabulary.applied(f"ghost/{name}", *map(self.number, arguments))
        inner._bound = dict(zip(parameters, map(self.value, arguments), strict=True))
        return inner.value(expression(text))

    def _quantified(self, how: str, body: ast.expr, loops: list[ast.comprehension]) -> Boolean:
        binders, conditions = [], ["true"]
        for loop in loops:
            self._depth += 1
            variable = Number(f"?{self._depth}")
            match loop.iter:
                case ast.Call(ast.Name("range"), [low, high], []):
                    conditions.append(f"(not (less {variable} {self.number(low)}))")
                    conditions.append(f"(less {variable} {self.number(high)})")
                case ast.Name("integers"):
                    pass
                case other:
                    raise Unmodelled(f"a contract cannot range over `{ast.unparse(other)}`")
            self._bound = self._bound | {of_kind(ast.Name, loop.target).id: variable}
            binders.append(f"({variable} Z)")
            conditions += map(self.truth, loop.ifs)
        quantifier, connective = ("forall", "=>") if how == "all" else ("exists", "and")
        matrix = f"({connective} {' '.join(conditions[1:] or conditions)} {self.truth(body)})"
        return Boolean(f"({quantifier} ({' '.join(binders)}) {matrix})")
