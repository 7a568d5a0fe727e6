"""The formats `csv` and `xlsx`: one table or two, read in the one way under which all agree."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, islice, product, repeat, takewhile
from operator import itemgetter
from typing import Any, NamedTuple

from wsnm_check.formats.list_syntax import split_sides
from wsnm_check.formats.named_lists import (
    NUMBER,
    Row,
    counted_from_zero,
    from_rows,
    from_unnamed_rows,
    is_number_or_mark,
    members,
)
from wsnm_check.formats.person_names import folded, is_id, means_nobody
from wsnm_check.formats.reading import (
    RANKS_OR_SCORES,
    Note,
    Passage,
    Place,
    Reading,
    Request,
    Resemblance,
    Unsettled,
    check_plausible,
    excerpt,
    the_only_reading,
)
from wsnm_check.formats.sides import NEEDS_WOMEN, from_groups, from_ungrouped_rows
from wsnm_check.formats.table_cells import (
    Strip,
    Table,
    csv_tables,
    is_counting,
    is_spaced,
    names_in,
)
from wsnm_check.formats.table_columns import TableLists, in_order_of_choice, lists_under, roles_of
from wsnm_check.formats.table_headers import (
    SPREADSHEET_ERROR,
    Header,
    headers_of,
    is_heading,
    is_labelled,
    is_text,
    may_be_someone,
    two_tables_in,
    without_automatic_labels,
    without_remarks,
)
from wsnm_check.formats.vocabulary import (
    choice_number,
    is_role,
    label_number,
    meaning,
    side_headed,
    women_come_first,
    words,
)
from wsnm_check.formats.workbooks import tables_in
from wsnm_check.runtime.errors import InputError

_CODE = re.compile(r"[=<>{}]|\[\||\w\(")
_CUT = re.compile(r"[\s|:=>\[\]]+")
_ROWS_LOOKED_AT = 50
_SAMPLE = 100  # Lists, and entries of each, by which a layout's likelihood is judged.
_TWO_RANKS = re.compile(r"\(?[0-9]+ ?[,/] ?[0-9]+\)?")
_ONE_SIDE_OR_CIRCLE = "a table of ids may be one side, which needs --women FILE, or a circle"


class _Layout(NamedTuple):
    by_column: tuple[bool, bool]  # For the men's file and for the women's.
    base: int | None = None  # What bare ids count from; None if each list begins with its owner.
    keep_blanks: bool = False  # Among bare ids, whether a blank is someone's empty list.

    @property
    def format(self) -> str:
        if self.by_column[0] != self.by_column[1]:
            return "csv"
        name = "csv-columns" if self.by_column[0] else "csv-rows"
        return name if self.base is None else f"{name}-from-{self.base}"


_LAYOUTS = tuple(
    _Layout((by_column, by_column), base, keep_blanks)
    for base, keep_blanks in [(None, False), (1, False), (0, False), (1, True), (0, True)]
    for by_column in (False, True)
)


@dataclass
class _Trial:
    """What came of one layout."""

    layout: _Layout
    sides: list[TableLists] = field(default_factory=list)
    headers: Sequence[Header | None] = ()
    blank: Place | None = None  # Among bare ids, the first blank that might be someone's list.


def resemblance(request: Request) -> Resemblance:
    """A table shows by its header, or by rows that list one another's owners."""
    if any(file.workbook for file in request.files):
        return Resemblance.CERTAIN
    lines = request.files[0].opening.split("\n")
    heads = {folded(word) for line in lines for word in line.split(maxsplit=1)[:1]}
    rows = [
        line.split()
        if is_spaced(line, heads) and "," not in line
        else [cell.strip(' "') for cell in re.split(r"[,;\t|]", line.strip("| "))]
        for line in lines[:_ROWS_LOOKED_AT]
    ]
    rows = [row for row in rows if any(row[1:])]
    if any(is_labelled(row) and not re.search("[:=]", row[0]) for row in rows[:10]):
        return Resemblance.STRONG
    owners = heads | names_in(re.split(r"[,;\t|]", line.strip("| "))[0] for line in lines)
    listed = names_in(cell for row in rows for cell in row[1:100])
    is_linked = any(map(words, owners & listed)) and not any(_CODE.search(r[0]) for r in rows[:1])
    is_headed = {side_headed(line.strip()) for line in lines if len(line) < 80} >= {"men", "women"}
    if is_linked or len(request.files) > 1 or (rows and (request.sides or is_headed)):
        return Resemblance.LIKELY
    is_code = any(_CODE.search(row[0]) for row in rows) or all(": " in row[0] for row in rows)
    return Resemblance.FAINT if rows and not is_code else Resemblance.NONE


