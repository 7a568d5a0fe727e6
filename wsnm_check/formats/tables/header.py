"""A header that says what its columns are: whose row it is, which choice, or whose rank."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, takewhile

from wsnm_check.formats.names import folded, is_id
from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.tables.labels import (
    Label,
    Meaning,
    choice_number,
    heads_partners,
    is_doubtful,
    label,
    may_be_someone,
    speaks_of_choice,
    with_counted_choices,
)
from wsnm_check.formats.tables.table import Strip, Table
from wsnm_check.formats.text.entries import means_nobody
from wsnm_check.formats.vocabulary import is_role, words
from wsnm_check.runtime.errors import InputError

_ROWS_ABOVE_A_HEADER = 10
_CELLS_OF_A_TITLE = 2
NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+][0-9]+)?")
IDS_OR_RANKS = (
    "the numbers may be ids or ranks; choose with --format csv-rows or --format csv-ranks"
)
_NUMBERED = re.compile(r"[mwp][0-9]+")


@dataclass
class Header:
    """Exactly one of `choices`, `ranks` and `people` holds the preferences."""

    table: Table
    row: Strip
    above: list[Strip]
    body: list[Strip]
    choices: list[int] = field(default_factory=list)  # The columns, best first.
    ranks: list[int] = field(default_factory=list)  # With a row for each pair.
    pair: list[int] = field(default_factory=list)  # The two columns of people in such a row.
    people: list[int] = field(default_factory=list)  # The columns of a matrix of ranks.

    @cached_property
    def labels(self) -> list[Label]:
        width = max(len(row.cells) for row in (self.row, *self.body))
        texts = self.row.cells + [""] * (width - len(self.row.cells))
        return with_counted_choices(list(map(label, texts)))

    @property
    def is_ours(self) -> bool:
        """Whether it is the header that `convert` writes, under which a name may be anything."""
        first, *rest = self.row.cells
        return first == "name" and all(cell == f"choice {k}" for k, cell in enumerate(rest, 1))

    def meaning(self, *meanings: Meaning) -> list[int]:
        return [column for column, one in enumerate(self.labels) if one.meaning in meanings]

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.body]

    def holds_numbers(self, column: int) -> bool:
        return all(map(is_rank_or_blank, set(self.cells(column))))

    def holds_ranks(self, *columns: int) -> bool:
        """Whether numbers prevail, so that any other cell is a fault to report."""
        counts = Counter(cell for column in columns for cell in self.cells(column) if cell)
        ranks = sum(count for cell, count in counts.items() if is_rank_or_blank(cell))
        return 2 * ranks > counts.total() or not counts

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.table.file, self.row.line)


def is_rank_or_blank(cell: str) -> bool:
    if not cell or NUMBER.fullmatch(cell) or means_nobody(cell) or cell in "xX":
        return True
    return choice_number(cell) is not None


def headers_of(tables: Sequence[Table], format: str | None) -> list[Header | None]:
    """Each table's header, if it has one that decides the reading."""
    found = list(map(_candidate, tables))
    while True:  # A row that is no header names people, who may undo or explain the other header.
        bodies = (own.body if own else table.rows for own, table in zip(found, tables, strict=True))
        known = set(map(folded, set(chain.from_iterable(row.cells for b in bodies for row in b))))
        known -= _places_in(found, tables)
        decided = [replace(own) if own else None for own in found]
        failed = [k for k, own in enumerate(decided) if own and not _decide(own, known, format)]
        if not failed:
            return decided
        # Of two that fail, one may yet be a matrix over the people in the other's first row.
        found[max(failed, key=lambda k: _has_names(tables[k]))] = None


def _places_in(found: Sequence[Header | None], tables: Sequence[Table]) -> set[str]:
    """Labels such as `2nd` are not people, even if a grid has them in its cells."""
    owners = {folded(row.cells[0]) for table in tables for row in table.filled_rows()}
    labels = {folded(cell) for own in found if own for cell in own.row.cells if not is_id(cell)}
    return {
        text
        for text in labels
        if (text not in owners or text[:1].isdigit()) and choice_number(text) is not None
        if heads_partners(text, is_last=True)
    }


def _has_names(table: Table) -> bool:
    return not all(map(is_rank_or_blank, table.rows[-1].cells[1:]))


def _candidate(table: Table) -> Header | None:
    """The first row that speaks of choices or ranks, or else the first with several cells."""
    rows = table.filled_rows()
    wide = [k for k, row in enumerate(rows[:_ROWS_ABOVE_A_HEADER]) if not row.is_lone]
    titles = takewhile(lambda k: sum(map(bool, rows[k].cells)) <= _CELLS_OF_A_TITLE, wide)
    speaking = (
        k
        for k in wide[: len(list(titles)) + 1]
        if any(label(cell).meaning in ("choice", "list", "rank") for cell in rows[k].cells[:20])
    )
    at = next(chain(speaking, wide), len(rows))
    return Header(table, rows[at], rows[:at], rows[at + 1 :]) if rows[at + 1 :] else None


def _decide(header: Header, known: set[str], format: str | None) -> bool:
    """Fill in the header's columns. A row that names people is a header only over a matrix."""

    def is_person(text: str) -> bool:
        name = folded(text)
        return not is_id(name) and bool(name in known or _NUMBERED.fullmatch(name))

    titles = [list(filter(None, row.cells)) for row in header.above]
    if any(len(cells) > _CELLS_OF_A_TITLE or any(map(is_person, cells)) for cells in titles):
        return False
    named = [k for k, one in enumerate(header.labels) if one.text and is_person(one.subject)]
    named = [k for k in named if not is_role(header.labels[k].text) and not header.is_ours]
    if format == "csv-ranks" and not named:
        for k, one in enumerate(header.labels):
            if k and (is_id(one.text) or may_be_someone(one.text)):
                header.labels[k] = Label(re.findall("[0-9]+", one.text)[-1], "unknown")
                named.append(k)
    if named:
        return _decide_matrix(header, named, format)
    return _decide_pairs(header) or _decide_choices(header, format)


