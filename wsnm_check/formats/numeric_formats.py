"""The formats that hold only numbers: a header of counts, then a row for each person."""

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from wsnm_check.formats.named_lists import Row, from_id_arrays, from_unnamed_rows
from wsnm_check.formats.number_tokens import COMMENT, NumberFile
from wsnm_check.formats.person_names import SIDE_OF_PREFIX, placed_by_number
from wsnm_check.formats.reading import (
    RANKS_OR_SCORES,
    Passage,
    Reading,
    Request,
    Resemblance,
    Unsettled,
    assemble,
    check_plausible,
    counted,
    located,
    the_only_success,
)
from wsnm_check.formats.vocabulary import main_words, side_headed
from wsnm_check.model import numbered_names
from wsnm_check.model.building import check_people
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints


class _Layout(NamedTuple):
    header_lines: int
    header_width: int
    header: str
    woman_fields: tuple[str, ...] = ("id",)  # What stands before her list.


_ONE_LINE = 1, 2, "the numbers of men and of women on one line"
_THREE_LINES = 3, 1, "0, the number of men and the number of women, each on its own line"
_LAYOUTS = {
    "algmatch": _Layout(*_ONE_LINE),
    "matchingproblems": _Layout(*_ONE_LINE, ("id", "lower quota", "capacity")),
    "smti": _Layout(*_THREE_LINES),
    "glasgow": _Layout(*_THREE_LINES, ("id", "capacity")),
    "libstablematching": _Layout(2, 1, "the numbers of men and of women, each on its own line"),
    "roommates": _Layout(1, 1, "the number of people on its own line"),
}
_NUMBERS = re.compile(r"^[ \t,;]*([0-9][0-9 \t,;]*)(#.*|//.*)?$", re.MULTILINE)
_FIRST_IS_DIGIT = re.compile(r"\s*+(?:#.*+\s*+)*+[0-9]")
_CONTEST_HEADERS = (1, 1), (1, 2), (2, 1)  # Lines, and counts on each.


def resemblance(request: Request) -> Resemblance:
    opening = request.files[0].opening
    numbers = _NUMBERS.search(opening)
    if len(request.files) > 1 or not (numbers or _FIRST_IS_DIGIT.match(opening)):
        return Resemblance.NONE
    if numbers and re.search(r"=.*[;\[(]", opening[: numbers.start()]):  # It is source code.
        return Resemblance.NONE
    if not numbers or len(re.findall("[0-9]+", numbers[1])) > 2:
        return Resemblance.FAINT
    if not re.search(r"[^\W\d]|^ *-|: *\[", opening, re.MULTILINE):
        return Resemblance.CERTAIN
    has_words_below = re.search(r"^ *[^\W\d]", opening[numbers.end() :], re.MULTILINE)
    return Resemblance.LIKELY if has_words_below else Resemblance.STRONG


def read(request: Request) -> Reading:
    if len(request.files) > 1:
        cause = f"the {request.format} format holds both sides in one file"
        raise Unsettled(cause, ["--women"], request.files[0].file)
    source = NumberFile(request.files[0])
    if not len(source.rows):
        raise InputError("holds no numbers", source.file)
    if request.wants_matrix:
        return _read_matrices(source, request).noting(source.notes)
    formats, notes = ([request.format], []) if request.format else _candidates(source)
    readers = [
        partial(_read_contest, source)
        if format == "contest"
        else partial(_read_counted_rows, source, format, request.order == "file")
        for format in formats
    ]
    try:
        reading = the_only_success(readers, source.file)
    except InputError as error:
        _check_other_kinds(source)
        flags = error.flags if isinstance(error, Unsettled) else RANKS_OR_SCORES
        raise Unsettled(error.cause, flags, error.file, error.line) from None
    # Complete lists of ids cannot be told from a matrix of ranks.
    is_guess = notes or (reading.format == "contest" and not request.format)
    reading = reading.noting(source.notes)
    return reading.guessing(*notes) if is_guess else reading


def _check_other_kinds(source: NumberFile) -> None:
    """Two kinds of file that are not read would get a misleading error from any of the formats."""
    rows, at, cases = source.rows, 1, 0
    while at < len(rows) and source.widths[rows[at]] == 1:  # Each case is n, and then 2n rows.
        at, cases = at + 1 + 2 * int(source.field(rows[at : at + 1], 0)[0]), cases + 1
    if cases and at == len(rows) and source.header(1, 1) == [cases]:
        cause = f"holds {counted(cases, 'instance')} below their number; give one by itself"
        raise source.error(cause, rows[0])
    counts = source.header(2, 1)
    if counts and 0 < counts[0] == len(rows) - 2:
        widths = {len(source.text(row).replace(",", " ").split()) for row in rows[2:]}
        if widths == {counts[1]}:
            raise source.error("is a score matrix, or lacks the women's rows", rows[2])