def read(request: Request) -> Reading:
    tables, notes = [], []
    texts = iter(csv_tables([file for file in request.files if not file.workbook]))
    for file in request.files:
        if file.workbook:
            sheets, more = tables_in(file, 3 - len(request.files))
            tables += sheets
            notes += more
        elif request.format == "xlsx":
            raise InputError("is not an .xlsx workbook", file.file)
        else:
            tables.append(next(texts))
    reading = read_tables(tables, request).noting(notes)
    return replace(reading, format="xlsx") if request.files[0].workbook else reading


def read_tables(tables: Sequence[Table], request: Request) -> Reading:
    """Read one table that holds everyone, or the men's and the women's."""
    if request.format == "csv-ranks":
        request = request._replace(format=None, numbers="ranks")
    file, rows = tables[0].file, tables[0].filled
    if tables[1:]:
        return _read_whole(tables, request)
    if not rows:
        raise InputError("is empty", file)
    if _opens_with_sides(rows):
        header = Strip(["side", "name", "preferences"], rows[0].line)
        reading = _read_whole([Table(file, [header, *rows])], request)
        return replace(reading, notes=tuple(n for n in reading.notes if header.text not in n))
    if request.sides != "one" and (parts := two_tables_in(tables[0])):
        return _read_parts(parts, request)
    cells = [] if rows[0].cells[0] else [cell for row in rows[1:] for cell in row.cells[1:]]
    if cells and not request.wants_matrix and all(map(_TWO_RANKS.fullmatch, cells)):
        raise InputError("each cell holds two ranks; give a matrix for each side", file)
    return _read_whole(tables, request)


def _opens_with_sides(rows: list[Strip]) -> bool:
    """Whether the rows are like `man,Arlo,Yara,Xena`. A `Guy` whom somebody lists is no side."""
    if not all(is_role(row.cells[0]) and not row.is_lone for row in rows):
        return False
    return not {row.cells[0] for row in rows} <= {cell for row in rows for cell in row.cells[1:]}


def _read_parts(parts: list[Table], request: Request) -> Reading:
    """Two tables in one. The heading over each, or its corner, may say which is the women's."""
    tables, tops, notes = [], [], []
    for part in parts:
        rows = part.filled
        lone = list(takewhile(lambda row: row.is_lone, rows))
        count = max((k + 1 for k, row in enumerate(lone) if is_heading(row)), default=0)
        corner = [row for row in rows[len(lone) :][:1] if is_role(row.cells[0])]
        tops.append(" ".join(row.cells[0] for row in rows[:count] + corner if words(row.cells[0])))
        notes += part.passed("heading", rows[:count])
        tables.append(Table(part.file, rows[count:]))
    order = -1 if women_come_first(*tops) else 1
    reading = _read_whole(tables[::order], request, prefers_rows=True)
    men = "first" if order == 1 else "second"
    return reading.guessing(f"read two tables in {parts[0].file}; the {men} is the men's", *notes)


