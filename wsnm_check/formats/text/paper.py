"""From typed text to an instance: a line such as `m2: (w2 w3) w1` for each person."""

import re
from collections.abc import Sequence

from wsnm_check.formats.named_lists import Row, from_rows
from wsnm_check.formats.names import SIDE_OF_PREFIX, without_subscripts
from wsnm_check.formats.reading import Reading, excerpt, skipped
from wsnm_check.formats.request import Request
from wsnm_check.formats.sides import NEEDS_WOMEN, from_ungrouped_rows
from wsnm_check.formats.text.entries import MAY_BE_A_TIE
from wsnm_check.formats.text.lines import NUMBERED, TypedLine, typed_lines
from wsnm_check.formats.text.outline import (
    NEEDS_HEADING,
    Cast,
    Outline,
    Section,
    has_plain_headings,
    outline,
)
from wsnm_check.formats.text.spellings import is_tex, plain
from wsnm_check.formats.text.typed_lists import Notation, split_sides
from wsnm_check.formats.vocabulary import (
    check_men_come_first,
    side_headed,
    sides_named,
    women_come_first,
)
from wsnm_check.runtime.errors import InputError

_MAY_BE_HEADED = re.compile(r"^[ \t,;]*(men|people)\s*:", re.IGNORECASE | re.MULTILINE)
_TWO_NAMES = re.compile(r"\w *, *\w|[0-9] +[mwp][0-9]")
_Group = tuple[str, Sequence[TypedLine]]  # A file, and its lines for one side.


def read_paper(request: Request) -> Reading:
    texts = [file.text for file in request.files]
    if len(texts) == 1 and _MAY_BE_HEADED.search(texts[0]):
        # Under the plain headings a name may be anything, even what looks like markup.
        lines = list(typed_lines(without_subscripts(texts[0]), literally=True))
        if has_plain_headings(lines):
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
    cast = Cast([line for own in lines for line in own])
    outlines = [
        outline(own, cast, file.file) for own, file in zip(lines, request.files, strict=True)
    ]
    request = request._replace(keep_order=request.keep_order or outlines[0].keeps_order)
    if len(outlines) == 2:
        groups = [_one_side(own) for own in outlines]
        his, hers = (" ".join(line.text for line in own.titles) for own in outlines)
        check_men_come_first(his, hers, outlines[0].file)
        reading = _grouped(groups, request)
    elif has_plain_headings(lines[0]):
        reading = _grouped(_under_plain_headings(outlines[0]), request)
    else:
        reading = _under_any_headings(outlines[0], request)
    return reading.noting(note for own in outlines for note in own.notes)


def _filled(own: Outline) -> list[Section]:
    """The sections that have lists. A heading over none is only a title."""
    own.titles += [
        section.heading for section in own.sections if section.heading and not section.lines
    ]
    return [section for section in own.sections if section.lines]


def _one_side(own: Outline) -> _Group:
    sections = _filled(own)
    if len(sections) > 1:
        cause = "holds both sides; leave out --women"
        raise InputError(cause, own.file, sections[1].lines[0].number)
    if not sections and any(line.lists for line in own.titles):
        raise InputError("no line names anyone in the other file", own.file)
    own.titles += [section.heading for section in sections if section.heading]
    return own.file, sections[0].lines if sections else []


def _under_plain_headings(own: Outline) -> list[_Group]:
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


def _under_any_headings(own: Outline, request: Request) -> Reading:
    sections = _filled(own)
    lines = [line for section in sections for line in section.lines]
    if not lines:
        has_strangers = any(one.tail for line in own.titles for one in line.lists)
        raise InputError(NEEDS_WOMEN if has_strangers else "holds no lists", own.file)
    headings = [section.heading.text if section.heading else "" for section in sections]
    _check_heads(lines, own.file)
    is_numbered = all(line.is_numbered for line in lines)
    if len(sections) == 2 and not is_numbered and request.sides != "one":
        order = -1 if women_come_first(*headings) else 1
        reading = _grouped([(own.file, section.lines) for section in sections][::order], request)
        men, women = (excerpt(heading) for heading in headings[::order])
        return reading.noting([f"read the men under {men} and the women under {women}"])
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
    above = (section.heading for section in sections if section.heading)
    return reading.noting(
        [*(skipped("heading", h.text, own.file, h.number) for h in above), *notes]
    )


def _check_heads(lines: Sequence[TypedLine], file: str) -> None:
    """Among numbered people, or with a side for its name, a line is no stranger's list."""
    numbered = sum(line.is_numbered for line in lines)
    for line in lines:
        for head, _, _ in line.lists:
            if head.lower() in SIDE_OF_PREFIX.values():
                cause = f"{excerpt(head)} is not a person; give only a list for each person"
                raise InputError(cause, file, line.number)
            if 2 * numbered > len(lines) and not NUMBERED.fullmatch(head):
                cause = f"{excerpt(head)} {NEEDS_HEADING}"
                raise InputError(cause, file, line.number)


def _check_one_seating(lines: Sequence[TypedLine], file: str) -> None:
    on_circle = lines[0].lists[0].head[0] in "pP"
    for line in lines:
        if any((one.head[0] in "pP") != on_circle for one in line.lists):
            raise InputError("mixes people on a circle with men and women", file, line.number)


def _grouped(groups: Sequence[_Group], request: Request) -> Reading:
    sides, notes = _rows(groups, request)
    return from_rows("paper", sides, request.keep_order).noting(notes)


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
