"""The format `paper`: a line such as `m2: (w2 w3) w1` for each person, under any headings.

A line that mentions somebody is never skipped: it is a list, or it stops the reading.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, dropwhile, islice

from wsnm_check.formats.input_file import InputFile, count_newlines
from wsnm_check.formats.list_syntax import MAY_BE_A_TIE, Notation, split_sides
from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.person_names import (
    NUMBERED,
    SIDE_OF_PREFIX,
    Mentions,
    folded,
    is_id,
    means_nobody,
    stem,
    without_little_words,
    without_subscripts,
)
from wsnm_check.formats.reading import (
    Passage,
    Reading,
    Request,
    Resemblance,
    Unsettled,
    comments_in,
    excerpt,
)
from wsnm_check.formats.sides import NEEDS_WOMEN, NUMBERS_FOR_NAMES, from_ungrouped_rows
from wsnm_check.formats.typed_lines import TypedLine, is_tex, plain, typed_lines
from wsnm_check.formats.vocabulary import (
    check_men_come_first,
    is_role,
    may_be_a_name,
    roles_named,
    side_headed,
    sides_named,
    women_come_first,
    words,
)
from wsnm_check.model import Instance, building
from wsnm_check.model.building import check_people
from wsnm_check.runtime.errors import InputError

_TIME_OF_DAY = re.compile(r"\b[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?\b")
_COUNTS = re.compile(r"[0-9]+([ \t,;]+[0-9]+)?")
_LIKE_A_LIST = re.compile(r"[\w .'-]+:[^=]*")
_LINES_LOOKED_AT = 200
_LIST_LINE = re.compile(rb"(?im)^(?! *(?:men|women|people|order) *:)[^#\n:=>]+([:=>])")
KEEP_ORDER = "order: file"
_NEEDS_HEADING = "must stand under a heading, 'men:', 'women:' or 'people:', to be read as a person"
_HEADING_WORD = re.compile(r"pref\w*|rankings?|lists?|people|side|group|team")
_MAY_BE_HEADED = re.compile(r"^[ \t,;]*(men|people)\s*:", re.IGNORECASE | re.MULTILINE)
_TWO_NAMES = re.compile(r"\w *, *\w|[0-9] +[mwp][0-9]")
_Group = tuple[str, Sequence[TypedLine]]  # A file, and its lines for one side.


def resemblance(request: Request) -> Resemblance:
    """Lists show by their owners: headed, numbered, or named in other lists."""
    openings = (plain(_TIME_OF_DAY.sub("0", file.opening)) for file in request.files)
    lines = [line for text in openings for line in islice(typed_lines(text), _LINES_LOOKED_AT)]
    lists = [one for line in lines for one in line.lists]
    are_most = 2 * sum(bool(line.lists) for line in lines) > len(lines)
    owners = _Cast(lines).owners
    if any(line.plain_heading or line.is_numbered for line in lines) or any(
        owners.occur_in(one.tail, but=one.head) for one in lists
    ):
        return Resemblance.STRONG if are_most else Resemblance.LIKELY
    below_counts = list(dropwhile(lambda line: not _COUNTS.fullmatch(line.text), lines))
    if below_counts and sum(bool(sides_named(line.text)) for line in below_counts) != 2:
        return Resemblance.NONE
    if 2 * sum(bool(_LIKE_A_LIST.fullmatch(line.text)) for line in lines) <= len(lines):
        return Resemblance.NONE
    has_ids = any(is_id(one.head) for one in lists)
    return Resemblance.LIKELY if has_ids or len(request.files) > 1 else Resemblance.FAINT


@dataclass
class _Section:
    heading: TypedLine | None
    lines: list[TypedLine] = field(default_factory=list)


@dataclass
class _Outline:
    file: str
    sections: list[_Section] = field(default_factory=list)
    titles: list[TypedLine] = field(default_factory=list)
    keeps_order: bool = False

    @property
    def notes(self) -> list[Passage]:
        return [Passage("title", line.text, self.file, line.number) for line in self.titles]


def _has_plain_headings(lines: Sequence[TypedLine]) -> bool:
    """Whether `men:` and `women:`, or `people:`, stand over the lists. Then nothing else does."""
    found = {line.plain_heading for line in lines}
    return "people" in found or {"men", "women"} <= found


class _Cast:
    """Everyone who seems to have a list, in one file or in two."""

    def __init__(self, lines: Sequence[TypedLine]) -> None:
        self._lines = lines

    @cached_property
    def owners(self) -> Mentions:
        return Mentions(one.head for line in self._lines for one in line.lists)

    @cached_property
    def _listed(self) -> set[str]:
        tails = (one.tail for line in self._lines for one in line.lists)
        return {name for tail in tails for name in self.owners.within(tail)}

    @cached_property
    def _stems(self) -> set[str]:
        return {stem(name) for name in self._listed} - {""}

    def has_a_list(self, line: TypedLine) -> bool:
        return any(
            NUMBERED.fullmatch(one.head)
            or is_id(one.head)
            or one.tail in ("[]", "()", "{}")
            or means_nobody(one.tail)
            or self.owners.occur_in(one.tail, but=one.head)
            or folded(one.head) in self._listed
            or stem(folded(one.head)) in self._stems
            for one in line.lists
        )


def _outline(lines: Sequence[TypedLine], cast: _Cast, file: str) -> _Outline:
    result = _Outline(file)
    if _has_plain_headings(lines):
        first = next(k for k, line in enumerate(lines) if line.plain_heading)
        is_list = [k >= first and not line.plain_heading for k, line in enumerate(lines)]
        is_heading = [bool(line.plain_heading) for line in lines]
    else:
        is_list = [cast.has_a_list(line) for line in lines]
        is_heading = _headings(lines, is_list)
    people = _Cast(list(compress(lines, is_list)))
    last = max((k for k, real in enumerate(is_list) if real), default=-1)

    for k, line in enumerate(lines):
        if line.text.lower() == KEEP_ORDER and not result.sections:
            result.keeps_order = True
        elif not is_list[k] and not line.plain_heading and _mentions(line, people):
            raise _not_a_list(line, file)
        elif is_heading[k]:
            result.sections.append(_Section(line))
        elif not is_list[k] and _is_title(lines, k, is_list, last, result.sections):
            result.titles.append(line)
        elif line.text.startswith("#"):
            continue
        elif not line.lists or not (is_list[k] or result.sections or line.lists[0].tail):
            raise _not_a_list(line, file)
        else:
            result.sections = result.sections or [_Section(None)]
            result.sections[-1].lines.append(line)
    return result


def _headings(lines: Sequence[TypedLine], is_list: list[bool]) -> list[bool]:
    """A heading names a side or speaks of lists. So do two labels, like `Cats:` and `Dogs:`."""
    by_word = [
        not real
        and not (line.lists and line.is_equation and not line.lists[0].tail)
        and bool(roles_named(line.text) or any(map(_HEADING_WORD.fullmatch, words(line.text))))
        for line, real in zip(lines, is_list, strict=True)
    ]
    labels = [
        k
        for k, line in enumerate(lines[:-1])
        if not is_list[k] and is_list[k + 1] and (not line.lists or line.text.endswith("s:"))
        if k == 0 or by_word[k] or lines[k - 1].block != line.block
    ]
    found = [worded or (len(labels) == 2 and k in labels) for k, worded in enumerate(by_word)]
    # Right below a list, `Guy:` is somebody who lists nobody, unless a second heading is wanted.
    sole = [k for k in range(len(lines) - 1) if found[k] and not found[k + 1]]
    for k, line in enumerate(lines[1:], 1):
        if found[k] and lines[k - 1].lists and lines[k - 1].block == line.block and line.lists:
            found[k] = not may_be_a_name(line.lists[0].head) or sole[1:] == [k]
    return found


def _mentions(line: TypedLine, people: _Cast) -> bool:
    if line.text.startswith("#"):
        return False
    has_numbered = any(map(NUMBERED.fullmatch, re.findall(r"\w+", line.text)))
    return has_numbered or people.owners.occur_in(without_little_words(line.text))


def _is_title(
    lines: Sequence[TypedLine], k: int, is_list: list[bool], last: int, above: list[_Section]
) -> bool:
    """Above the lists anything is, unless it may be a list. Below them only a sentence is."""
    line = lines[k]
    if any(section.lines for section in above):
        return k > last and not line.lists and len(line.text.split()) > 2
    if not line.lists:
        return not above or len(line.text.split()) > 1
    head, tail, _ = line.lists[0]
    following = lines[k + 1 : k + 2]
    is_apart = not following or following[0].block != line.block
    if not tail:  # It may be somebody who lists nobody.
        return not above and " " in head and (is_apart or following[0].is_numbered)
    is_apart = is_apart or not is_list[k + 1]
    return is_apart or following[0].is_numbered or bool(re.search("[0-9]", line.text))


def _not_a_list(line: TypedLine, file: str) -> InputError:
    if line.lists and not is_role(head := line.lists[0].head):
        cause = f"{excerpt(head)} {_NEEDS_HEADING}"
    else:
        cause = f"expected a name, a colon and a list, not {excerpt(line.text)}"
    return InputError(cause, file, line.number)


def read(request: Request) -> Reading:
    for file in request.files:  # Cutting millions of lines would take long, so count them first.
        if count_newlines(file.data) >= building.MAX_PEOPLE:
            check_people(len(_LIST_LINE.findall(file.data)), file.file)
    reading = _read_spelling(request)
    for file in request.files:
        is_marked_up = is_tex(file.opening)
        comments = comments_in(file, ("#", "%", "\\caption") if is_marked_up else "#")
        if comments and not request.format:
            _check_comments(comments, file, reading.instance)
        quoted = {(one.file, one.line) for one in reading.passages}
        reading = reading.noting(one for one in comments if (one.file, one.line) not in quoted)
    return reading


def _check_comments(comments: list[Passage], file: InputFile, instance: Instance) -> None:
    """After a name, `#` may mark the entries, as in `Arlo: #1 Yara`, and begin no comment."""
    people, lines = Mentions(instance.people), file.text.split("\n")
    for _, text, _, line in comments:
        is_whole_line = lines[(line or 1) - 1].strip() == text.strip()
        is_suspect = re.match(r"#[0-9]+\b|#\w.*#\w", text) or not instance.pair_count
        if is_suspect and not is_whole_line and people.occur_in(without_little_words(text)):
            cause = f"'#' begins a comment, but {excerpt(text)} may be part of the list"
            raise InputError(f"{cause}; delete the marks, or the comment", file.file, line)


def _read_spelling(request: Request) -> Reading:
    texts = [file.text for file in request.files]
    lowered = texts[0].lower()  # A plain search is far quicker than the pattern.
    if (
        not texts[1:]
        and ("men" in lowered or "people" in lowered)
        and _MAY_BE_HEADED.search(lowered)
    ):
        # Under the plain headings a name may be anything, even what looks like markup.
        lines = list(typed_lines(without_subscripts(texts[0]), literally=True))
        if _has_plain_headings(lines):
            try:
                return _read([lines], request)
            except InputError:
                if [*typed_lines(plain(texts[0]))] == lines:
                    raise
    files, notes = [list(typed_lines(plain(text))) for text in texts], []
    for file, text, lines in zip(request.files, texts, files, strict=True):
        if is_tex(text):
            _check_cells(lines, file.file)
            notes.append(f"{file.file} was read as TeX, without its markup")
    return _read(files, request).noting(notes)


def _check_cells(lines: Sequence[TypedLine], file: str) -> None:
    """Where the cells of a tabular part the entries, two names in one cell may be a tie."""
    tails = [(line.number, one.tail) for line in lines for one in line.lists]
    if any(re.search(r"[\w)\]}] *\t\s*[\w(\[{]", tail) for _, tail in tails):
        for number, tail in tails:
            if _TWO_NAMES.search(re.sub(r"[(\[{][^()\[\]{}]*[)\]}]", "|", tail)):
                raise InputError(MAY_BE_A_TIE, file, number)


def _read(lines: Sequence[list[TypedLine]], request: Request) -> Reading:
    for own, file in zip(lines, request.files, strict=True):
        _check_no_capacities(own, file.file)
    cast = _Cast([line for own in lines for line in own])
    outlines = [
        _outline(own, cast, file.file) for own, file in zip(lines, request.files, strict=True)
    ]
    request = request._replace(order="file") if outlines[0].keeps_order else request
    if len(outlines) == 2:
        groups = [_one_side(own) for own in outlines]
        his, hers = (" ".join(line.text for line in own.titles) for own in outlines)
        check_men_come_first(his, hers, outlines[0].file)
        reading = _grouped(groups, request)
    elif _has_plain_headings(lines[0]):
        reading = _grouped(_under_plain_headings(outlines[0]), request)
    else:
        reading = _under_any_headings(outlines[0], request)
    return reading.noting(note for own in outlines for note in own.notes)


def _check_no_capacities(lines: Sequence[TypedLine], file: str) -> None:
    listing = [] if _has_plain_headings(lines) else [line for line in lines if line.lists]
    if listing and all(re.match(r"[0-9]+[,;] *[^\W\d]", line.text) for line in listing):
        cause = "has a number, such as a capacity, before each name; delete it"
        raise InputError(cause, file, listing[0].number)
    for line in lines:
        if re.match(r"[^\W\d]\w* *: *[0-9]+ *: *[^\W\d]", line.text):
            cause = "a number, such as a capacity, stands between two colons; delete it"
            raise InputError(cause, file, line.number)


def _filled(own: _Outline) -> list[_Section]:
    """The sections that have lists. A heading over none is only a title."""
    own.titles += [
        section.heading for section in own.sections if section.heading and not section.lines
    ]
    return [section for section in own.sections if section.lines]


def _one_side(own: _Outline) -> _Group:
    sections = _filled(own)
    if len(sections) > 1:
        raise Unsettled("holds both sides", ["--women"], own.file, sections[1].lines[0].number)
    if not sections and any(line.lists for line in own.titles):
        raise InputError("no line names anyone in the other file", own.file)
    own.titles += [section.heading for section in sections if section.heading]
    return own.file, sections[0].lines if sections else []


def _under_plain_headings(own: _Outline) -> list[_Group]:
    sides: dict[str | None, _Group] = {}
    for section in own.sections:
        line = section.heading or section.lines[0]
        if line.plain_heading is None:
            raise InputError("a list stands above the first heading", own.file, line.number)
        if line.plain_heading in sides:
            cause = f"the heading '{line.plain_heading}:' is given twice"
            raise InputError(cause, own.file, line.number)
        sides[line.plain_heading] = own.file, section.lines
        if "people" in sides and len(sides) > 1:
            raise InputError("mixes people on a circle with men and women", own.file, line.number)
    return [sides[side] for side in SIDE_OF_PREFIX.values() if side in sides]


def _under_any_headings(own: _Outline, request: Request) -> Reading:
    sections = _filled(own)
    lines = [line for section in sections for line in section.lines]
    if not lines:
        tails = " ".join(one.tail for line in own.titles for one in line.lists)
        cause = NEEDS_WOMEN if words(tails) else NUMBERS_FOR_NAMES
        raise InputError(cause if tails.strip() else "holds no lists", own.file)
    headings = [section.heading.text if section.heading else "" for section in sections]
    _check_heads(lines, own.file)
    above = [section.heading for section in sections if section.heading]
    passages = [Passage("heading", line.text, own.file, line.number) for line in above]
    is_numbered = all(line.is_numbered for line in lines)
    if len(sections) == 2 and not is_numbered and request.sides != "one":
        order = -1 if women_come_first(*headings) else 1
        reading = _grouped([(own.file, section.lines) for section in sections][::order], request)
        men, women = (excerpt(heading) for heading in headings[::order])
        return reading.noting([f"read the men under {men} and the women under {women}", *passages])
    if len(sections) > 2 and not is_numbered:
        raise InputError("has more than two headings", own.file, sections[2].lines[0].number)

    named = sides_named(headings[0])
    if named == ["people"] and request.sides is None:
        request = request._replace(sides="one")
    elif is_numbered and request.sides != "one":
        _check_one_seating(lines, own.file)
    if len(sections) == 1 and sections[0].heading and sections[0].heading.plain_heading:
        sides = [(own.file, lines), (own.file, [])]
        if not is_numbered and not any(one.tail for line in lines for one in line.lists):
            return _grouped(sides[:: 1 if named == ["men"] else -1], request)
    (rows,), notes = _rows([(own.file, lines)], request, lower=is_numbered)
    side_by_side = any(len(line.lists) > 1 for line in lines)
    blocks = [one.column if side_by_side else line.block for line in lines for one in line.lists]
    women_first = (side_headed(headings[0]) or next(iter(named), None)) == "women"
    reading = from_ungrouped_rows("paper", rows, request, blocks, women_first)
    return reading.noting([*passages, *notes])


def _check_heads(lines: Sequence[TypedLine], file: str) -> None:
    """Among numbered people, or with a side for its name, a line is no stranger's list."""
    numbered = sum(line.is_numbered for line in lines)
    for line in lines:
        for head, _, _ in line.lists:
            if head.lower() in SIDE_OF_PREFIX.values():
                cause = f"{excerpt(head)} is not a person; give only a list for each person"
                raise InputError(cause, file, line.number)
            if 2 * numbered > len(lines) and not NUMBERED.fullmatch(head):
                cause = f"{excerpt(head)} {_NEEDS_HEADING}"
                raise InputError(cause, file, line.number)


def _check_one_seating(lines: Sequence[TypedLine], file: str) -> None:
    on_circle = lines[0].lists[0].head[0] in "pP"
    for line in lines:
        if any((one.head[0] in "pP") != on_circle for one in line.lists):
            raise InputError("mixes people on a circle with men and women", file, line.number)


def _grouped(groups: Sequence[_Group], request: Request) -> Reading:
    sides, notes = _rows(groups, request)
    return from_rows("paper", sides, request).noting(notes)


def _rows(
    groups: Sequence[_Group], request: Request, lower: bool = False
) -> tuple[list[list[Row]], list[str]]:
    lines = [line for _, own in groups for line in own]
    notation: Notation = "declared" if request.format else "colon"
    if any(line.is_equation for line in lines):
        notation = "equation"
    sides = [
        [
            Row(one.head.lower() if lower else one.head, (), file, line.number)
            for line in own
            for one in line.lists
        ]
        for file, own in groups
    ]
    return split_sides(sides, [one.tail for line in lines for one in line.lists], notation)