def _read_whole(tables: Sequence[Table], request: Request, prefers_rows: bool = False) -> Reading:
    """Read tables of which each holds one side, or everyone. Try each layout that may fit."""
    cleaned = [without_automatic_labels(table, tables) for table in tables]
    tables, notes = [table for table, _ in cleaned], [note for _, own in cleaned for note in own]
    headers = headers_of(tables, request)
    ways = [_orientations(header) for header in headers]
    if request.wants_matrix and not any(headers):
        return _read_bare_matrices(tables, request).noting(notes)
    is_bare = all(table.has_bare_ids for table in tables)
    if len(tables) == 1 and is_bare and not headers[0] and request.sides is None:
        raise Unsettled(_ONE_SIDE_OR_CIRCLE, ["--sides one"], tables[0].file)

    possible = list(product(ways[0], ways[-1]))
    alike = [one for one in _LAYOUTS if one.by_column in possible]
    alike = [one for one in alike if one.base is None or (is_bare and tables[1:])]
    mixed = [_Layout(way) for way in possible if way[0] != way[1] and tables[1:]]
    mixed = [] if is_bare and alike else mixed
    given = [one for one in _LAYOUTS if one.format == request.format]
    rounds = [alike + mixed] if any(headers) else [alike, mixed]
    failures: list[tuple[float, InputError]] = []
    for layouts in [given] if given else rounds:
        successes: list[tuple[Reading, _Trial]] = []
        for layout in layouts:
            if not is_bare and any(one.instance.pair_count > _SAMPLE for one, _ in successes):
                break  # So many names do not fit two layouts.
            trial = _Trial(layout)
            try:
                _cut(trial, tables, headers, request)
                if trial.blank or not layout.keep_blanks:
                    successes.append((_read_trial(trial, tables, request, not given), trial))
            except InputError as error:
                failures.append((_likelihood(trial, len(tables)), error.with_traceback(None)))
        if successes:
            reading = _chosen(successes, tables, not given, prefers_rows)
            if "-from-" in reading.format and not given and not request.numbers:
                _check_headings(reading)
            return reading.noting(notes)
    for table in tables:
        if not table.rows:
            raise InputError("is empty", table.file)
    fault, last = max(failures, key=itemgetter(0))[1], [*filter(None, tables[0].rows[-1].cells[1:])]
    is_numeric = last and all(map(NUMBER.fullmatch, last))
    if isinstance(fault, Unsettled) or request.wants_matrix or not is_numeric:
        raise fault
    cause = fault.cause if all(map(is_id, last)) else "is a score matrix"
    raise Unsettled(cause, RANKS_OR_SCORES[::-1], fault.file, fault.line)


def _orientations(header: Header | None) -> list[bool]:
    """Whether the lists may run down the columns. Only the corner of `id,1,2,3` can tell."""
    if header is None:
        return [False, True]
    if not header.has_id_labels or header.people or not header.holds_numbers(0):
        return [False]
    kind = meaning(header.labels[0])
    return [False] if kind == "name" else [True] if kind in ("rank", "list") else [False, True]


def _titles(table: Table) -> list[Strip]:
    """The lone cells at the top that have a word in them, which no mistyped id has."""
    word = re.compile(r"[^\W\d_]{2}")
    return list(takewhile(lambda row: row.is_lone and word.search(row.text), table.filled))


def _turned(table: Table, other: Table) -> tuple[Table, list[Passage]]:
    """The table on its side. The owners stand in a wide row, so lone cells above are titles."""
    rows, titles = table.filled, _titles(table)
    names = [row.cells[0] for row in rows[1:-1] if not row.is_lone]
    if rows and len(titles) == len(rows):  # It is one person's column.
        names = [row.text for row in rows[1:]]
        is_listed = any(rows[0].text in row.cells[1:] for row in other.filled[1:])
        titles = titles[:1] if not is_listed and is_text(rows[0].text, names, by_word=True) else []
    is_apart = len(rows) > 2 and rows[-1].is_lone and rows[-1].line > rows[-2].line + 1
    remarks = rows[-1:] if is_apart and is_text(rows[-1].text, names, by_word=False) else []
    turned = table.transposed(rows[len(titles) : len(rows) - len(remarks)])
    return turned, table.passed("title", titles) + table.passed("remark", remarks)


def _cut(
    trial: _Trial, tables: Sequence[Table], headers: Sequence[Header | None], request: Request
) -> None:
    """Fill in each side's rows under the trial's layout."""
    layout, notes = trial.layout, [list[Passage]() for _ in tables]
    if any(layout.by_column):
        tables, others = list(tables), tables[::-1]
        for k in compress(range(len(tables)), layout.by_column):
            tables[k], notes[k] = _turned(tables[k], others[k])
        headers = headers_of(tables, request)
        # Down the side, a header can only count the choices.
        for k in compress(range(len(tables)), layout.by_column):
            cells = tables[k].filled[0].cells[1:] if tables[k].filled else []
            if not is_counting([str(choice_number(cell) or label_number(cell)) for cell in cells]):
                headers[k] = None
    trial.headers = headers
    roles, heads = [], []
    for k, (table, header) in enumerate(zip(tables, headers, strict=True)):
        roles.append(
            own := roles_of(header, k, headers[-1 - k], tables[-1 - k]) if header else None
        )
        firsts = (row.cells[0] for row in table.filled)
        heads.append(names_in(header.columns[own.owner] if header and own else firsts))
    for k, (table, header, own) in enumerate(zip(tables, headers, roles, strict=True)):
        other, rows = tables[-1 - k], table.rows
        if header and not own:
            notes[k] += header.passages
            rows = _below(header, request)
        if header and own and layout.base is not None:
            raise header.refusal("its header has a column for the owners of the lists")
        if header and own:
            lists = lists_under(header, own, other, heads[-1 - k], request)
        elif layout.base is None:
            lists = _named(rows, table, other, bool(header) or layout.by_column[k])
        else:
            lists = _bare(rows, table, trial)
        lists.notes[:0] = notes[k]
        trial.sides.append(lists)
    if request.wants_matrix and not any(lists.is_numeric for lists in trial.sides):
        raise Unsettled("holds no matrix, and no table of pairs", ["--numbers"], tables[0].file)