def _decide_matrix(header: Header, named: list[int], format: str | None) -> bool:
    corner = header.labels[0]
    has_owners = any(k not in named for k in header.meaning("name"))
    if not has_owners and (named[0] == 0 or corner.meaning in ("rank", "list")):
        return False  # The names stand over columns of ids.
    if not header.holds_ranks(*named):
        return False
    if not has_owners and corner.text and not any(map(any, map(header.cells, named))):
        return False  # It is a list, over people whose lists are empty.
    for k in [0, *named] if format != "csv-ranks" else []:
        text = header.labels[k].text
        question = text.removesuffix(f"[{header.labels[k].subject}]") if k in named else text
        if k in named and question == text:
            continue
        is_clear = k not in named or not question or speaks_of_choice(question)
        if is_doubtful(question) or not (is_clear or any(map(choice_number, header.cells(k)))):
            cause = f"{excerpt(text)} may head a score matrix; if the numbers are ranks"
            raise header.error(f"{cause}, with 1 for the best, give --format csv-ranks")
    # A column that could hold ranks, under an unknown label, may be a typo and is reported as one.
    known, ranks = set(named), {"", "-", "NA", *map(str, range(len(header.labels)))}
    header.people = [
        k
        for k, one in enumerate(header.labels)
        if k in known
        or (k and one.text and one.meaning == "unknown" and {""} != {*header.cells(k)} <= ranks)
    ]
    return True


def _decide_pairs(header: Header) -> bool:
    """A row for each pair has a column of ranks, and two of people."""
    if header.meaning("choice"):
        return False
    numeric = [k for k in header.meaning("rank", "list", "score") if header.holds_ranks(k)]
    ranks = [k for k in numeric if header.labels[k].meaning == "rank"] or numeric
    people = [k for k in header.meaning("name", "partner", "list") if k not in ranks]
    if len(people) < 2:
        others = [k for k in header.meaning("unknown") if words(header.labels[k].text)]
        people = sorted(
            people + [k for k in others if "unnamed" not in words(header.labels[k].text)]
        )
    if len(people) > 2:
        people = [k for k in people if not header.holds_numbers(k)] or people
    if not ranks or len(people) < 2:
        return False
    if any(is_doubtful(header.labels[k].text) for k in ranks):
        raise header.error("holds scores; each pair must have a rank, with 1 for the best")
    if len(people) > 2 or len(ranks) > 2:
        texts = excerpt([header.labels[k].text for k in sorted(people + ranks)])
        raise header.error(f"of the columns {texts}, keep just two of people and their rank")
    header.ranks, header.pair = ranks, people
    return True


def _decide_choices(header: Header, format: str | None) -> bool:
    labels = header.labels
    choices = header.meaning("choice") or header.meaning("list", "rank")
    if (
        len({tuple(words(labels[k].text)) for k in choices}) > 1
        and labels[choices[0]].meaning != "choice"
    ):
        return False
    others = sorted({k for k, one in enumerate(labels) if one.text or not k} - {*choices})
    if not choices or not others:
        return False
    if all(is_id(labels[k].text) for k in choices) and (
        all(map(header.holds_numbers, choices)) or (others == [0] and header.holds_numbers(0))
    ):
        return False  # The numbers may as well be somebody's ids.
    if labels[choices[0]].meaning != "choice" and choices[0] == 0 and not header.meaning("name"):
        return False  # As in `rank,Ann,Bo`, over columns.
    unknown = [k for k in header.meaning("unknown") if k > choices[0]]
    if format == "csv-rows" and unknown and not choices[1:]:
        return False  # As in `name,top pick,runner-up`: the user has said that these are lists.

    ordered = sorted(choices, key=lambda k: labels[k].number)
    if format != "csv-rows":
        is_numeric = any(header.cells(ordered[0])) and header.holds_numbers(ordered[0])
        check_choices([labels[k].text for k in ordered], is_numeric, header.table, header.row)
    numbers = [labels[k].number for k in ordered]
    if labels[choices[0]].meaning == "choice" and len(set(numbers)) < len(numbers):
        twice = next(k for k in ordered if numbers.count(labels[k].number) > 1)
        raise header.error(f"two columns are the same choice as {excerpt(labels[twice].text)}")
    # A header may be shorter than the longest list.
    unlabelled = range(len(header.row.cells), len(labels))
    goes_on = ordered == choices and choices[-1] + 1 == len(header.row.cells)
    header.choices = ordered + list(unlabelled) * goes_on
    return True


def check_choices(texts: Sequence[str], is_numeric: bool, table: Table, row: Strip) -> None:
    """Refuse labels, given best first, that are not known to stand over lists."""
    for count, text in enumerate(texts, 1):
        if not heads_partners(text, is_last=1 < count == len(texts)):
            cause = (
                f"the label {excerpt(text)} does not say that these are acceptable partners, best "
                "first; if they are, write '1st choice', '2nd choice', ..., "
                "or give --format csv-rows"
            )
            raise InputError(cause, table.file, row.line)
        if is_numeric and texts[1:] and may_be_someone(text):
            raise InputError(f"under {excerpt(text)}, {IDS_OR_RANKS}", table.file, row.line)


def side_column(header: Header) -> int | None:
    """The column that divides the rows in two, as `gender` does."""
    for column in header.meaning("side"):
        if len({cell.casefold() for cell in header.cells(column)} - {""}) == 2:
            return column
    return None
