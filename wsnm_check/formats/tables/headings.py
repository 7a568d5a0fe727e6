"""Telling the title and the header of a table from someone's list."""

import re
from collections.abc import Container, Sequence
from itertools import takewhile

from wsnm_check.formats.doubts import check_title, skipped_title
from wsnm_check.formats.names import folded, is_id, numbering
from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.tables.table import Strip
from wsnm_check.runtime.errors import InputError

_TITLE = re.compile(
    r"\b(pref\w*|rank\w*|choices?|lists?|names?|men|women|table|sheet\d*|data|export\w*|report"
    r"|instance|example|side|matching)\b|^#|:|(\S+ ){4}",
    re.IGNORECASE,
)
_SUM = re.compile(r"(grand |sub)?totals?:?", re.IGNORECASE)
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


def without_remarks(
    rows: Sequence[Strip], listed: Container[str], file: str
) -> tuple[list[Strip], list[str]]:
    """A lone cell that nobody lists is somebody with an empty list, a comment or a footer."""
    kept, notes, strangers = [], [], []
    for k, row in enumerate(rows):
        is_apart = row.line > rows[k - 1].line + 1 and reads_as_title(row)
        if not row.is_lone or folded(row.text) in listed:
            kept.append(row)
        elif row.text.startswith("# ") or (0 < k == len(rows) - 1 and (is_apart or _is_prose(row))):
            notes.append(skipped_title("remark", row.text, file, row.line))
        elif not any(map(str.isalnum, row.text)) or _SUM.fullmatch(row.text):
            raise InputError(f"{excerpt(row.text)} is not a name or a list", file, row.line)
        else:
            check_title("line", row.text, file, row.line)
            kept.append(row)
            strangers.append(row)
            note = f"{file}:{row.line}: read {excerpt(row.text)} as a person with an empty list"
            notes += [note] * (k in (0, len(rows) - 1) or row.text.count(" ") >= 4)
    # Taken for a person, a remark would stop numbered people from standing by number.
    odd = [row for row in strangers if not row.text[-1].isdigit()]
    others = [row.cells[0] for row in kept if not row.is_lone or row.text[-1].isdigit()]
    if odd and (numbers := numbering(others)) and numbers != sorted(numbers):
        cause = f"{excerpt(odd[0].text)} may be a person or a remark; number it, or delete it"
        raise InputError(cause, file, odd[0].line)
    return kept, notes


def _is_prose(strip: Strip) -> bool:
    """A long name has no numbers, and only short words in lower case, as in `de la Cruz`."""
    return strip.text.count(" ") >= 4 and bool(re.search(r" [a-z]{4}|[0-9:]", strip.text))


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
