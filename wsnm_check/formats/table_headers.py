"""The one recogniser of titles, headers and remarks in a table, of lists or of pairs.

A person heads a list and is named in another. A row that names nobody is therefore a title or a
header, in any language. A row that names people is a header only over a matrix of numbers.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain, pairwise, permutations, takewhile

from wsnm_check.formats.named_lists import NUMBER, is_number_or_mark
from wsnm_check.formats.person_names import folded, is_id, numbering, stem
from wsnm_check.formats.reading import Note, Passage, Request, Unsettled, excerpt
from wsnm_check.formats.table_cells import Strip, Table, filled_columns, is_counting, names_in
from wsnm_check.formats.vocabulary import (
    Meaning,
    choice_number,
    heads_people,
    is_role,
    is_title_word,
    label_number,
    may_be_a_name,
    meaning,
    roles_named,
    side_headed,
    subject,
    words,
)
from wsnm_check.runtime.errors import InputError

_ROWS_ABOVE_A_HEADER = 10
_CELLS_OF_A_TITLE = 2
_SAMPLE = 50  # Columns, and cells of each, by which they are judged to hold numbers.
SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A)")
_MADE_UP = re.compile(r"(?:V|X|Var|Column ?|col_?)(?=[0-9]+$)")
# What prose has and names seldom do: a long word in lower case, a number by itself, punctuation.
_SIGNS_OF_PROSE = [*map(re.compile, (r"^[a-z]{4,} | [a-z]{4}", r"^\d+ | \d", "[:#!?]"))]


@dataclass
class Header:
    table: Table
    row: Strip
    above: list[Strip]
    body: list[Strip]
    people: list[int] = field(default_factory=list)  # The columns of a matrix, or a matching's two.

    @cached_property
    def labels(self) -> list[str]:
        width = max(len(row.cells) for row in (self.row, *self.body))
        return self.row.cells + [""] * (width - len(self.row.cells))

    @cached_property
    def columns(self) -> list[list[str]]:
        return filled_columns(self.body, len(self.labels))

    def cells(self, column: int) -> list[str]:
        """A column with its blanks, so that it has a cell for each row."""
        return [row.cells[column] if column < len(row.cells) else "" for row in self.body]

    @property
    def is_ours(self) -> bool:
        """Whether it is the header that `convert` writes, under which a name may be anything."""
        first, *rest = self.row.cells
        return first == "name" and all(cell == f"choice {k}" for k, cell in enumerate(rest, 1))

    @property
    def has_id_labels(self) -> bool:
        """Whether it is like `id,1,2,3`, whose numbers may be choices or people."""
        return all(map(is_id, self.row.cells[1:]))

    @property
    def passages(self) -> list[Passage]:
        return self.table.passed("title", self.above) + self.table.passed("header", [self.row])

    def refusal(self, cause: str, flags: Sequence[str] = ()) -> InputError:
        return Unsettled(cause, flags, self.table.file, self.row.line)

    def meaning(self, *meanings: Meaning | None) -> list[int]:
        return [k for k, label in enumerate(self.labels) if meaning(label) in meanings]

    def holds_numbers(self, *columns: int) -> bool:
        """Whether numbers prevail, so that any other cell is a fault to report."""
        cells = [cell for k in columns[:_SAMPLE] for cell in self.columns[k][:_SAMPLE]]
        return 2 * sum(map(is_number_or_mark, cells)) > len(cells) or not cells


def is_labelled(cells: Sequence[str]) -> bool:
    """Whether a row has a word for a choice, a list or a rank, as a header would."""
    short = [cell for cell in cells[:20] if len(cell) < 200]
    return any(choice_number(cell) or meaning(cell) in ("list", "rank") for cell in short)


def headers_of(tables: Sequence[Table], request: Request) -> list[Header | None]:
    """The header of each table that has one."""
    found = [_candidate(table, tables) for table in tables]
    while True:  # A row that is no header names people, who may undo or explain the other header.
        bodies = [own.body if own else t.filled for own, t in zip(found, tables, strict=True)]
        people = names_in(chain.from_iterable(row.cells for body in bodies for row in body))
        tops = [own.row.cells for own in found if own]
        for one, other in permutations(tops, 2):  # Two first lists may name only each other.
            if not meaning(one[0]):
                people |= names_in(one[:1]) & names_in(other[1:])
        # `2nd` is nobody, even if a grid has it in its cells.
        heads = {row.cells[0] for body in bodies for row in body if not row.is_lone}
        places = (cell for cell in chain(*tops) if cell not in heads or cell[:1].isdigit())
        people -= {folded(cell) for cell in places if choice_number(cell) and label_number(cell)}
        people -= {*filter(str.isdigit, people)}
        shared = set.intersection(*map(set, tops)) if tops[1:] else set()
        failed = [k for k, h in enumerate(found) if h and not _decide(h, people, shared, request)]
        if not failed:
            return found
        # Of two that fail, one may yet be a matrix over the people in the other's first row.
        found[min(failed, key=lambda k: is_id(tables[k].rows[-1].cells[-1]))] = None


def _candidate(table: Table, tables: Sequence[Table]) -> Header | None:
    """The first row with several cells, unless it is a title or a question over the header."""
    rows = table.filled
    wide = [k for k, row in enumerate(rows[:_ROWS_ABOVE_A_HEADER]) if not row.is_lone]
    for at, following in pairwise([*wide, wide[-1]] if wide else []):
        cells, below = [*filter(None, rows[at].cells)], rows[following].cells
        is_title = is_labelled(below) and not is_labelled(cells)
        is_question = not below[0] and words(below[1]) and is_id(rows[-1].cells[-1])
        if len(cells) > _CELLS_OF_A_TITLE or following == at or not (is_title or is_question):
            break
        # A title names nobody, and nobody lists the corner of a header.
        others = (row.cells for one in tables for row in one.filled if row.cells != rows[at].cells)
        if is_title and any({*cells}.intersection(row) or below[0] in row[1:] for row in others):
            break
    if not wide or not (rows[at + 1 :] or _is_plain_header(rows[at].cells)):
        return None
    return Header(table, rows[at], rows[:at], rows[at + 1 :])


def _is_plain_header(cells: list[str]) -> bool:
    """Whether a row is a header by its words alone, as `name,1st,2nd` is."""
    has_name = any(meaning(cell) == "name" and not stem(cell) for cell in cells[:10])
    return has_name and is_labelled(cells)


def _names_someone(text: str, people: set[str]) -> bool:
    is_list = " " in text and people.issuperset(map(folded, text.split()))
    return bool(names_in([text]) & people or is_list or re.fullmatch("[mw][0-9]+", text))


def header_of_matching(row: Strip, file: str, people: set[str]) -> Header | None:
    """A pair of strangers names nobody either, so here two labels must be words for people."""
    is_lettered = sorted(map(str.lower, row.cells)) == ["m", "w"]
    columns = [k for k, label in enumerate(row.cells) if is_lettered or heads_people(label)]
    if len(columns) < 2 or any(_names_someone(cell, people) for cell in row.cells):
        return None
    if len(columns) > 2:
        columns = [k for k in columns if words(row.cells[k]) != ["id"]]
    header = Header(Table(file, []), row, [], [], columns)
    if len(columns) != 2:
        raise header.refusal(f"of the columns {excerpt(row.cells)}, keep just two of people")
    return header


def _decide(header: Header, people: set[str], shared: set[str], request: Request) -> bool:
    """Whether the row is a header. If it is that of a matrix, fill in its columns."""
    corner, *labels = header.labels
    header.people = []
    if header.is_ours:
        return True
    named = [k for k, label in enumerate(header.labels) if _names_someone(subject(label), people)]
    if not named and request.wants_matrix and not NUMBER.fullmatch(corner):
        named = [k for k, label in enumerate(labels, 1) if is_id(label) or may_be_someone(label)]
    if named and request.numbers != "ids" and _is_matrix(header, named, request):
        return True
    if named:  # Labels may happen to be names, as in `student,Project 1,Project 2`.
        counts = is_counting([str(label_number(label)) for label in labels if label])
        is_counted = counts and meaning(corner) == "name" and label_number(corner) is None
        rest = [label for k, label in enumerate(labels, 1) if k not in named]
        is_plain = any(map(choice_number, rest)) or (
            bool(meaning(corner)) and _is_plain_header([corner, *rest])
        )
        return 0 not in named and (is_plain or is_counted)
    if NUMBER.fullmatch(corner):
        return False
    if header.has_id_labels:  # Unless it is the list of somebody whom nobody lists.
        return not corner or bool(meaning(corner)) or header.holds_numbers(0)
    is_whole = len(header.row.cells) == len(header.labels) or corner.startswith("#")
    return is_whole or bool(shared) or any(map(meaning, header.labels))


def _is_matrix(header: Header, named: list[int], request: Request) -> bool:
    corner, has_owners = header.labels[0], not {*header.meaning("name")} <= {*named}
    is_by_column = 0 in named or (meaning(corner) in ("rank", "list") and header.holds_numbers(0))
    is_list = corner and not any(header.columns[k] for k in named)  # Over empty lists.
    if not header.holds_numbers(*named) or ((is_by_column or is_list) and not has_owners):
        return False
    # A column that could hold ranks, under an unknown label, may be a typo and is reported as one.
    ranks = {"-", "NA", *map(str, range(len(header.labels)))}
    unknown = [k for k in header.meaning(None) if k and header.labels[k] and header.columns[k]]
    if request.numbers == "scores":
        named = named + list(filter(header.holds_numbers, unknown))
    header.people = sorted({*named, *(k for k in unknown if ranks.issuperset(header.columns[k]))})
    return True


def may_be_someone(label: str) -> bool:
    """Whether a label's number may be an id, as in `Woman 2`, `rank_w2` or `Rank [2]`."""
    return bool(re.search(r"(?i)\[[0-9]+\]$|(?<![a-z])([mwh]|(wo)?man)[ _#]*[0-9]+$", label))


