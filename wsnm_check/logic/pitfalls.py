"""Python that runs without complaint in a spec file, and means something other than it says.

Each of these would turn a false claim into a true one, and no operator can notice them.
"""

import ast
import dis
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType
from typing import Any

from wsnm_check.logic.definitions import Problem, State
from wsnm_check.support.errors import InputError

_RELATIONS = {
    name
    for subject in (State, Problem)
    for name in dir(subject)
    if not name.startswith("_") and callable(getattr(subject, name))
} - {"is_wsnm"}  # A relation of a problem, but a formula of a matching.


def check_comparisons(tree: ast.AST, text: str, file: str) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare) and (cause := _fault(node, text)):
            raise InputError(cause, file, node.lineno)


def _fault(comparison: ast.Compare, text: str) -> str | None:
    operands = [comparison.left, *comparison.comparators]
    for operator, right in zip(comparison.ops, comparison.comparators, strict=True):
        is_none = isinstance(right, ast.Constant) and right.value is None
        if isinstance(operator, ast.Is | ast.IsNot) and not is_none:
            return "`is` compares Python objects, not people or formulas; write `==` or `!=`"
    for operand in operands:
        if isinstance(operand, ast.Attribute) and operand.attr in _RELATIONS:
            return f"`{operand.attr}` is a relation: call it on people before comparing it"
        is_connective = isinstance(operand, ast.BinOp) and isinstance(
            operand.op, ast.BitAnd | ast.BitOr
        )
        if is_connective and not _is_in_brackets(operand, text):
            return (
                "`&` and `|` bind more tightly than a comparison, so put each comparison in "
                "brackets: `(n1 > 1) & (n2 > 1)`"
            )
    return None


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


def outer_values(function: Callable[..., Any]) -> dict[str, object]:
    """The present values of the variables that a function takes from outside itself."""
    code, scope = function.__code__, function.__globals__
    values = {name: scope[name] for name in _global_names(code) if name in scope}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return values


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def check_unchanged(function: Callable[..., Any], declared_with: dict[str, object]) -> None:
    """Claims declared in a loop would all see its last value."""
    for name, value in outer_values(function).items():
        if declared_with.get(name, value) is not value:
            raise InputError(
                f"`{name}` changes after this claim is declared, and the claim would see only its "
                f"last value. Give the function a parameter `{name}={name}`"
            )
