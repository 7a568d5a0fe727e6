"""Matchings as text: the paper's notation, or a pair a line."""

import re
from collections.abc import Iterator

from wsnm_check.formats.matchings.pair_finder import PairFinder
from wsnm_check.formats.reading import excerpt, located
from wsnm_check.model import Pair
from wsnm_check.support.errors import InputError

_Line = tuple[int, str]

_PADDING = " \t\n,;"
_SET = re.compile(r"(?:\w+\s*=\s*)?(?:\\?\{(.*?)\\?\}|\[(.*)\]|∅())\.?", re.DOTALL)
_PAIR = re.compile(r"[\s,;]*\((.*?)\)(?=[\s,;]*(?:\(|$))")
_COLUMN = r'"?(man|men|woman|women|name|person|partner|left|right|first|second)[ _]?(id|name|\d)?"?'
_HEADER = re.compile(rf"{_COLUMN}[\s,;]+{_COLUMN}", re.IGNORECASE)
_TITLE = re.compile(r"\b(matching|pairs|result|solution|report|export)", re.IGNORECASE)


def pairs_in_text(text: str, finder: PairFinder, file: str) -> list[Pair]:
    lines = list(_lines(text, finder))
    # Nothing reports what is skipped here, so it must be a line that cannot be a mistyped pair.
    titles = 0
    while titles < len(lines) - 1 and _is_title(lines[titles][1], finder):
        titles += 1
    lines, women_first = lines[titles:], False
    if lines and _HEADER.fullmatch(lines[0][1]) and not finder.mentions_someone(lines[0][1]):
        women_first = lines.pop(0)[1].lstrip('"').lower().startswith("wom")

    pairs = []
    for number, pair in _pair_texts(lines, finder, file):
        with located(file, number):
            pairs.append(finder.split(pair, women_first))
    return pairs


def _lines(text: str, finder: PairFinder) -> Iterator[_Line]:
    for number, whole in enumerate(text.split("\n"), 1):
        line = (whole if finder.has_hash else whole.partition("#")[0]).strip().strip(_PADDING)
        if line and not re.match(r"# |//|sep=.?$", line):
            yield number, line


def _is_title(line: str, finder: PairFinder) -> bool:
    if _HEADER.fullmatch(line) or finder.mentions_someone(line):
        return False
    if re.search(r"[{\[]|\(\s*\w+\s*,", line):
        return False
    words = re.findall(r"[^\W\d_]{2,}", line)
    is_prose = not re.search(r"[,;\t]", line) and (len(words) > 2 or words == [line])
    return is_prose or bool(_TITLE.search(line))


def _pair_texts(lines: list[_Line], finder: PairFinder, file: str) -> Iterator[_Line]:
    """The text of each pair, whether the pairs stand in brackets or on lines of their own."""
    body = "\n".join(line for _, line in lines)
    if whole := _SET.fullmatch(body):
        at, end = whole.span(whole.lastindex or 0)
    elif finder.has_bracket or not body.startswith(("(", "{")):
        yield from lines
        return
    elif body.startswith("{"):
        raise InputError("the matching does not end with '}'", file, lines[-1][0])
    else:
        at, end = 0, len(body)

    row = body.count("\n", 0, at)
    while pair := _PAIR.match(body, at, end):
        row, at = row + body.count("\n", at, pair.end()), pair.end()
        yield lines[row][0], pair[1]
    if rest := body[at:end].lstrip(_PADDING):
        row += body.count("\n", at, end - len(rest))
        raise InputError(
            f"expected a pair such as (m1,w2), not {excerpt(rest)}", file, lines[row][0]
        )
