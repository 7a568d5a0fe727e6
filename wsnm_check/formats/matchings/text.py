"""Matchings as text: pairs in brackets, a pair a line, or several to a line."""

import re
from collections.abc import Iterator

from wsnm_check.formats.matchings.pair_finder import PairFinder
from wsnm_check.formats.matchings.preamble import PADDING, NumberedLine, body_of
from wsnm_check.formats.reading import excerpt, located
from wsnm_check.formats.text.spellings import plain
from wsnm_check.model import Pair
from wsnm_check.runtime.errors import InputError

_SET = re.compile(r"(?:\{(.*)\}|\[(.*)\]|(?:∅|set\(\)|\(\))())[.;,]?", re.DOTALL)
_PAIR = re.compile(
    r"[\s,;]*(?:\((.*?)\)(?=[\s,;]*(?:\(|$))|\{(.*?)\}(?=[\s,;]*(?:\{|$))"
    r"|\[(.*?)\](?=[\s,;]*(?:\[|$)))"
)
_WHOLE_LINE_IN_BRACKETS = re.compile(r"[{\[][^{}\[\]]*[}\]]")
_SET_OF_PAIRS = re.compile(r"\{\(.*\)\}")
_TWO_IDS = re.compile(r"\b[0-9]+\W+[0-9]+\b")
_BULLET = re.compile(r"(?:[-*•]|[0-9]+[.)])\s+(?=\S+.*[\s,:>-]\S)")


def pairs_in_text(text: str, finder: PairFinder, file: str) -> list[Pair]:
    body = body_of(text if finder.has_markup else plain(text), finder, file)
    finder.notes += body.notes
    sets = [number for number, line in body.lines if _SET_OF_PAIRS.fullmatch(line)]
    if sets[1:] and not finder.has_bracket:
        raise InputError(f"holds {len(sets)} matchings; give one", file, sets[1])
    lines, are_bracketed = _pair_texts(body.lines, finder, file)
    if body.doubt and not body.women_first and any(_TWO_IDS.search(line) for _, line in lines):
        cause = (
            f"{excerpt(body.doubt[1])} may put the women first; write 'man,woman' or 'woman,man'"
        )
        raise InputError(f"{cause} in its place", file, body.doubt[0])
    pairs: list[Pair] = []
    singles: dict[int, int] = {}
    for number, line in lines:
        with located(file, number):
            for one, other in _entries(line, finder, body.women_first, are_bracketed):
                if other is None:
                    singles[one] = number
                else:
                    pairs.append((one, other))
    for person in singles.keys() & {person for pair in pairs for person in pair}:
        cause = f"{finder.everyone[person]} is given both as single and as a partner"
        raise InputError(cause, file, singles[person])
    return pairs if are_bracketed else _once(pairs, finder)


def _once(pairs: list[Pair], finder: PairFinder) -> list[Pair]:
    """A table of everyone's partner gives every pair from both of its ends."""
    given = set(pairs)
    if not pairs or len(given) < len(pairs) or any(pair[::-1] not in given for pair in pairs):
        return pairs
    finder.notes.append("every pair is given from both of its ends, and is counted once")
    return [(one, other) for one, other in pairs if one < other]


def _entries(
    line: str, finder: PairFinder, women_first: bool, is_one_pair: bool
) -> Iterator[tuple[int, int | None]]:
    """The pairs on a line, with None for the partner of somebody who is said to be single."""
    if is_one_pair or finder.is_entry(line):
        yield finder.entry(line, women_first)
        return
    if bullet := _BULLET.match(line):
        line = line[bullet.end() :]
    for pieces in [line.strip("| ")], line.split(";"), _at_commas(line), line.split():
        pieces = [piece.strip(PADDING) for piece in pieces if piece.strip(PADDING)]
        if pieces and all(map(finder.is_entry, pieces)):
            yield from (finder.entry(piece, women_first) for piece in pieces)
            return
    # Something is wrong. If the line is plainly several pairs, the error is to name the faulty one.
    pieces = _at_commas(line)
    is_several = pieces and all(re.search(r"\w\W*[-:>]\W*\w", piece) for piece in pieces)
    yield from (finder.entry(piece, women_first) for piece in (pieces if is_several else [line]))


def _at_commas(line: str) -> list[str]:
    """A comma inside quotes or square brackets parts no pairs."""
    return [piece.strip() for piece in re.findall(r"""(?:"[^"]*"|\[[^\[\]]*\]|[^,;])+""", line)]


def _pair_texts(
    lines: list[NumberedLine], finder: PairFinder, file: str
) -> tuple[list[NumberedLine], bool]:
    """The texts that hold pairs, and whether each stood in brackets, and so is just one."""
    body = "\n".join(line for _, line in lines).removesuffix(".")
    at, end = 0, len(body)
    if len(lines) > 1 and all(_WHOLE_LINE_IN_BRACKETS.fullmatch(line) for _, line in lines):
        pass  # As in `{m1, w1}` on each line.
    elif whole := _SET.fullmatch(body):
        at, end = whole.span(whole.lastindex or 0)
        if not body[at:end].lstrip().startswith(("(", "{", "[")) and body[at:end].strip():
            inner = body[at:end].split("\n")
            texts = zip(lines[body.count("\n", 0, at) :], inner, strict=False)
            return [
                (n, text.strip(PADDING)) for (n, _), text in texts if text.strip(PADDING)
            ], False
    elif finder.has_bracket or not body.startswith(("(", "{")):
        return lines, False
    elif body.startswith("{"):
        raise InputError("the matching does not end with '}'", file, lines[-1][0])

    row, pairs = body.count("\n", 0, at), []
    while pair := _PAIR.match(body, at, end):
        row, at = row + body.count("\n", at, pair.end()), pair.end()
        pairs.append((lines[row][0], pair[pair.lastindex or 0]))
    if rest := body[at:end].lstrip(PADDING):
        row += body.count("\n", at, end - len(rest))
        cause = f"expected a pair such as (m1,w2), not {excerpt(rest)}"
        raise InputError(cause, file, lines[row][0])
    return pairs, True
