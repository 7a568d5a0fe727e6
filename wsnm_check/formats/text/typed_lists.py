"""Everyone's typed list together, which alone shows whether outer brackets mean ties."""

import re
from collections.abc import Sequence
from typing import Literal

from wsnm_check.formats.named_lists import Row
from wsnm_check.formats.text.entries import CLOSER, Splitter
from wsnm_check.runtime.errors import InputError

# How a list is joined to its owner: as in `m1: ...`, as in `P(m1) = ...`, or with a colon in a
# file that the user has declared to be in the paper's notation.
Notation = Literal["colon", "equation", "declared"]

_BRACKET = re.compile(r"[()\[\]{}]")


def split_sides(
    sides: Sequence[Sequence[Row]], texts: Sequence[str], notation: Notation
) -> tuple[list[list[Row]], list[str]]:
    """Give the rows of both sides, or of one group, the lists in `texts`. Also return notes."""
    everyone = [row for rows in sides for row in rows]
    lists, notes = _unwrapped(texts, everyone, notation)
    remaining = iter(lists)
    splitters = [Splitter(row.name for row in rows) for rows in reversed(sides)]
    return [
        [splitter.row(row, next(remaining)) for row in rows]
        for rows, splitter in zip(sides, splitters, strict=True)
    ], notes


def _unwrapped(
    texts: Sequence[str], rows: Sequence[Row], notation: Notation
) -> tuple[list[str], list[str]]:
    """The lists without brackets that only enclose them and mean no tie, and any notes."""
    if not any(text[:1] in CLOSER for text in texts):
        return list(texts), []
    splitter = Splitter(row.name for row in rows)

    def is_wrapped(text: str) -> bool:
        return _is_enclosed(text) and not splitter.knows(text)

    def has_several(text: str) -> bool:
        return not splitter.knows(text.strip(" ,'\"")) and bool(re.search(r"\S[\s,;]+\S", text))

    wrapped = {k: text for k, text in enumerate(texts) if is_wrapped(text)}
    bare = [text for k, text in enumerate(texts) if text and k not in wrapped]
    inner = [text[1:-1].strip() if k in wrapped else text for k, text in enumerate(texts)]
    long = [k for k in wrapped if has_several(inner[k]) or _BRACKET.search(inner[k])]
    if not long or any(sign in inner[k] for k in long for sign in splitter.prefers):
        return inner, []
    openers = {text[0] for text in wrapped.values()}
    has_commas = any("," in inner[k] for k in long)
    if notation == "declared" or (notation == "colon" and any(map(has_several, bare))):
        return list(texts), []
    if not bare and (
        openers == {"["} or (notation == "equation" and openers == {"("} and has_commas)
    ):
        return inner, ["read the brackets round each whole list as enclosing it, and not as a tie"]
    if notation == "colon" and "[" not in openers and (bare or not has_commas):
        return list(texts), ["read the brackets round whole lists as ties"]
    cause = (
        "a whole list is in brackets, which here mean a tie; delete them, or keep them as "
        "ties by writing 'name: (a b)' and giving --format paper"
    )
    raise InputError(cause, rows[long[0]].file, rows[long[0]].line)


def _is_enclosed(text: str) -> bool:
    if text[:1] not in CLOSER or text[-1] != CLOSER[text[0]]:
        return False
    depth = 0
    for bracket in _BRACKET.finditer(text):
        depth += 1 if bracket[0] in CLOSER else -1
        if depth == 0:
            return bracket.end() == len(text)
    return False