def without_automatic_labels(table: Table, tables: Sequence[Table]) -> tuple[Table, list[Passage]]:
    """Remove the `V1,V2` or `0,1` that R and pandas make up, unless a list names those."""
    top, *rows = table.filled or [Strip([""], 0)]
    labels = top.cells[not top.cells[0] :]
    is_made_up = all(map(_MADE_UP.match, labels)) or (labels[0] == "0" and not top.is_lone)
    if not rows or not is_made_up or not is_counting([_MADE_UP.sub("", one) for one in labels]):
        return table, []
    skip = int(not top.cells[0] and is_counting([row.cells[0] for row in rows]))
    telling = {"0"} if labels[0] == "0" else {*labels}
    if any(telling.intersection(row.cells[skip:]) for one in tables for row in one.filled[1:]):
        return table, []
    passages = table.passed("numbers of the rows, and the header" if skip else "header", [top])
    return Table(table.file, [Strip(row.cells[skip:], row.line) for row in rows]), passages


def is_text(cell: str, names: Sequence[str], by_word: bool) -> bool:
    """Whether a cell that nobody lists reads as a title or a remark, beside these names."""
    if not words(cell) or SPREADSHEET_ERROR.fullmatch(cell):
        return False
    if stem(cell) and any(stem(name) == stem(cell) for name in names):
        return False
    if by_word and any(map(is_title_word, words(cell))):
        return True
    signs = (sign for sign in _SIGNS_OF_PROSE if sign.search(cell))
    return any(names and not any(map(sign.search, names)) for sign in signs)