def _read_matrices(source: NumberFile, request: Request) -> Reading:
    """The frame of `contest` or of `roommates`, round ranks or scores."""
    sides: Sequence[Ints] | None = _sides_of(source)
    if sides is None and source.header(1, 1) == [len(source.rows) - 1]:
        sides = [source.rows[1:]]
    if sides is None or request.format not in (None, "contest", "roommates"):
        cause = "expected the counts, and then a row of numbers for each person"
        raise Unsettled(cause, ["--numbers"], source.file, int(source.rows[0]) + 1)

    def row_at(index: int) -> Row:
        cells = re.findall(r"[^\s,;]+", re.sub("(#|//).*", "", source.text(index)))
        return Row(None, cells, source.file, index + 1)

    rows = [list(map(row_at, own.tolist())) for own in _men_first(source, sides)]
    return from_unnamed_rows("contest" if rows[1:] else "roommates", rows, request)


def _men_first(source: NumberFile, sides: Sequence[Ints]) -> Sequence[Ints]:
    """The men's rows come first, unless `# women` and then `# men` stand over the sides."""
    headed = []
    for rows in filter(len, sides):
        above = next((k for k in range(rows[0] - 1, 0, -1) if source.text(k).strip()), 0)
        said = main_words(source.text(above))
        # A longer comment, such as `# lists of women`, may speak of those who are ranked.
        is_heading = 0 < len(said) <= 2 and not source.widths[above]
        headed.append(side_headed(said[0]) if is_heading else None)
    return sides[::-1] if headed == ["women", "men"] else sides


def _candidates(source: NumberFile) -> tuple[list[str], list[str]]:
    """The formats whose header the file has, the nearest fit first, and any notes."""
    formats = [name for name in _LAYOUTS if _side_sizes(source, name)]
    if not formats:
        source.check_syntax(source.rows[:1])
        cause = "expected one or two counts; if this is one side in CSV, add --women FILE"
        raise source.error(cause, source.rows[0])
    if len(formats) > 1:
        formats.sort(key=partial(_misfit, source))
    sides = _sides_of(source)
    if sides is None:
        return formats, []
    if formats == ["roommates"]:  # There is one count, and twice as many rows.
        return ["contest", *formats], []
    if len(source.rows) == 3 and source.header(3, 1) in ([1, 0, 0], [1, 1, 1]):
        return ["contest"], []
    if not _fits(source):
        return formats, []
    if _opens_rows_with_ids(source):
        return formats, ["read each row's first number as an id; --format contest reads a choice"]
    return [*formats, "contest"], []


def _side_sizes(source: NumberFile, format: str) -> list[int] | None:
    """The size of each side, if the header is that of `format`."""
    counts = source.header(_LAYOUTS[format].header_lines, _LAYOUTS[format].header_width)
    if counts is None or len(counts) < 3:
        return counts
    if counts[0] == 0:
        return counts[1:]
    # pyhrtc also writes the numbers of single residents, of couples and of hospitals.
    return counts[::2] if counts[1] == 0 and format == "glasgow" else None


def _body(source: NumberFile, format: str) -> Ints:
    """The rows after the header, without the trailer that the format may have."""
    rows = source.rows[_LAYOUTS[format].header_lines :]
    end = len(rows)
    while end and source.is_prose(rows[end - 1]) and not source.widths[rows[end - 1]]:
        end -= 1
    if end < len(rows) and format == "roommates":
        last = rows[end - 1] if end else source.rows[0]
        opened = (source.tokens.endings[last + 1 : rows[end]] == COMMENT).any()
        return rows[:end] if opened else rows
    return rows[:end] if format == "matchingproblems" else rows


def _misfit(source: NumberFile, format: str) -> tuple[bool, int, bool]:
    """How far the file is from looking like `format`. It decides whose error is reported."""
    counts, rows, shape = _side_sizes(source, format) or [], _body(source, format), source.tokens
    if format in ("algmatch", "matchingproblems"):
        return False, 0, bool((shape.labels[rows] > 1).any()) != (format == "matchingproblems")
    if format in ("smti", "glasgow"):
        capacities = shape.leading[rows[counts[0] :]] > 1
        return False, 0, (2 * int(capacities.sum()) > len(capacities)) != (format == "glasgow")
    return True, abs(len(rows) - sum(counts)), False


