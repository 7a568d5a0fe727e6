"""The value of a syntax tree in a finite world, so that it can be set beside the real code."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from wsnm_check.logic.definitions import Lists, Step
from wsnm_check.logic.domains import count, largest, smallest, total
from wsnm_check.logic.formula import FALSE, TRUE, all_of, any_of, as_formula, iff, implies
from wsnm_check.logic.world import above, bottommost, topmost
from wsnm_check.trusted.statements import MATCHING_DOMAINS, Definition, Tree

Names = Mapping[str, Any]

_OPERATORS: dict[str, Callable[..., Any]] = {
    "not": lambda part: ~as_formula(part),
    "implies": implies,
    "iff": iff,
    "above": above,
    "abs": abs,
    "peers": lambda _, person: person.world.everyone(person.side),
    "others": lambda _, person: person.world.others(person.side),
    **dict.fromkeys(["=", "==", "same"], operator.eq),
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "^": operator.pow,
}
_BINDERS: dict[str, Callable[..., Any]] = {
    word.__name__: word for word in (topmost, bottommost, count, total, largest, smallest)
}


def names_for(subject: Lists) -> dict[str, Any]:
    """The variables by which a tree speaks of what its function was given."""
    if isinstance(subject, Step):
        parts = {name: getattr(subject, name) for name in ("before", "man", "woman", "after")}
        return {"instance": subject.before, **parts}
    return {"instance": subject, "M": subject}


def value_of(tree: Tree, names: Names, words: Mapping[str, Definition] | None = None) -> Any:
    """A word has its meaning in Python, unless `words` defines it."""
    if isinstance(tree, str):
        return names[tree] if tree in names else _constant(tree)
    head, *parts = tree
    if head in ("and", "or"):
        lazily = (value_of(part, names, words) for part in parts)
        return all_of(lazily) if head == "and" else any_of(lazily)
    if head in _BINDERS or head in ("forall", "exists"):
        variables = [name for some in parts[:-1:2] for name in some]

        def body(*values: object) -> Any:
            bound = dict(zip(variables, values, strict=True))
            return value_of(parts[-1], {**names, **bound}, words)

        ranges = tuple(value_of(domain, names, words) for domain in parts[1::2])
        if head in ("forall", "exists"):  # The world treats the body as it does a user's.
            return ranges[0].world.root.quantify(
                "every" if head == "forall" else "some", ranges, body
            )
        return _BINDERS[head](*ranges, body)
    values = [value_of(p, names, words) for p in (parts[:1] if head in MATCHING_DOMAINS else parts)]
    if words and head in words and len(values) == len(words[head].parameters):
        parameters, formula = words[head]
        inner = dict(zip(parameters, values, strict=True))
        return value_of(formula, {"instance": values[0], **inner}, words)
    if head in _OPERATORS:
        return _OPERATORS[head](*values)
    word = getattr(values[0], head)
    return word(*values[1:]) if values[1:] else word


def _constant(text: str) -> Any:
    if text in ("true", "false"):
        return TRUE if text == "true" else FALSE
    return int(text) if text.lstrip("-").isdigit() else float(text)