def without_remarks(
    rows: Sequence[Strip], table: Table, other: Table, has_header: bool
) -> tuple[list[Strip], list[Note]]:
    """A lone cell that nobody lists is a title or a remark, or else somebody with no list."""
    if not any(row.is_lone for row in rows):
        return list(rows), []
    listed = names_in(map(subject, {cell for row in other.filled for cell in row.cells[1:]}))
    lone = [k for k, row in enumerate(rows) if row.is_lone and folded(row.text) not in listed]
    heads = [row.cells[0] for row in rows]
    names = [row.cells[0] for row in rows if not row.is_lone] or heads[1:-1] or heads[:1]
    echoed = {row.text for row in other.filled[:3] if other is not table and words(row.text)}
    skipped: set[int] = set()
    # A title looks unlike the names, tops both tables, stands apart, or alone has no number.
    for k in [] if has_header else takewhile(lambda k: k == len(skipped), lone):
        is_apart = [row.line - rows[k].line for row in rows[k + 1 : k + 3]] == [2, 3]
        is_odd = len(rows) > k + 2 and numbering(heads[k + 1 :]) and not numbering(heads[k:])
        is_title = is_text(heads[k], names, by_word=True)
        if is_title or heads[k] in echoed or ((is_apart or is_odd) and len(heads[k]) > 3):
            skipped.add(k)
    notes: list[Note] = [*table.passed("title", (rows[k] for k in sorted(skipped)))]
    end = len(rows)
    for k in reversed([k for k in lone if k not in skipped]):
        is_apart = k > 0 and rows[k].line > rows[k - 1].line + 1
        is_footer = 0 < k == end - 1 and is_text(heads[k], names, is_apart or heads[k].isalpha())
        if is_footer or heads[k].startswith("# ") or not re.search(r"\w", heads[k]):
            notes += table.passed("remark", [rows[k]])
            skipped.add(k)
            end = k if k == end - 1 else end
        elif k in (0, end - 1) or is_apart or heads[k].count(" ") > 2:
            note = f"read {excerpt(heads[k], 200)} as a person with an empty list"
            notes.append(f"{table.file}:{rows[k].line}: {note}")
    # Taken for a person, a remark would stop numbered people from standing by number.
    odd = {k for k in lone if k not in skipped and not stem(heads[k])}
    numbers = numbering([head for k, head in enumerate(heads) if k not in odd and k not in skipped])
    if odd and numbers and numbers != sorted(numbers):
        cause = f"{excerpt(heads[min(odd)])} may be a person or a remark; number it, or delete it"
        raise InputError(cause, table.file, rows[min(odd)].line)
    return [row for k, row in enumerate(rows) if k not in skipped], notes