def _read_counted_rows(source: NumberFile, format: str, keep_order: bool) -> Reading:
    counts, header = _side_sizes(source, format), source.rows[0]
    if counts is None:
        source.check_syntax(source.rows[: _LAYOUTS[format].header_lines])
        raise source.error(f"the {format} format begins with {_LAYOUTS[format].header}", header)
    check_people(sum(counts), source.file, int(header) + 1)
    rows = _body(source, format)
    source.check_syntax(rows)
    if len(rest := source.rows[_LAYOUTS[format].header_lines + len(rows) :]):
        trailer = " ".join(source.text(row).strip() for row in rest[:20])
        source.notes.append(Passage("text", trailer, source.file, int(rest[0]) + 1))
    if format == "roommates":
        return _read_roommates(source, rows, counts[0])
    _check_row_count(source, format, rows, sum(counts))
    men, women = _men_first(source, [rows[: counts[0]], rows[counts[0] :]])
    return _read_two_sides(source, format, men, women, keep_order)


def _check_row_count(source: NumberFile, format: str, rows: Ints, promised: int) -> None:
    if len(rows) != promised:
        expected = counted(promised, "row")
        cause = f"the {format} header promises {expected}, not the {len(rows)} given"
        raise source.error(cause, rows[promised] if len(rows) > promised else source.rows[0])


def _read_roommates(source: NumberFile, rows: Ints, count: int) -> Reading:
    notes = []
    if len(rows) < count:
        # Blank lines are empty lists only when rows are missing; otherwise they are spacing.
        lines = np.arange(source.rows[0] + 1, len(source.widths))
        comments = (source.tokens.endings[lines] == COMMENT) & (source.widths[lines] == 0)
        last = rows[-1] if len(rows) else source.rows[0]
        trailer = lines[comments & (lines > last)].min(initial=len(source.widths))
        lines = lines[~comments & (lines < trailer)]
        rows = lines[: max(count, int((lines <= last).sum()))]
        if len(blanks := rows[source.widths[rows] == 0]):
            where = f"{source.file}:{blanks[0] + 1}"
            notes.append(f"{where}: read blank rows as empty lists, {len(blanks)} in all")
    _check_row_count(source, "roommates", rows, count)
    # Nobody lists themselves, so rows that all begin with their own number begin with an id.
    has_ids = (source.tokens.leading[rows] > 0).all() and (
        source.field(rows, 0) == np.arange(1, count + 1)
    ).all()
    cause = "rows of roommates have no ids, or else the ids 1, 2, 3, ... in order"
    source.refuse(rows, source.tokens.labels[rows] > has_ids, cause)
    lengths, choices, tied = source.lists(rows, int(has_ids))
    _number_people(source, rows, lengths, choices, np.arange(1, count + 1), 0, "p")
    names = numbered_names(count, None)
    reading = assemble("roommates", names, None, lengths, choices, tied, source.places(rows))
    return reading.noting(notes)


def _read_two_sides(
    source: NumberFile, format: str, men: Ints, women: Ints, keep_order: bool
) -> Reading:
    fields = _LAYOUTS[format].woman_fields
    _check_fields(source, format, men, ("id",))
    notes = _check_fields(source, format, women, fields)
    men, men_notes = _placed(source, men, "m", keep_order)
    women, women_notes = _placed(source, women, "w", keep_order)
    rows, men_ids, women_ids = np.append(men, women), source.field(men, 0), source.field(women, 0)

    skip = np.repeat([1, len(fields)], [len(men), len(women)])
    lengths, choices, tied = source.lists(rows, skip)
    his, hers = np.split(choices, [lengths[: len(men)].sum()])
    _number_people(source, men, lengths[: len(men)], his, women_ids, len(men), "w")
    _number_people(source, women, lengths[len(men) :], hers, men_ids, 0, "m")
    names = [f"m{id}" for id in men_ids.tolist()] + [f"w{id}" for id in women_ids.tolist()]
    reading = assemble(format, names, len(men), lengths, choices, tied, source.places(rows))
    return reading.noting(notes + men_notes + women_notes)


def _check_fields(
    source: NumberFile, format: str, rows: Ints, fields: tuple[str, ...]
) -> list[str]:
    """Check what stands before the lists of one side, and return any notes."""
    shape, size = source.tokens, len(fields)
    labels, missing = shape.labels[rows], shape.leading[rows] < size
    cause = f"in the {format} format, this row must begin with: {', '.join(fields)}"
    if format == "matchingproblems":
        source.refuse(rows, missing | (labels != size), f"{cause}; each with a colon after it")
    source.refuse(rows, missing | (labels > size), cause)
    if format == "smti":
        source.refuse(rows, shape.bare[rows] > 1, "in the smti format, every group is bracketed")
    if "capacity" in fields:
        capacities = source.field(rows, size - 1)
        source.refuse(rows, capacities > 1, "a capacity above 1: nobody may have two partners")
        source.refuse(rows, capacities < 1, "a capacity of 0: every capacity must be 1")
    if "lower quota" in fields:
        quotas = source.field(rows, 1)
        source.refuse(rows, quotas > 1, "the lower quota is above the capacity")
        if quotas.any():
            return [f"ignored {counted(int(quotas.sum()), 'lower quota')}: anyone may stay single"]
    return []