def _below(header: Header, request: Request) -> list[Strip]:
    """The rows under a header that only counts the choices, with those in order."""
    order = in_order_of_choice(header, list(range(len(header.labels))), request)
    if may_be_someone(header.labels[0]) and request.numbers is None:
        raise header.refusal("the numbers below may be ids or ranks", ["--numbers ids"])
    rows = [row for row in header.table.rows if row.line > header.row.line]
    if order == sorted(order):
        return rows
    return [Strip([r.cells[k] for k in order if any(r.cells[k : k + 1])], r.line) for r in rows]


def _named(rows: list[Strip], table: Table, other: Table, has_no_title: bool) -> TableLists:
    """Each row begins with its owner."""
    rows, notes = without_remarks([row for row in rows if row.cells], table, other, has_no_title)
    return TableLists([_row(row.cells[0], row, 1, table) for row in rows], notes)


def _bare(rows: list[Strip], table: Table, trial: _Trial) -> TableLists:
    """There are no names: the k-th list belongs to id k."""
    above = _titles(table) if rows is table.rows else []
    notes: list[Note] = [*table.passed("heading", above)]
    rows = [row for row in rows if not above or row.line > above[-1].line]
    for row in rows:
        if "" in row.cells:
            cause = "a list of bare ids has a gap, as a matrix of ranks would"
            raise Unsettled(cause, RANKS_OR_SCORES, table.file, row.line)
    if blank := next((row for row in rows if not row.cells), None):
        trial.blank = trial.blank or (table.file, blank.line)
        read_as = "empty lists" if trial.layout.keep_blanks else "spacing"
        notes.append(f"{table.file}:{blank.line}: read blanks as {read_as}")
    rows = [row for row in rows if row.cells or trial.layout.keep_blanks]
    numbered = enumerate(rows, trial.layout.base or 0)
    return TableLists([_row(str(id), row, 0, table) for id, row in numbered], notes)


def _row(name: str, strip: Strip, skip: int, table: Table) -> Row:
    row = Row(name, strip.cells[skip:], table.file, strip.line, strip.cell_lines[skip:])
    return _without(row, {""}) if "" in row.entries else row


def _read_bare_matrices(tables: Sequence[Table], request: Request) -> Reading:
    """Numbers without labels along the top, and with or without a name before each row."""
    notes = [note for table in tables for note in table.passed("title", _titles(table))]
    bodies = [table.filled[len(_titles(table)) :] for table in tables]
    skip = int(not any(is_number_or_mark(row.cells[0]) for body in bodies for row in body))
    widest = max((len(row.cells) for body in bodies for row in body), default=0)
    if 2 * widest <= min(map(len, bodies)):
        raise Unsettled("its rows are too short for a matrix", ["--numbers"], tables[0].file)
    sides = [
        [_row_of_matrix(row, skip, len(other), table) for row in body]
        for table, body, other in zip(tables, bodies, bodies[::-1], strict=True)
    ]
    return (from_rows if skip else from_unnamed_rows)("csv", sides, request).guessing(*notes)


def _row_of_matrix(row: Strip, skip: int, width: int, table: Table) -> Row:
    """Blanks at the end of a row are not kept in a table, so they are put back as it is read."""
    blanks = repeat("", width + skip - len(row.cells))
    return Row(row.cells[0], chain(row.cells[skip:], blanks), table.file, row.line)


