"""The layout of programming contests: the counts, then complete lists with no ids before them."""

import numpy as np

from wsnm_check.formats.numeric.number_file import NumberFile
from wsnm_check.formats.positions import from_id_arrays
from wsnm_check.formats.reading import Reading
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints

_HEADERS = (1, 1), (1, 2), (2, 1)  # Lines, and counts on each: n; or both, on one line or on two.


def sides_of(source: NumberFile) -> tuple[Ints, Ints] | None:
    """The men's rows and the women's, if there are as many as the header promises."""
    for lines, width in _HEADERS:
        counts, rows = source.header(lines, width), source.rows[lines:]
        if counts and min(counts) > 0 and len(rows) == counts[0] + counts[-1]:
            return rows[: counts[0]], rows[counts[0] :]
    return None


def fits(source: NumberFile) -> bool:
    """Whether each row is as long as the other side is large."""
    sides = sides_of(source)
    return sides is not None and all(
        (source.widths[own] == len(other)).all() and not source.tokens.labels[own].any()
        for own, other in zip(sides, reversed(sides), strict=True)
    )


def opens_rows_with_ids(source: NumberFile) -> bool:
    """Whether the rows of a file that `fits` begin with 1, 2, 3, ... on both sides."""
    sides = sides_of(source) or ()
    return all((source.field(rows, 0) == np.arange(1, len(rows) + 1)).all() for rows in sides)


def read_contest(source: NumberFile) -> Reading:
    source.check_syntax(source.rows)
    sides = sides_of(source)
    if sides is None:
        raise source.error("the contest format is n, and then 2n rows", source.rows[0])
    cause = "in the contest format, a row has no id and lists the whole of the other side"
    for own, other in zip(sides, reversed(sides), strict=True):
        source.refuse(
            own, (source.widths[own] != len(other)) | (source.tokens.labels[own] > 0), cause
        )
    lengths, ids, tied = zip(*(source.lists(rows, 0) for rows in sides), strict=True)
    places = source.places(np.concatenate(sides))
    try:
        return from_id_arrays("contest", lengths, ids, np.concatenate(tied), places)
    except InputError as error:
        raise InputError(error.cause, source.file, error.line or int(source.rows[0]) + 1) from None
