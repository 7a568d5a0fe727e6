"""The frame of each numeric format, and how nearly a file fits it."""

from typing import NamedTuple

import numpy as np

from wsnm_check.formats.numeric import tokens
from wsnm_check.formats.numeric.number_file import NumberFile
from wsnm_check.runtime.hot_loops import Ints


class _Layout(NamedTuple):
    header_lines: int
    header_width: int
    header: str
    woman_fields: tuple[str, ...] = ("id",)  # What stands before her list.


_ONE_LINE = 1, 2, "the numbers of men and of women on one line"
_THREE_LINES = 3, 1, "0, the number of men and the number of women, each on its own line"
LAYOUTS = {
    "algmatch": _Layout(*_ONE_LINE),
    "matchingproblems": _Layout(*_ONE_LINE, ("id", "lower quota", "capacity")),
    "smti": _Layout(*_THREE_LINES),
    "glasgow": _Layout(*_THREE_LINES, ("id", "capacity")),
    "libstablematching": _Layout(2, 1, "the numbers of men and of women, each on its own line"),
    "roommates": _Layout(1, 1, "the number of people on its own line"),
}


def side_sizes(source: NumberFile, format: str) -> list[int] | None:
    """The size of each side, if the header is that of `format`."""
    counts = source.header(LAYOUTS[format].header_lines, LAYOUTS[format].header_width)
    if counts is None or len(counts) < 3:
        return counts
    if counts[0] == 0:
        return counts[1:]
    # pyhrtc also writes the numbers of single residents, of couples and of hospitals.
    return counts[::2] if counts[1] == 0 and format == "glasgow" else None


def body(source: NumberFile, format: str) -> Ints:
    """The rows after the header, without the trailer that the format may have."""
    rows = source.rows[LAYOUTS[format].header_lines :]
    end = len(rows)
    while end and source.is_prose(rows[end - 1]) and not source.widths[rows[end - 1]]:
        end -= 1
    if end < len(rows) and format == "roommates":
        last = rows[end - 1] if end else source.rows[0]
        opened = (source.tokens.endings[last + 1 : rows[end]] == tokens.COMMENT).any()
        return rows[:end] if opened else rows
    return rows[:end] if format == "matchingproblems" else rows


def misfit(source: NumberFile, format: str) -> tuple[int, int]:
    """How far the file is from looking like `format`. It decides whose error is reported.

    The first number is how many rows are missing or left over, or 0 where the file has a telltale
    sign of the format. The second settles a draw.
    """
    counts, rows, shape = side_sizes(source, format) or [], body(source, format), source.tokens
    if is_score_matrix(source, format, counts, rows):
        return (0, 0)
    if format in ("algmatch", "matchingproblems"):
        return (0, bool((shape.labels[rows] > 1).any()) != (format == "matchingproblems"))
    if format in ("smti", "glasgow"):
        capacities = shape.leading[rows[counts[0] :]] > 1
        return (0, (2 * int(capacities.sum()) > len(capacities)) != (format == "glasgow"))
    if format == "libstablematching":
        # Distinct ids at the head of the first rows tell a cut file from a list of roommates.
        first = rows[: counts[0]][source.widths[rows[: counts[0]]] > 0]
        if len(first) > 1 and (source.field(first, 0) == np.arange(1, len(first) + 1)).all():
            return (0, 2)
    return (abs(len(rows) - sum(counts)), 3)


def is_score_matrix(source: NumberFile, format: str, counts: list[int], rows: Ints) -> bool:
    if format != "libstablematching" or len(rows) != counts[0] or 0 in counts:
        return False
    scores = (source.text(row).replace(",", " ").split() for row in rows)
    return all(len(row) == counts[1] for row in scores)