def _placed(
    source: NumberFile, rows: Ints, prefix: str, keep_order: bool
) -> tuple[Ints, list[str]]:
    """The rows of one side in the order in which their people stand, and any notes."""
    ids, side, notes = source.field(rows, 0), SIDE_OF_PREFIX[prefix], []
    order = ids.argsort(kind="stable")
    if len(repeats := order[1:][np.diff(ids[order]) == 0]):
        index = int(repeats.min())
        first = rows[(ids == ids[index]).argmax()] + 1
        cause = f"{prefix}{ids[index]} is given twice, first on line {first}"
        raise source.error(cause, rows[index])
    if len(ids) and (ids.min(), ids.max()) != (1, len(ids)):
        notes.append(f"the {side}'s ids are not 1 to {len(ids)}; each name keeps its id")
    if keep_order or (np.diff(ids) > 0).all():
        return rows, notes
    return rows[order], [*notes, placed_by_number(side)]


def _number_people(
    source: NumberFile, rows: Ints, lengths: Ints, entries: Ints, ids: Ints, first: int, prefix: str
) -> None:
    """Turn `entries`, in place, from `ids` into person numbers that count from `first`."""
    if not len(entries):
        return
    consecutive = len(ids) and (np.diff(ids) == 1).all()
    if consecutive and ids[0] <= entries.min() and entries.max() <= ids[-1]:
        entries += first - int(ids[0])
        return
    unknown = ~np.isin(entries, ids)
    if unknown.any():
        entry = unknown.argmax()
        row = rows[lengths.cumsum().searchsorted(entry, side="right")]
        raise source.error(f"{entries[entry]} is not among the {SIDE_OF_PREFIX[prefix]}'s ids", row)
    order = ids.argsort().astype(np.int32)
    entries[:] = order[ids[order].searchsorted(entries)] + first


def _sides_of(source: NumberFile) -> tuple[Ints, Ints] | None:
    """The men's rows and the women's, if there are as many as the header promises."""
    for lines, width in _CONTEST_HEADERS:
        counts, rows = source.header(lines, width), source.rows[lines:]
        if counts and min(counts) > 0 and len(rows) == counts[0] + counts[-1]:
            return rows[: counts[0]], rows[counts[0] :]
    return None


def _fits(source: NumberFile) -> bool:
    """Whether each row is as long as the other side is large."""
    sides = _sides_of(source)
    return sides is not None and all(
        (source.widths[own] == len(other)).all() and not source.tokens.labels[own].any()
        for own, other in zip(sides, reversed(sides), strict=True)
    )


def _opens_rows_with_ids(source: NumberFile, first: int = 1) -> bool:
    """Whether the rows begin with 1, 2, 3, ..., or with 0, 1, 2, ..., on both sides."""
    return all(
        source.widths[rows].all() and (source.field(rows, 0) == np.arange(len(rows)) + first).all()
        for rows in _sides_of(source) or ()
    )


def _read_contest(source: NumberFile) -> Reading:
    source.check_syntax(source.rows)
    sides = _sides_of(source)
    if sides is None:
        raise source.error("the contest format is n, and then 2n rows", source.rows[0])
    firsts = [] if _fits(source) else [k for k in (0, 1) if _opens_rows_with_ids(source, k)]
    cause = "in the contest format, all rows are complete lists, or all begin with their ids"
    for own, other in zip(sides, reversed(sides), strict=True):
        source.refuse(own, source.tokens.labels[own] > len(firsts), cause)
        source.refuse(own, (source.widths[own] != len(other)) & (not firsts), cause)
    ordered = _men_first(source, sides)
    lengths, ids, tied = zip(*(source.lists(rows, len(firsts)) for rows in ordered), strict=True)
    places, bases = source.places(np.concatenate(ordered)), firsts or (1, 0)
    with located(source.file, int(source.rows[0]) + 1):
        reading = from_id_arrays("contest", lengths, ids, np.concatenate(tied), places, bases)
    if firsts:
        check_plausible(reading, (), source.file)
    return reading
