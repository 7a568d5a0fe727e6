"""Everyone's list, from tables whose headers say what the columns are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from wsnm_check.formats.doubts import skipped_title
from wsnm_check.formats.named_lists import Row, members
from wsnm_check.formats.names import folded
from wsnm_check.formats.reading import counted, excerpt, skipped
from wsnm_check.formats.tables import headings, ranks
from wsnm_check.formats.tables.givers import giver_of, owner_of_pairs
from wsnm_check.formats.tables.header import Header, side_column
from wsnm_check.formats.tables.labels import LAST
from wsnm_check.formats.tables.spare_columns import left_out
from wsnm_check.formats.tables.table import Table
from wsnm_check.formats.vocabulary import words


@dataclass
class HeadedLists:
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # Each row's side, if a column gives it.


def headed_lists(
    tables: Sequence[Table], headers: Sequence[Header | None]
) -> list[HeadedLists | None]:
    """The lists of each table that has a header. The last table lists the first one's people."""
    listed = list(map(_listed, tables, headers))[::-1]
    owners: list[int | None] = []
    for side, header in enumerate(headers):
        if header is not None and header.pair:
            other = headers[-1 - side] if len(headers) == 2 else None
            owners.append(owner_of_pairs(header, side if len(headers) == 2 else None, other))
        else:
            owners.append(_owner(header, listed[side]) if header else None)
    names = [
        set(map(folded, header.cells(owner) if header and owner is not None else _first(table)))
        for table, header, owner in zip(tables, headers, owners, strict=True)
    ]
    return [
        None if header is None or owner is None else _read(header, owner, mine, others, len(tables))
        for header, owner, mine, others in zip(headers, owners, listed, names[::-1], strict=True)
    ]


def _first(table: Table) -> Iterable[str]:
    return (row.cells[0] for row in table.filled_rows())


def _listed(table: Table, header: Header | None) -> set[str]:
    """Whom a table lists."""
    cells: Iterable[str]
    if header is None:
        cells = chain.from_iterable(row.cells[1:] for row in table.rows)
    elif header.people:
        cells = (header.labels[k].subject for k in header.people)
    elif header.choices and header.choices == list(range(1, len(header.labels))):
        cells = chain.from_iterable(row.cells[1:] for row in header.body)
    else:
        cells = chain.from_iterable(map(header.cells, header.choices or header.pair))
    return set(map(folded, set(cells))) - {""}


def _owner(header: Header, listed: set[str]) -> int:
    """The column of names. Of several, such as `id` and `name`, the one that the lists use."""

    def merit(column: int) -> tuple[object, ...]:
        text, meaning, _ = header.labels[column]
        mentions = len(listed.intersection(map(folded, header.cells(column))))
        is_name = meaning == "name"
        is_free = meaning not in ("aside", "side", "capacity")
        has_text = not header.holds_numbers(column)
        return is_name and mentions > 0, mentions, "name" in words(text), is_name, is_free, has_text

    used = {*header.choices, *header.people}
    return max((k for k in range(len(header.labels)) if k not in used), key=merit)


def _read(
    header: Header, owner: int, listed: set[str], others: set[str], files: int
) -> HeadedLists:
    file, result = header.table.file, HeadedLists()
    result.notes += [skipped_title("title", row.text, file, row.line) for row in header.above]
    result.notes.append(skipped("header", header.row.text, file, header.row.line))
    result.notes += _without_remarks(header, owner, listed)
    group = side_column(header) if files == 1 else None
    used = {owner, group, *header.choices, *header.people, *header.pair, *header.ranks}
    result.notes += left_out(
        header, owner, [k for k in range(len(header.labels)) if k not in used], others
    )
    if len(header.ranks) == 2 and files == 2:
        raise header.error("holds the ranks of both sides; leave out --women")
    if header.ranks:
        _add_pairs(result, header, owner, group)
        return result
    if header.people:
        result.rows = ranks.from_matrix(header, owner, is_square=files == 1)
        result.notes.append(
            f"{file}: read the numbers as ranks that each row gives, the lowest best"
        )
    else:
        result.rows = _from_choices(header, owner)
    result.groups = [] if group is None else header.cells(group)
    return result


def _add_pairs(result: HeadedLists, header: Header, owner: int, group: int | None) -> None:
    is_mutual = len(header.ranks) == 2
    given = {giver_of(header, k) if is_mutual else owner: k for k in header.ranks}
    if len(given) < len(header.ranks):
        raise header.error("both columns of ranks are given by the same person; keep one")
    for person, column in sorted(given.items()):
        rows, groups = ranks.from_pairs(header, person, column, group)
        giver, rank = header.labels[person].text, header.labels[column].text
        result.rows += rows
        result.groups += [giver] * len(rows) if is_mutual else groups
        note = f"read {excerpt(rank)} as given by {excerpt(giver)}, with the lowest best"
        result.notes.append(f"{header.table.file}: {note}")
        partners = header.cells(sum(header.pair) - person)
        if unranked := sum(map(bool, partners)) - sum(
            1 for row in rows for _ in members(row.entries)
        ):
            note = f"left out {counted(unranked, 'pair')} with no {excerpt(rank)}"
            result.notes.append(f"{header.table.file}: {note}")


def _from_choices(header: Header, owner: int) -> list[Row]:
    numbers = [header.labels[k].number for k in header.choices if header.labels[k].number]
    missing = set(range(1, len(numbers) + 1)) - {*numbers}
    if missing and LAST not in numbers and len(numbers) > 1:
        raise header.error(f"no column is labelled as choice {min(missing)}")
    first, columns = header.choices[0], header.choices
    in_order = columns == list(range(first, first + len(columns)))

    def entries(cells: list[str]) -> list[str]:
        if in_order:
            return list(filter(None, cells[first : first + len(columns)]))
        return [cells[k] for k in columns if k < len(cells) and cells[k]]

    return [
        Row(name, entries(row.cells), header.table.file, row.line)
        for name, row in zip(header.cells(owner), header.body, strict=True)
    ]


def _without_remarks(header: Header, owner: int, listed: set[str]) -> list[str]:
    file = header.table.file
    if owner:  # A lone cell stands in the first column, and so is no name.
        remarks = [row for row in header.body if row.is_lone]
        header.body = [row for row in header.body if not row.is_lone]
        return [skipped_title("remark", row.text, file, row.line) for row in remarks]
    if header.is_ours:
        lone = [row for row in header.body[-1:] if row.is_lone and folded(row.text) not in listed]
        note = "{}:{}: read {} as a person with an empty list"
        return [note.format(file, row.line, excerpt(row.text)) for row in lone]
    header.body, notes = headings.without_remarks(header.body, listed, file)
    return notes