def _read_trial(
    trial: _Trial, tables: Sequence[Table], request: Request, is_guess: bool
) -> Reading:
    format, file, request = trial.layout.format, tables[0].file, request._replace(numbers=None)
    given, notes = [lists.rows for lists in trial.sides], list[str]()
    sides, more = split_sides(list(map(_resolved, given, given[::-1], repeat(notes))))
    for row in chain(*sides):
        if SPREADSHEET_ERROR.fullmatch(str(row.name)):
            raise InputError(f"{row.name} is an error, and not a name", row.file, row.line)
    rows, groups = sides[0], [group.casefold() for group in trial.sides[0].groups]
    if len(sides) == 2:
        reading = from_rows(format, sides, request)
    elif groups and request.sides != "one":
        reading = from_groups(format, rows, groups, request)
    elif not rows:
        raise InputError("holds no lists", file)
    elif not request.sides and len({r.name for r in rows if is_id(str(r.name))}) == len(rows):
        raise Unsettled(_ONE_SIDE_OR_CIRCLE, ["--sides one"], file)
    else:
        blanks = [row.line for row in tables[0].rows if not row.cells]
        reading = from_ungrouped_rows(
            format, rows, request, [bisect(blanks, r.line or 0) for r in rows]
        )
    if is_guess and not reading.instance.pair_count and not _is_plainly_unmatched(trial):
        cause = "no two people in these files list each other" if sides[1:] else NEEDS_WOMEN
        raise Unsettled(cause, [f"--format {format}"] if sides[1:] else [], file)
    reading = reading.guessing(
        *(note for lists in trial.sides for note in lists.notes), *notes, *more
    )
    return counted_from_zero(reading) if trial.layout.base == 0 else reading


def _is_plainly_unmatched(trial: _Trial) -> bool:
    """Nearly any file can be read as people who list nobody, so that takes more evidence."""
    if any(trial.layout.by_column):
        return False
    labels = [label for own in trial.headers if own for label in own.labels if words(label)]
    if any(meaning(label) or label_number(label) or choice_number(label) for label in labels):
        return True
    if len(trial.sides) == 1 or any(
        re.search(":|=", str(r.name)) for own in trial.sides for r in own.rows
    ):
        return False
    # If one side's names turn up inside the other's, those are lists that were cut wrongly.
    men, women = ([folded(str(row.name)) for row in own.rows] for own in trial.sides)
    for own, others in (men, women), (women, men):
        firsts = {_CUT.split(name)[0] for name in others}
        for parts in map(_CUT.split, own):
            if is_id(parts[0]) or not parts[-1] or firsts.intersection(parts):
                return False
    return bool(men or women)


def _chosen(
    successes: list[tuple[Reading, _Trial]],
    tables: Sequence[Table],
    is_guess: bool,
    prefers_rows: bool,
) -> Reading:
    """The one reading that is left, once those that fit less well have given way."""
    file = tables[0].file
    # Without names, a blank may be spacing or an empty list. Only full agreement tells which.
    if blank := next((trial.blank for _, trial in successes if trial.blank), None):
        successes = [success for success in successes if not success[0].instance.dropped]
        if not successes:
            cause = "a blank may be spacing or an empty list; delete it, or give each list an id"
            raise InputError(cause, *blank)
    # Cut the wrong way, a small table may still fit, but has people on both sides at once.
    readings = [reading for reading, _ in successes]
    distinct = [one for one in readings if len({*one.instance.people}) == len(one.instance.people)]
    readings = distinct if _most_pairs(distinct) else readings
    # Small tables of ids often fit several layouts, but agree in full under only one.
    agreeing = [one for one in readings if not one.instance.dropped]
    rivals = [one for one in readings if one.instance.dropped]
    if rivals and _most_pairs(agreeing) > _most_pairs(rivals):
        formats = " or ".join(one.format for one in rivals)
        note = f"the files could also be read as {formats}, but would then disagree"
        readings = [one.noting([note]) for one in agreeing]
    if prefers_rows:  # Under headings, a line is a list, and its owners would be in order.
        readings = [one for one in readings if "rows" in one.format] or readings
        readings = [one for one in readings if "by number" not in "".join(one.notes)] or readings
    reading = the_only_reading(readings, file)

    trial = next(trial for other, trial in successes if other.instance is reading.instance)
    if is_guess and reading.instance.dropped:
        _check_ids(reading, trial, tables)
    return reading


