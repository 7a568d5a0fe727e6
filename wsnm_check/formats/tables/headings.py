"""Telling the title and the header of a table from someone's list."""

import re
from collections.abc import Container, Sequence
from itertools import takewhile

from wsnm_check.formats.names import folded, is_id, numbering
from wsnm_check.formats.tables.table import Strip

_TITLE = re.compile(
    r"\b(pref\w*|rank\w*|choices?|lists?|names?|men|women|table|sheet\d*|data|export\w*|report"
    r"|instance|example|side|matching)\b|^#|:|(\S+ ){4}",
    re.IGNORECASE,
)
_CORNER = re.compile(
    r"(.*[ _])?(name|id|man|men|woman|women|person|people|agent|rank|choice|position)",
    re.IGNORECASE,
)
_ROLE = re.compile(
    r"man|men|woman|women|(male|female|boy|girl|husband|wife|student|school|college|mentor|mentee"
    r"|resident|doctor|hospital|worker|firm|applicant|candidate|job|suitor|reviewer|proposer"
    r"|receiver|buyer|seller|project|supervisor)s?",
    re.IGNORECASE,
)
_CHOICE = re.compile(
    r"(.*[ _])?(pref|choice|rank|option).*|first|second|third|fourth|fifth|[0-9]+(st|nd|rd|th)",
    re.IGNORECASE,
)


def is_counting(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, base)) for base in (0, 1))


def is_lone_text(strip: Strip) -> bool:
    """Whether a strip is one cell with a word in it, which no mistyped id has."""
    return strip.is_lone and bool(re.search(r"[^\W\d_]{2}", strip.text))


def reads_as_title(strip: Strip) -> bool:
    return strip.is_lone and bool(_TITLE.search(strip.text))


def is_remark(strip: Strip) -> bool:
    """Whether a lone cell is a comment, or has too many words for a name."""
    return strip.is_lone and (strip.text.startswith("# ") or strip.text.count(" ") >= 4)


def names_choices(strip: Strip, skip: int = 0) -> bool:
    """Whether the cells after the first `skip` are like `1st` and `choice 2`."""
    return all(_CHOICE.fullmatch(cell) for cell in strip.cells[skip:] if cell)


def is_header(strip: Strip, others: Container[str]) -> bool:
    """Whether a strip labels the lists. One that names any of `others` is someone's list."""
    corner, labels = strip.cells[0], list(filter(None, strip.cells[1:]))
    labels_names = bool(_CORNER.fullmatch(corner))
    if not labels:
        return False
    if all(map(_ROLE.fullmatch, [corner, *labels])):  # The other file's header may mirror it.
        return True
    if all(map(is_id, labels)):
        return is_counting(labels) and (labels_names or not corner)
    if any(folded(label) in others for label in labels):
        return False
    # In any language, the choices are counted. "m1,w1,w2" is not such a header, nor is "Ann,w1".
    counted = is_counting([re.sub(r"[^0-9]", "", label) for label in labels])
    counted &= not re.search("[0-9]", corner) and (len(labels) > 1 or " " in labels[0])
    return counted or labels_names or names_choices(strip, skip=1)


def title_count(rows: Sequence[Strip], others: Container[str]) -> int:
    """How many rows at the top look like titles."""
    lone = len(list(takewhile(lambda row: row.is_lone, rows)))
    if lone < len(rows) and is_header(rows[lone], others):
        return lone
    if titles := len(list(takewhile(reads_as_title, rows))):
        return titles
    # Taken for a person, a title would also stop numbered people from standing by number.
    names = [row.cells[0] for row in rows]
    stands_out = len(rows) > 2 and numbering(names[1:]) and not numbering(names)
    return 1 if stands_out and is_lone_text(rows[0]) else 0
