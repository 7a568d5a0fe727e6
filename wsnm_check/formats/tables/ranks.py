"""Lists from ranks: a matrix with names along the top, or a row for each pair."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby, pairwise
from operator import itemgetter

from wsnm_check.formats.named_lists import Row
from wsnm_check.formats.names import folded
from wsnm_check.formats.reading import excerpt, located
from wsnm_check.formats.tables.header import NUMBER, Header, is_rank_or_blank
from wsnm_check.formats.tables.labels import choice_number
from wsnm_check.formats.vocabulary import words
from wsnm_check.runtime.errors import InputError

_SCORES = (
    "is a score matrix; in each row the ranks must run 1, 2, 3, ..., with 1 for the best "
    "and a blank for unacceptable"
)


@lru_cache(maxsize=1 << 14)
def _rank(cell: str) -> float | None:
    """None for a blank or a mark such as `-`, which leaves the person out of the list."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if not is_rank_or_blank(cell):
        raise InputError(f"{excerpt(cell)} is not a rank")
    return choice_number(cell)


def _entries(ranked: Iterable[tuple[float, str]]) -> list[str | list[str]]:
    ordered = sorted(ranked, key=itemgetter(0))
    ties = ([name for _, name in tie] for _, tie in groupby(ordered, itemgetter(0)))
    return [tie if len(tie) > 1 else tie[0] for tie in ties]


def from_matrix(header: Header, owner: int, is_square: bool) -> list[Row]:
    """With `is_square`, the people along the top are those down the side."""
    if header.meaning("score"):
        raise header.error(_SCORES)
    file, rows = header.table.file, []
    names = [header.labels[column].subject for column in header.people]
    for name, row in zip(header.cells(owner), header.body, strict=True):
        cells = (row.cells[k] if k < len(row.cells) else "" for k in header.people)
        with located(file, row.line):
            given = list(map(_rank, cells))
        ranked = [
            (rank, other)
            for rank, other in zip(given, names, strict=True)
            if rank is not None and not (is_square and folded(other) == folded(name))
        ]
        if not _is_ranking(ranked):
            raise InputError(_SCORES, file, header.row.line)
        rows.append(Row(name, _entries(ranked), file, row.line))
    return rows


def _is_ranking(ranked: list[tuple[float, str]]) -> bool:
    """Whether numbers run as ranks do. After a tie they may go on as 1 1 2 or as 1 1 3."""
    steps = enumerate(pairwise([0, *sorted(rank for rank, _ in ranked)]), 1)
    return all(value and value in (before, before + 1, place) for place, (before, value) in steps)


def from_pairs(
    header: Header, owner: int, rank_column: int, group: int | None = None
) -> tuple[list[Row], list[str]]:
    """The rows in the order in which their owners first appear, and each one's `group`."""
    file, partner = header.table.file, sum(header.pair) - owner
    groups = [""] * len(header.body) if group is None else header.cells(group)
    lists: dict[tuple[str, str], tuple[int, list[tuple[float, str]]]] = {}
    columns = map(header.cells, (owner, partner, rank_column))
    for row, side, name, other, cell in zip(header.body, groups, *columns, strict=True):
        _, ranked = lists.setdefault((name, side), (row.line, []))
        try:
            rank = _rank(cell)
        except InputError as error:
            raise InputError(error.cause, file, row.line) from None
        if rank is not None:
            ranked.append((rank, other))
    # Numbers that are called ranks may have gaps. Others must show that they are not scores.
    text = header.labels[rank_column].text
    for line, ranked in lists.values():
        if min(ranked, default=(1,))[0] < 1 or not ("rank" in words(text) or _is_ranking(ranked)):
            cause = f"the column {excerpt(text)} may hold scores; ranks run 1, 2, 3, ..."
            raise InputError(
                f"{cause}, with 1 for the best and a blank for unacceptable", file, line
            )
    rows = [Row(name, _entries(ranked), file, line) for (name, _), (line, ranked) in lists.items()]
    return rows, [] if group is None else [side for _, side in lists]
