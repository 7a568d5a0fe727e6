"""The one tokenizer of a typed list, whether it stands on a line, in a cell or in a string."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

from wsnm_check.formats.long_lists import LONG, LongList
from wsnm_check.formats.named_lists import Row
from wsnm_check.formats.person_names import folded, means_nobody
from wsnm_check.formats.reading import Unsettled, excerpt
from wsnm_check.runtime.errors import InputError

CLOSER = {"(": ")", "[": "]", "{": "}"}
_BRACKETS, _PREFERS, _TIES, _GAPS = "()[]{}", ">≻→", "=~\u223c≈", ",;\t|"
_QUOTED = r"""(?<![^\s,;(\[{>=~])(?:"[^"]+"|'[^']+')(?![^\s,;)\]}>=~])"""
MAY_BE_A_TIE = (
    "some names stand closer together than others, as in a tie; put each tie in brackets, "
    "and part all other names in one way"
)
_BRACKET = re.compile(r"[()\[\]{}]")
# How a list is joined to its owner: as in `m1: ...`, as in `P(m1) = ...`, or with a colon in a
# file that the user has declared to be in the paper's notation.
Notation = Literal["colon", "equation", "declared"]


class Splitter:
    """Cuts lists into entries. A sign that occurs in somebody's name is not a sign."""

    def __init__(self, names: Iterable[object]) -> None:
        self._names = {folded(" ".join(str(name).split())) for name in names}
        self._longest = 3 * max(map(len, self._names), default=0) + 20  # However it is spelled.
        self._spaced = any(" " in name for name in self._names)
        in_names = set().union(*self._names)
        self._gaps = [gap for gap in _GAPS[1:] if gap not in in_names]
        self.prefers = [sign for sign in _PREFERS if sign not in in_names]
        signs = [*_BRACKETS, *self.prefers, *(sign for sign in _TIES if sign not in in_names)]
        bracketed = (name for name in self._names if any(map(name.__contains__, _BRACKETS)))
        patterns = [f"(?i:{re.escape(name)})" for name in sorted(bracketed, key=len, reverse=True)]
        patterns += map(re.escape, ["->", *signs] if ">" in signs else signs)
        if not any(name.startswith(("'", '"')) for name in self._names):
            patterns.insert(0, _QUOTED)
            signs += "'\""
        self._token = re.compile(f"({'|'.join(patterns)})")
        self._sign = re.compile(f"[{re.escape(''.join(signs))}]")
        self._are_plain = in_names.isdisjoint([*signs, *", "])
        self._cuts: dict[str, list[str]] = {}

    def knows(self, text: str) -> bool:
        return len(text) <= self._longest and folded(text) in self._names

    def row(self, row: Row, text: str) -> Row:
        """`row`, with the entries of `text`. A long one is cut when asked for, to save memory."""

        def parse() -> Sequence[Any]:
            try:
                return self.entries(text)
            except InputError as error:
                raise InputError(error.cause, row.file, row.line) from None

        if len(text) <= LONG:
            return Row(row.name, parse(), row.file, row.line)
        plain = text if self._are_plain else ""
        gap = ", " if ", " in plain else "," if "," in plain else " "
        return Row(row.name, LongList(plain, gap, parse), row.file, row.line)

    def entries(self, text: str) -> Sequence[str | list[str]]:
        if self.knows(text):
            return self._cut(text) if self._spaced else [text]
        if means_nobody(text):
            return []
        if not self._sign.search(text):
            return self._words(text)
        tokens: list[str | list[str]] = []  # A sign is a string, and a name is a list of itself.
        for index, piece in enumerate(self._token.split(text)):
            if index % 2 == 0:
                tokens += ([word] for word in self._words(piece))
            elif self.knows(piece):
                tokens.append([piece])
            else:
                tokens.append([piece[1:-1]] if piece[0] in "'\"" else piece[-1])
        return _joined(_bracketed(tokens))

    def _words(self, text: str) -> list[str]:
        """Commas are optional, unless a name has spaces in it."""
        gaps = [gap for gap in self._gaps if gap in text]
        for gap in gaps:
            cells = [cell for cell in text.split(gap) if cell.strip()] if gap != "\t" else []
            if cells[1:] and any(self._words(cell)[1:] for cell in cells):
                raise InputError(MAY_BE_A_TIE)
        for gap in gaps:
            text = text.replace(gap, ",")
        if not self._spaced:
            return text.replace(",", " ").split()
        return [word for piece in text.split(",") for word in self._cut(piece)]

    def _cut(self, piece: str) -> list[str]:
        if piece not in self._cuts:
            words = piece.split()
            whole = " ".join(words)
            if len(words) > 1 and self.knows(whole) and all(map(self.knows, words)):
                raise InputError(f"{excerpt(whole)} may be one name or several; use JSON or CSV")
            self._cuts[piece] = words if all(map(self.knows, words)) else [whole]
        return self._cuts[piece]


def _bracketed(tokens: list[str | list[str]]) -> Iterator[str | list[str]]:
    """The tokens, with each tie in brackets as one."""
    closer, tie = "", list[str]()
    for token in tokens:
        if isinstance(token, list) and closer:
            tie += token
        elif isinstance(token, list) or not (closer or token in _BRACKETS):
            yield token
        elif token in CLOSER:
            if closer:
                raise InputError("a tie holds another tie")
            closer, tie = CLOSER[token], []
        elif token == closer:
            closer = ""
            yield tie
        elif token in _PREFERS:
            raise InputError(f"{token!r} stands inside a tie")
        elif token not in _TIES:
            raise InputError("a tie is not closed" if closer else f"{token!r} closes no tie")
    if closer:
        raise InputError("a tie is not closed")


def _joined(tokens: Iterable[str | list[str]]) -> list[list[str]]:
    """The groups of equals, best first."""
    groups: list[list[str]] = []
    sign, joins = "", set()
    for token in tokens:
        if isinstance(token, str):
            if sign + token == ">=":
                raise InputError("'>=' may be a preference or a tie; write '>' or '='")
            if sign or not groups:
                raise InputError(f"expected a name before {token!r}")
            sign = token
            continue
        if sign and sign in _TIES:
            groups[-1] += token
        else:
            joins |= {bool(sign)} if groups else set()
            groups.append(token)
        sign = ""
    if sign:
        raise InputError(f"expected a name after {sign!r}")
    if len(joins) > 1:
        raise InputError("'>' stands between only some names; put '=' between those that are tied")
    return groups


def split_sides(
    sides: Sequence[Sequence[Row]], notation: Notation = "colon"
) -> tuple[Sequence[Sequence[Row]], list[str]]:
    """Cut each list that is still a string, on two sides or in one group. Also return notes."""
    typed = [row for rows in sides for row in rows if isinstance(row.entries, str)]
    if not typed:
        return sides, []
    texts, notes = _unwrapped(typed, (row.name for rows in sides for row in rows), notation)
    remaining = iter(texts)
    splitters = [Splitter(row.name for row in rows) for rows in reversed(sides)]
    return [
        [own.row(row, next(remaining)) if isinstance(row.entries, str) else row for row in rows]
        for rows, own in zip(sides, splitters, strict=True)
    ], notes


def _unwrapped(
    rows: Sequence[Row], names: Iterable[object], notation: Notation
) -> tuple[list[str], list[str]]:
    """The lists without brackets that only enclose them and mean no tie, and any notes."""
    texts = [str(row.entries).strip() for row in rows]
    if not any(text[:1] in CLOSER for text in texts):
        return texts, []
    splitter = Splitter(names)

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
        return texts, []
    if not bare and (
        openers == {"["} or (notation == "equation" and openers == {"("} and has_commas)
    ):
        return inner, ["read the brackets round each whole list as enclosing it, and not as a tie"]
    if notation == "colon" and "[" not in openers and (bare or not has_commas):
        return texts, ["read the brackets round whole lists as ties"]
    cause = "a whole list is in brackets, which mean a tie; delete them unless it is one"
    raise Unsettled(cause, ["--format paper"], rows[long[0]].file, rows[long[0]].line)


def _is_enclosed(text: str) -> bool:
    if text[:1] not in CLOSER or text[-1] != CLOSER[text[0]]:
        return False
    depth = 0
    for bracket in _BRACKET.finditer(text):
        depth += 1 if bracket[0] in CLOSER else -1
        if depth == 0:
            return bracket.end() == len(text)
    return False