def _check_headings(reading: Reading) -> None:
    """Complete lists of bare ids look just like a matrix, which a heading may say they are."""
    instance = reading.instance
    if instance.pair_count == instance.men_count * instance.women_count:
        for _, text, file, line in reading.passages:
            if "ranks" in words(text) or (text.isalpha() and meaning(text) == "score"):
                cause = f"{excerpt(text)} may head a matrix, and not lists of ids"
                raise Unsettled(cause, [*RANKS_OR_SCORES, "--numbers ids"], file, line)


def _check_ids(reading: Reading, trial: _Trial, tables: Sequence[Table]) -> None:
    """Ids fit many layouts, so one-sided entries may show that this is the wrong one."""
    flags, file = [f"--format {reading.format}"], tables[0].file
    bare = [table for table, own in zip(tables, trial.headers, strict=True) if not own]
    if trial.layout.base is None:
        if not bare or not all(table.has_bare_ids for table in bare):
            return
        if any(trial.headers):
            cause = "only the other table has a header, so these lists may not begin with ids"
            raise Unsettled(cause, flags, bare[0].file)
    else:
        men, women = (lists.rows for lists in trial.sides)
        if _may_have_a_header(men, women) and _may_have_a_header(women, men):
            cause = "the first list of each file may be a header that counts the choices"
            raise Unsettled(cause, flags, file, men[0].line)
    # Short lists are often one-sided. Lists that were cut up wrongly also make up people.
    if all(map(_lists_few, trial.sides, reversed(trial.sides))):
        check_plausible(reading, flags, file)


def _lists_few(own: TableLists, other: TableLists) -> bool:
    """Whether a side lists nobody in the second half of the other."""
    late = {row.name for row in other.rows[len(other.rows) // 2 :]}
    return all(late.isdisjoint(members(row.entries)) for row in own.rows)


def _may_have_a_header(rows: list[Row], others: list[Row]) -> bool:
    """Whether bare ids open with 0, 1, 2, ..., and nobody lists the last person."""
    is_last_listed = rows and any(rows[-1].name in row.entries for row in others[1:])
    return len(rows) > 1 and is_counting([*rows[0].entries]) and not is_last_listed


def _most_pairs(readings: list[Reading]) -> int:
    return max((reading.instance.pair_count for reading in readings), default=0)


def _likelihood(trial: _Trial, count: int) -> float:
    """The share of names and entries that are in order. It chooses an error, never an instance."""
    sides, is_plain = [lists.rows for lists in trial.sides], trial.layout.format == "csv-rows"
    if len(sides) < count:  # Any table can be cut into rows, so a failure there is its own fault.
        return 1 if is_plain else -1
    if not all(any(row.entries for row in rows) for rows in sides):
        return 0.6 if is_plain else 0  # Names alone are always in order, which shows little.
    good = total = 0
    for rows, others in zip(sides, reversed(sides), strict=True):
        names = {folded(str(row.name)) for row in others}
        good, total = good + len(names), total + len(others)
        for row in rows[:_SAMPLE]:
            entries = [folded(str(one)) for one in islice(members(row.entries), _SAMPLE)]
            good, total = good + len(names.intersection(entries)), total + len(entries)
    return 1 if count == 1 and is_plain else good / total


def _resolved(rows: list[Row], others: list[Row], notes: list[str]) -> list[Row]:
    """The rows without marks for nobody. If each has one cell, that may be a whole typed list."""
    names = {folded(str(row.name)) for row in others}
    try:
        cells: set[Any] = set(chain.from_iterable(row.entries for row in rows))
    except TypeError:  # There are ties, so the lists came from ranks.
        return rows
    unknown = {cell for cell in cells if folded(cell) not in names}
    if marks := set(filter(means_nobody, unknown)):
        notes.append(f"{rows[0].file}: read {excerpt(min(marks))} as an empty cell")
        rows = [_without(row, marks) for row in rows]
    if unknown - marks and all(len(list(row.entries)) <= 1 for row in rows):
        return [row._replace(entries="".join(row.entries)) for row in rows]
    return rows


def _without(row: Row, marks: set[str]) -> Row:
    kept = [cell not in marks for cell in row.entries]
    entries, lines = list(compress(row.entries, kept)), list(compress(row.entry_lines, kept))
    return Row(row.name, entries, row.file, row.line, lines)