def two_tables_in(table: Table) -> list[Table] | None:
    """Tables with an empty column between them, or of which the lower has a heading or header."""
    rows = table.filled
    if any("" in row.cells for row in rows):
        filled = {k for row in rows for k, cell in enumerate(row.cells) if cell}
        starts = [k for k in sorted(filled) if k - 1 not in filled]
        if len(starts) == 2 and 3 <= starts[1] < max(filled):
            spans = slice(starts[1]), slice(starts[1], None)
            return [Table(table.file, [Strip(r.cells[s], r.line) for r in rows]) for s in spans]
    listed = set(chain.from_iterable(row.cells[1:] for row in rows))
    top = next((k for k, row in enumerate(rows) if not row.is_lone), 0)
    first, has_heading = rows[top].cells, any(map(is_heading, rows[:top]))
    has_header, labels = _is_plain_header(first), {*first} - {""}

    @cache
    def rows_naming() -> Counter[str]:
        return Counter(name for row in rows for name in names_in(row.cells))

    def is_top(row: Strip) -> bool:
        head = row.cells[0]
        if row.is_lone:
            is_plain = has_heading or any(map(is_title_word, words(head)))
            return is_heading(row) and is_plain and head not in listed
        is_alike = any(cell in labels or choice_number(cell) for cell in row.cells[:10])
        is_alike = is_alike and not any(map(is_id, row.cells))
        if not (head or first[0]):
            return True
        if has_header and is_alike and _is_plain_header(row.cells):  # Unless it names people.
            return all(rows_naming()[folded(cell)] < 2 for cell in {*row.cells} - labels)
        counts = [[label_number(cell) for cell in one[:3]] for one in (first, row.cells)]
        is_echo = row.cells[:2] == first[:2] or counts == [[None, 1, 2]] * 2
        is_echo = is_echo and not any(cell in owners or is_id(cell) for cell in row.cells + first)
        return head not in listed and (is_echo or (is_role(head) and is_role(first[0])))

    owners = {row.cells[0] for row in rows} & listed
    tops = list(map(is_top, rows))
    starts = [k for k in range(top + 1, len(rows) - 1) if tops[k] and not tops[k - 1]]
    if len(starts) > 1:  # Beside `Women`, a lone `Job` is somebody with no list.
        starts = [k for k in starts if not may_be_a_name(rows[k].text)]
    if len(starts) != 1:
        return None
    return [Table(table.file, rows[: starts[0]]), Table(table.file, rows[starts[0] :])]


def is_heading(row: Strip) -> bool:
    names_a_side = roles_named(row.text) or side_headed(row.text)
    return row.is_lone and bool(names_a_side) and not stem(row.text)
