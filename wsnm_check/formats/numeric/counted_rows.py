"""The formats that hold only numbers: a header of counts, then a row for each person."""

import numpy as np

from wsnm_check.formats.limits import check_people
from wsnm_check.formats.names import SIDE_OF_PREFIX, placed_by_number
from wsnm_check.formats.numeric import tokens
from wsnm_check.formats.numeric.layouts import LAYOUTS, body, is_score_matrix, side_sizes
from wsnm_check.formats.numeric.number_file import NumberFile
from wsnm_check.formats.reading import Reading, assemble, counted
from wsnm_check.model import numbered_names
from wsnm_check.runtime.hot_loops import Ints


def read_counted_rows(source: NumberFile, format: str, keep_order: bool) -> Reading:
    counts, header = side_sizes(source, format), source.rows[0]
    if counts is None:
        source.check_syntax(source.rows[: LAYOUTS[format].header_lines])
        raise source.error(f"the {format} format begins with {LAYOUTS[format].header}", header)
    check_people(sum(counts), source.file, int(header) + 1)
    rows = body(source, format)
    if is_score_matrix(source, format, counts, rows):
        cause = "is a score matrix, or lacks the women's rows; only preference lists can be read"
        raise source.error(cause, rows[0])
    source.check_syntax(rows)
    if format == "roommates":
        return _read_roommates(source, rows, counts[0])
    _check_row_count(source, format, rows, sum(counts))
    return _read_two_sides(source, format, rows[: counts[0]], rows[counts[0] :], keep_order)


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
        comments = (source.tokens.endings[lines] == tokens.COMMENT) & (source.widths[lines] == 0)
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
    fields = LAYOUTS[format].woman_fields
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
