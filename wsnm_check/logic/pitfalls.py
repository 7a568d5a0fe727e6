"""Python that runs without complaint in a spec file, and means something other than it says.

Each of these would turn a false claim into a true one, and no operator can notice them.
"""

import ast
import linecache
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from types import FunctionType

from wsnm_check.freezing.code import nested
from wsnm_check.logic.definitions import State
from wsnm_check.logic.problem import Problem
from wsnm_check.support.errors import InputError

_WORDS = {
    name: getattr(subject, name)
    for subject in (Problem, State)
    for name in dir(subject)
    if not name.startswith("_")
}
# `is_wsnm` is a relation of a problem, but a formula of a matching.
_RELATIONS = {name for name, word in _WORDS.items() if callable(word)}
_FUNCTIONS = {
    "forall",
    "exists",
    "topmost",
    "bottommost",
    "count",
    "total",
    "largest",
    "smallest",
    "rank",
}
_MAY_BE_THE_USERS_OWN = {"n", "n1", "n2", "size", "rank", "between"}


def check_file(text: str, file: str) -> None:
    for comparison, cause in _faults(text):
        raise InputError(cause, file, comparison.lineno)


def check_function(function: FunctionType) -> None:
    """The same for a function from a helper module or a notebook, if its source can be had."""
    file = function.__code__.co_filename
    linecache.checkcache(file)
    try:
        faults = _faults("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return
    places = {place for code in nested(function.__code__) for place in code.co_positions()}
    for comparison, cause in faults:
        parts = (comparison, comparison.left)
        if any((p.lineno, p.end_lineno, p.col_offset, p.end_col_offset) in places for p in parts):
            raise InputError(cause, file, comparison.lineno)


@lru_cache(32)
def _faults(text: str) -> list[tuple[ast.Compare, str]]:
    tree = ast.parse(text)
    constants = _constants(tree)
    defined = {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
    defined |= {name for name, _ in _bindings(tree)}
    calls = {f"{name}()" for name in _FUNCTIONS - defined}
    return [
        (node, cause)
        for statement in tree.body
        for words in [calls | _variables_holding_words(statement)]
        for node in ast.walk(statement)
        if isinstance(node, ast.Compare)
        for cause in _causes(node, text, constants, words)
    ]


def _causes(node: ast.Compare, text: str, constants: set[str], words: set[str]) -> Iterator[str]:
    operands = [node.left, *node.comparators]
    for operator, *sides in zip(node.ops, operands, operands[1:], strict=False):
        if not any(isinstance(side, ast.Constant) and side.value is None for side in sides):
            is_identity = isinstance(operator, ast.Is | ast.IsNot)
            if is_identity and not any(_root(side) in constants for side in sides):
                yield "`is` compares Python objects, not people or formulas; write `==` or `!=`"
        elif any(_is_word(side) or _name(side) in words for side in sides):
            yield (
                "no word of the language is ever None, so this test says nothing. Write "
                "`matching.single(p)` for someone with no partner, `exists(domain)` for a domain "
                "with a member, and `instance.stops` for a run with an output"
            )
    for operand in operands:
        if (
            isinstance(operand, ast.Attribute)
            and operand.attr in _RELATIONS - _MAY_BE_THE_USERS_OWN
        ):
            yield f"`{operand.attr}` is a relation: call it on people before comparing it"
        is_connective = isinstance(operand, ast.BinOp) and isinstance(
            operand.op, ast.BitAnd | ast.BitOr
        )
        if is_connective and not _is_in_brackets(operand, text):
            yield (
                "`&` and `|` bind more tightly than a comparison, so put each comparison in "
                "brackets: `(n1 > 1) & (n2 > 1)`"
            )


def _is_word(node: ast.expr) -> bool:
    if isinstance(node, ast.NamedExpr):
        return _is_word(node.value)
    word = node.func if isinstance(node, ast.Call) else node
    if not isinstance(word, ast.Attribute) or word.attr not in _WORDS:
        return False
    is_rank = word.attr == "rank" and isinstance(node, ast.Call) and len(node.args) == 2
    return word.attr not in _MAY_BE_THE_USERS_OWN or is_rank or _is_word(word.value)


def _name(node: ast.expr) -> str:
    """That of a variable, or of a function with "()" after it."""
    return f"{_name(node.func)}()" if isinstance(node, ast.Call) else getattr(node, "id", "")


def _root(node: ast.expr) -> str:
    return _root(node.value) if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _bindings(tree: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.arg):
            yield node.arg, node
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id, node


def _constants(tree: ast.Module) -> set[str]:
    """Names that no function binds, such as an enumeration's. They never hold a person."""
    functions = (n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda))
    local = {name for function in functions for name, _ in _bindings(function)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - local


def _variables_holding_words(tree: ast.AST) -> set[str]:
    given_a_word = {
        target
        for node in ast.walk(tree)
        if isinstance(node, ast.Assign) and _is_word(node.value)
        for target in node.targets
    }
    always = defaultdict(list)
    for name, node in _bindings(tree):
        always[name].append(node in given_a_word)
    return {name for name in always if all(always[name])}


def _is_in_brackets(node: ast.expr, text: str) -> bool:
    # An operand of a comparison has the operator on one side, unless a bracket stands between.
    lines = text.encode().split(b"\n")
    last = (node.end_lineno or node.lineno) - 1
    before = [*lines[: node.lineno - 1], lines[node.lineno - 1][: node.col_offset]]
    after = [lines[last][node.end_col_offset :], *lines[last + 1 :]]
    opening, closing = (
        b"".join(line.partition(b"#")[0] for line in part).strip() for part in (before, after)
    )
    return opening.endswith(b"(") and closing.startswith(b")")
