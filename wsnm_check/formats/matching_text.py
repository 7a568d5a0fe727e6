"""Matchings as text: any titles and a header, then pairs in brackets or a line at a time."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from wsnm_check.formats.matching_names import PairFinder
from wsnm_check.formats.reading import Passage, excerpt, located
from wsnm_check.formats.table_cells import is_counting
from wsnm_check.formats.typed_lines import plain
from wsnm_check.formats.vocabulary import is_role, meaning, roles_named, sides_named, words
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
_NumberedLine = tuple[int, str]
_PADDING = " \t\n,;"
_COLUMN_WORDS = {"name", "id", "person", "partner", "left", "right", "first", "second", "match"}
_TITLE = re.compile(
    r"\b(match(ing|es)|pair(ing)?s|couples|results?|solution|report|export|engagements|marriages"
    r"|assignments?|output|answer)",
    re.IGNORECASE,
)
_FAILURE = re.compile(
    r"\b(no|not|none|cannot|can't|unable|without|usage|\w*error|\w*exception|fail\w*|invalid)\b",
    re.IGNORECASE,
)
_LIKE_A_PAIR = re.compile(r"[{\[]|\(\s*\w+\s*,|(?<![\w.])[0-9]{1,3}[\s,;<>-]+[0-9]{1,3}(?![\w.])")
_LINK = re.compile(r"[,;\t↔→&=]|\s[-\u2013\u2014]+\s|->|: \S|\s(?:with|and|marries)\s")
_WOMEN_FIRST = re.compile(
    r"\bwom[ae]n\b(?!.optimal|.propos).*\b(m[ae]n|first|partners?|husbands?)\b", re.IGNORECASE
)
_DATE_OR_TIME = re.compile(r"[0-9]{1,4}([-/:])[0-9]{1,2}\1[0-9]{1,4}")
_LABEL = re.compile(r"([^:={(\[]+)[:=]\s*(\S.*)")


def pairs_in_text(text: str, finder: PairFinder, file: str) -> list[Pair]:
    body = _body_of(text if finder.has_markup else plain(text), finder, file)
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
        pieces = [piece.strip(_PADDING) for piece in pieces if piece.strip(_PADDING)]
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
    lines: list[_NumberedLine], finder: PairFinder, file: str
) -> tuple[list[_NumberedLine], bool]:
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
                (n, text.strip(_PADDING)) for (n, _), text in texts if text.strip(_PADDING)
            ], False
    elif finder.has_bracket or not body.startswith(("(", "{")):
        return lines, False
    elif body.startswith("{"):
        raise InputError("the matching does not end with '}'", file, lines[-1][0])

    row, pairs = body.count("\n", 0, at), []
    while pair := _PAIR.match(body, at, end):
        row, at = row + body.count("\n", at, pair.end()), pair.end()
        pairs.append((lines[row][0], pair[pair.lastindex or 0]))
    if rest := body[at:end].lstrip(_PADDING):
        row += body.count("\n", at, end - len(rest))
        cause = f"expected a pair such as (m1,w2), not {excerpt(rest)}"
        raise InputError(cause, file, lines[row][0])
    return pairs, True


@dataclass
class _PairLines:
    """The lines that hold pairs."""

    lines: list[_NumberedLine] = field(default_factory=list)
    women_first: bool = False
    notes: list[str] = field(default_factory=list)
    doubt: _NumberedLine | None = None  # A title or a label that hints that the women are first.


def _body_of(text: str, finder: PairFinder, file: str) -> _PairLines:
    body = _PairLines()
    for number, whole in enumerate(text.split("\n"), 1):
        line, comment = _without_comment(whole.strip(), finder)
        if line.strip(_PADDING) and not re.fullmatch(r"sep=.?|```\w*|[-=_|: ]{3,}", line):
            body.lines.append((number, line))
        elif not body.lines and len(labels := _header(comment, finder)) == 2:
            _obey(body, labels, file, number)
    top = 0
    while top < len(body.lines):
        number, line = body.lines[top]
        is_last = top + 1 == len(body.lines)
        if labels := _header(line, finder):
            _obey(body, labels, file, number)
            if len(labels) > 2:
                body.lines[top + 1 :] = _two_columns(body.lines[top:], body, file)
        elif (found := _LABEL.fullmatch(line)) and _is_label(found[1], found[2], finder):
            body.lines[top] = number, found[2]
            if sides_named(found[1]):
                body.doubt = number, found[1]
            if len(found[1].strip()) > 2:
                body.notes.append(str(Passage("label", found[1], file, number)))
            break
        elif _is_title(line, finder, is_last):
            body.notes.append(str(Passage("title", line, file, number)))
            if _WOMEN_FIRST.search(line):
                body.doubt = number, line
        else:
            break
        top += 1
    body.lines = [(number, line.strip(_PADDING)) for number, line in body.lines[top:]]
    if body.lines[1:] and _is_footer(body.lines[-1][1], finder):
        number, line = body.lines.pop()
        body.notes.append(str(Passage("footer", line, file, number)))
    return body


def _without_comment(line: str, finder: PairFinder) -> tuple[str, str]:
    if whole := re.match(r"(?:# |//)(.*)", line):
        return "", whole[1]
    content, _, comment = (line, "", "") if finder.has_hash else line.partition("#")
    return content.strip(), comment


def _header(line: str, finder: PairFinder) -> list[str]:
    """The labels of the columns, if two of them are words for people and none is a person."""
    cells = _cells(line)
    if named := re.fullmatch(r"[^()]*\((\w+), ?(\w+)\):?", line):  # As in `Pairs (woman, man):`.
        cells = [] if finder.mentions_someone(line) else list(named.groups())
    elif len(cells) == 1:
        cells = re.sub(r"[-<>:()↔→]", " ", line).split()
        cells = cells if len(cells) == 2 else []
    if sorted(map(str.lower, cells)) == ["m", "w"] and not any(map(finder.is_someone, cells)):
        return [{"m": "man", "w": "woman"}[cell.lower()] for cell in cells]
    cells = cells if sum(map(_is_column_of_people, cells)) >= 2 else []
    return [] if any(map(finder.is_someone, cells)) else cells


def _cells(line: str) -> list[str]:
    delimiter = max("\t;,|", key=line.count)
    try:
        cells = next(csv.reader([line.strip("|").rstrip(_PADDING)], delimiter=delimiter), [])
    except csv.Error:
        return [line]
    return [cell.strip(" ()") if len(cells) == 2 else cell.strip() for cell in cells]


def _is_column_of_people(label: str) -> bool:
    said = words(label)
    if re.search("[0-9]", label) and not re.fullmatch(
        r"(?i)(person|name|partner|roommate)\W?_?[12]", label
    ):
        return False  # Like `Student 7`, it may be somebody.
    return bool(said) and all(word in _COLUMN_WORDS or is_role(word) for word in said)


def _people_columns(labels: list[str]) -> list[int]:
    columns = [k for k, label in enumerate(labels) if _is_column_of_people(label)]
    return columns if len(columns) == 2 else [k for k in columns if words(labels[k]) != ["id"]]


def _obey(body: _PairLines, labels: list[str], file: str, line: int) -> None:
    columns = _people_columns(labels)
    if len(columns) != 2:
        raise InputError(f"of the columns {excerpt(labels)}, keep just two of people", file, line)
    first, second = (roles_named(labels[column]) for column in columns)
    body.women_first = first != second and (first == ["women"] or second == ["men"])
    order = "the woman" if body.women_first else "the man"
    body.notes.append(
        f"{file}:{line}: read {excerpt(', '.join(labels))} as a header: {order} is first"
    )


def _two_columns(lines: list[_NumberedLine], body: _PairLines, file: str) -> list[_NumberedLine]:
    """The rows below a wider header, cut down to the two columns of people."""
    labels = _cells(lines[0][1])
    columns = _people_columns(labels)
    others = [label for k, label in enumerate(labels) if k not in columns]
    body.notes.append(f"{file}: ignored the columns {excerpt(others)}")
    rows, table = [], [_cells(line) + [""] * len(labels) for _, line in lines[1:]]
    for k, label in enumerate(labels):
        if k not in columns and not _is_harmless(label, [cells[k] for cells in table], k):
            cause = f"the column {excerpt(label)} may say which pairs count; keep only those rows"
            raise InputError(f"{cause}, and label it 'notes' to leave it out", file, lines[0][0])
    for (number, line), cells in zip(lines[1:], table, strict=True):
        if not any(cells[column] for column in columns) or any(cells[len(labels) :]):
            raise InputError(f"the row {excerpt(line)} does not fit the header", file, number)
        rows.append((number, "\t".join(cells[column] or "-" for column in columns)))
    return rows


def _is_harmless(label: str, cells: list[str], column: int) -> bool:
    """Whether a column numbers the rows or describes the pairs, and so cannot cancel one."""
    is_index = is_counting(cells) and (cells[:1] == ["1"] or len(cells) > 2)
    if not column and (is_index or words(label) in ([], ["unnamed"], ["index"])):
        return True
    if meaning(label) == "score":  # A solver's weight of 0 leaves the pair out.
        return not any(re.fullmatch(r"-?0[.0]*", cell) for cell in cells)
    return meaning(label) in ("aside", "rank", "list") or words(label) == ["id"] or not any(cells)


def _is_label(label: str, rest: str, finder: PairFinder) -> bool:
    """As in `M = {...}` or `Matching: 1 2`."""
    if not words(label) or (finder.is_someone(label.strip(" '\"")) and rest[0] != "{"):
        return False
    if rest.startswith(("{", "[", "(", "∅")):
        return not finder.mentions_someone(label) or " " not in label.strip()
    has_pairs = finder.mentions_someone(rest) or _LIKE_A_PAIR.search(_DATE_OR_TIME.sub("", rest))
    return bool(
        has_pairs and (_TITLE.search(label) or label.strip() == "M")
    ) and not finder.mentions_someone(label)


def _is_title(line: str, finder: PairFinder, is_last: bool) -> bool:
    """A line that mentions somebody, or is shaped like a pair, is never a title."""
    if finder.mentions_someone(line) or _LIKE_A_PAIR.search(_DATE_OR_TIME.sub("", line)):
        return False
    if is_last:  # With nothing below, it must announce a matching, and not a failure to find one.
        return bool(_TITLE.search(line)) and not _FAILURE.search(line) and not _promises_pairs(line)
    said = [word for word in words(line) if len(word) > 1]
    is_prose = len(said) > 2 or line.endswith(":") or said == [line.strip(_PADDING).casefold()]
    return bool(_TITLE.search(line)) or (is_prose and not _LINK.search(line.strip(_PADDING)))


def _is_footer(line: str, finder: PairFinder) -> bool:
    """As in `Total: 3 pairs`."""
    has_pair = finder.mentions_someone(line) or _LIKE_A_PAIR.search(_DATE_OR_TIME.sub("", line))
    return bool(_TITLE.search(line)) and not has_pair and not _FAILURE.search(line)


def _promises_pairs(line: str) -> bool:
    """`Matching: 3` and `2 pairs` are no titles of an empty matching."""
    return bool(re.search(r"(:|size)\s*[^\s0]|[1-9] pairs", line))
