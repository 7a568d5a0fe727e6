"""Reads the part of SMT-LIB in which obligations are written, and refuses all the rest.

An expression is a variable, or a tuple of a head and its arguments. A variable is the string
"Sort#number", and each quantifier has its own, so none shadows another. A formula's head is a
declared predicate, "=" between terms, "not", "and", "or", "iff", or "forall", whose arguments are
its variables and then its body. "true" is the empty "and", and "false" the empty "or".
"""

import re
from itertools import count
from typing import Any, NamedTuple

from wsnm_check.support.errors import InputError

Expression = Any  # str | tuple[str, *Expression], which the type checker cannot follow.

BOOL = "Bool"
# No symbol holds "#" or ":", so names that are made with those can never be the script's.
_SYMBOL = re.compile(r"[A-Za-z~!$%^&*_+=<>?/-][A-Za-z0-9~!@$%^&*_+=<>.?/-]*")
_RESERVED = re.compile(
    "true|false|not|and|or|xor|iff|=>|=|distinct|ite|forall|exists|let|match|as|par|!|_"
)


class SymbolSorts(NamedTuple):
    arguments: tuple[str, ...]
    result: str


def sort_of_variable(variable: str) -> str:
    return variable.partition("#")[0]


def negated(formula: Expression) -> Expression:
    return formula[1] if formula[0] == "not" else ("not", formula)


class Script:
    """The sorts, symbols and well-sorted assertions of a text. Raises `InputError` on any other."""

    def __init__(self, text: str) -> None:
        self.sorts: list[str] = []
        self.symbols: dict[str, SymbolSorts] = {}
        self.assertions: list[Expression] = []
        self._numbers = count()
        commands = bracketed(text)
        if commands[-1:] == [["check-sat"]]:
            commands.pop()
        for command in commands:
            match command:
                case ["set-logic", "UF"]:
                    pass
                case ["declare-sort", name, "0"] if _is_name(name) and name != BOOL:
                    if name in self.sorts:
                        raise _refusal("a second declaration of", name)
                    self.sorts.append(name)
                case ["declare-const", name, result]:
                    self._declare(name, [], result)
                case ["declare-fun", name, [*arguments], result]:
                    self._declare(name, arguments, result)
                case ["assert", formula]:
                    self.assertions.append(self._formula(formula, {}))
                case _:
                    raise _refusal("the command", command)

    def _declare(self, name: Any, arguments: list[Any], result: Any) -> None:
        if not _is_name(name) or name in self.symbols:
            raise _refusal("a declaration of the reserved or used name", name)
        if result not in [*self.sorts, BOOL] or any(sort not in self.sorts for sort in arguments):
            raise _refusal("the sorts of", name)
        self.symbols[name] = SymbolSorts(tuple(arguments), result)

    def _formula(self, source: Any, scope: dict[str, str]) -> Expression:
        formula, sort = self._expression(source, scope)
        if sort != BOOL:
            raise _refusal("a term in place of a formula:", source)
        return formula

    def _expression(self, source: Any, scope: dict[str, str]) -> tuple[Expression, str]:
        """The expression and its sort. `scope` gives the variable that each bound name means."""
        match source:
            case str() if source in scope:
                return scope[source], sort_of_variable(scope[source])
            case "true" | "false":
                return ("and" if source == "true" else "or",), BOOL
            case str():
                return self._application(source, [], scope)
            case ["not", part]:
                return negated(self._formula(part, scope)), BOOL
            case ["and" | "or" as head, *parts]:
                return (head, *[self._formula(part, scope) for part in parts]), BOOL
            case ["=>", *premises, conclusion] if premises:
                denied = [negated(self._formula(premise, scope)) for premise in premises]
                return ("or", *denied, self._formula(conclusion, scope)), BOOL
            case ["=", left, right]:
                (one, sort), (other, same) = [self._expression(x, scope) for x in (left, right)]
                if sort != same:
                    raise _refusal("the sorts in", source)
                return ("iff" if sort == BOOL else "=", one, other), BOOL
            case ["forall", [*binders], body] if binders:
                return self._forall(binders, body, scope), BOOL
            case ["exists", [*binders], body] if binders:
                return negated(self._forall(binders, ["not", body], scope)), BOOL
            case [str(head), *arguments] if arguments and head not in scope:
                return self._application(head, arguments, scope)
        raise _refusal("the expression", source)

    def _application(
        self, head: str, arguments: list[Any], scope: dict[str, str]
    ) -> tuple[Expression, str]:
        if head not in self.symbols:
            raise _refusal("the undeclared symbol", head)
        read = [self._expression(argument, scope) for argument in arguments]
        if tuple([sort for _, sort in read]) != self.symbols[head].arguments:
            raise _refusal("the sorts in", [head, *arguments])
        return (head, *[term for term, _ in read]), self.symbols[head].result

    def _forall(self, binders: list[Any], source: Any, scope: dict[str, str]) -> Expression:
        bound: dict[str, str] = {}
        for binder in binders:
            match binder:
                case [name, sort] if _is_name(name) and name not in bound and sort in self.sorts:
                    bound[name] = f"{sort}#{next(self._numbers)}"
                case _:
                    raise _refusal("the bound variable", binder)
        body = self._formula(source, scope | bound)
        return ("forall", *bound.values(), *(body[1:] if body[0] == "forall" else [body]))


def bracketed(text: str) -> list[Any]:
    """The text as nested lists of words."""
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^() \t\r\n]+", re.sub(r";.*", "", text)):
        if token == "(":
            stack.append([])
        elif token != ")":
            stack[-1].append(token)
        elif len(stack) > 1:
            closed = stack.pop()
            stack[-1].append(closed)
        else:
            raise InputError("the obligation closes a bracket that is not open")
    if len(stack) > 1:
        raise InputError("the obligation leaves a bracket open")
    return stack[0]


def _is_name(word: Any) -> bool:
    return isinstance(word, str) and bool(_SYMBOL.fullmatch(word)) and not _RESERVED.fullmatch(word)


def _refusal(what: str, source: Any) -> InputError:
    def text(source: Any) -> str:
        return source if isinstance(source, str) else f"({' '.join(map(text, source))})"

    return InputError(f"the proof checker cannot read {what} {text(source)[:100]}")
