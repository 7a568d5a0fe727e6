"""A table for each side, read in the one way under which both agree."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product

from wsnm_check.formats.named_lists import from_rows, members
from wsnm_check.formats.names import folded, is_id
from wsnm_check.formats.positions import counted_from_zero
from wsnm_check.formats.reading import Reading, the_only_reading
from wsnm_check.formats.request import Request
from wsnm_check.formats.tables.automatic_labels import without_automatic_labels
from wsnm_check.formats.tables.cell_lists import with_cells_resolved
from wsnm_check.formats.tables.columns import HeadedLists, headed_lists
from wsnm_check.formats.tables.header import Header, headers_of
from wsnm_check.formats.tables.headings import is_counting
from wsnm_check.formats.tables.layouts import LAYOUTS, MIXED_LAYOUTS, Layout, TableLists, lay_out
from wsnm_check.formats.tables.table import Table
from wsnm_check.runtime.errors import InputError

_MOST_CELLS_TRANSPOSED = 200_000
_SAMPLE = 100  # Lists, and entries of each, by which a layout's likelihood is judged.
_SCORE = re.compile(r"[-+]?[0-9]*[.,]?[0-9]*")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]+")


def read_pair(tables: Sequence[Table], request: Request) -> Reading:
    try:
        return _read_pair(tables, request)
    except InputError as error:
        hint = "" if re.search("--|column", error.cause) else _hint_of_transposing(tables, request)
        raise InputError(error.cause + hint, error.file, error.line) from None


def _hint_of_transposing(tables: Sequence[Table], request: Request) -> str:
    areas = (len(one.rows) * max((len(row.cells) for row in one.rows), default=0) for one in tables)
    if sum(areas) > _MOST_CELLS_TRANSPOSED:
        return ""
    for turned in [1], [0], [0, 1]:
        with suppress(InputError):
            trial = [table.transposed() if k in turned else table for k, table in enumerate(tables)]
            instance = _read_pair(trial, request).instance
            if instance.pair_count and not instance.dropped:
                files = " and ".join(dict.fromkeys(tables[k].file for k in turned))
                return f"; with {files} transposed, the tables would be consistent"
    return ""


def _read_pair(tables: Sequence[Table], request: Request) -> Reading:
    tables, notes = without_automatic_labels(tables)
    named = [layout for layout in LAYOUTS if layout.format == request.format]
    headers: Sequence[Header | None] = [None, None]
    if request.format == "csv-rows" or not named:
        headers = headers_of(tables, request.format)
    if request.format == "csv-ranks" and not any(header and header.people for header in headers):
        raise InputError("a matrix of ranks needs the other side along the top", tables[0].file)
    for table, header in zip(tables, headers, strict=True):
        if header is None:
            _refuse_score_matrix(table)

    trials = _Trials(tables, headed_lists(tables, headers), request.keep_order, not named)
    if named:
        trials.run(named)
    elif any(headers):
        ways = ([False] if header else [False, True] for header in headers)
        trials.run([Layout((his, hers)) for his, hers in product(*ways)])
    else:
        bare = all(table.has_bare_ids for table in tables)
        trials.run([layout for layout in LAYOUTS if bare or layout.base is None])
        if not trials.successes and not bare:
            trials.run(MIXED_LAYOUTS)
    return trials.outcome().noting(notes)


class _Trials:
    """The layouts that were tried, and what came of each."""

    def __init__(
        self,
        tables: list[Table],
        headed: list[HeadedLists | None],
        keep_order: bool,
        detecting: bool,
    ) -> None:
        self._tables, self._headed = tables, headed
        self._keep_order, self._detecting = keep_order, detecting
        self.successes: list[tuple[Reading, TableLists]] = []
        self._failures: list[tuple[float, InputError]] = []

    def run(self, layouts: Sequence[Layout]) -> None:
        for layout in layouts:
            lists = None
            try:
                lists = lay_out(self._tables, layout, self._headed, self._detecting)
                if lists.blank or not layout.keep_blanks:
                    self.successes.append((self._read(lists), lists))
            except InputError as error:
                # Any table can be cut into named rows, so a failure there is the file's own fault.
                unlaid = 1 if layout.format == "csv-rows" else -1
                likelihood = unlaid if lists is None else _likelihood(lists)
                self._failures.append((likelihood, error.with_traceback(None)))

    def outcome(self) -> Reading:
        file, successes = self._tables[0].file, self.successes
        if not successes:
            for table in self._tables:
                if not table.rows:
                    raise InputError("is empty", table.file)
            raise max(self._failures, key=lambda failure: failure[0])[1]

        # Without names, a blank may be spacing or an empty list. Only full agreement tells which.
        if blank := next((lists.blank for _, lists in successes if lists.blank), None):
            successes = [success for success in successes if not success[0].instance.dropped]
            if not successes:
                cause = (
                    "a blank may be spacing or an empty list; delete it, or give each list an id"
                )
                raise InputError(cause, *blank)

        readings = _with_distinct_sides([reading for reading, _ in successes])
        reading = the_only_reading(_agreeing(readings), file)
        lists = next(lists for other, lists in successes if other.instance is reading.instance)
        if self._detecting and reading.instance.dropped and _may_have_numeric_header(lists):
            cause = (
                "the first list of each file may be a header that counts the choices; "
                f"delete it, or keep it as a list with --format {reading.format}"
            )
            raise InputError(cause, file, lists.sides[0][0].line)
        bare = [t for t, own in zip(self._tables, self._headed, strict=True) if not own]
        top = [cell for row in bare[0].filled_rows()[:1] for cell in row.cells] if bare else []
        is_mixed = len(bare) == 1 and top and all(map(is_id, top))
        if self._detecting and reading.instance.dropped and is_mixed:
            cause = (
                "only the other table has a header, so these lists may or may not begin with "
                "their owners' ids; give both a header, or if they do, give --format csv-rows"
            )
            raise InputError(cause, bare[0].file)
        return reading

    def _read(self, lists: TableLists) -> Reading:
        layout = lists.layout
        sides, notes = with_cells_resolved(lists.sides)
        reading = from_rows(layout.format, sides, self._keep_order).noting(lists.notes + notes)
        instance = reading.instance
        if self._detecting and not instance.pair_count and not _is_plainly_unmatched(lists):
            cause = (
                "no two people in these files list each other; separate cells by commas, "
                f"semicolons or tabs, or insist with --format {layout.format}"
            )
            raise InputError(cause, self._tables[0].file)
        return counted_from_zero(reading) if layout.base == 0 else reading


def _with_distinct_sides(readings: list[Reading]) -> list[Reading]:
    """Cut the wrong way, a small table may still fit, but has people on both sides at once."""
    distinct = [
        reading
        for reading in readings
        if len(set(reading.instance.people)) == len(reading.instance.people)
    ]
    return distinct if _most_pairs(distinct) else readings


def _agreeing(readings: list[Reading]) -> list[Reading]:
    """Small tables of ids often fit several layouts, but agree in full under only one."""
    agreeing = [reading for reading in readings if not reading.instance.dropped]
    rivals = [reading for reading in readings if reading.instance.dropped]
    if not rivals or _most_pairs(agreeing) <= _most_pairs(rivals):
        return readings
    formats = " or ".join(reading.format for reading in rivals)
    note = f"the files could also be read as {formats}, but would then disagree"
    return [reading.noting([note]) for reading in agreeing]


def _most_pairs(readings: list[Reading]) -> int:
    return max((reading.instance.pair_count for reading in readings), default=0)


def _refuse_score_matrix(table: Table) -> None:
    rows = [row for row in table.filled_rows() if not row.is_lone]
    last = rows[-1].cells[1:] if len(rows) > 1 else []
    if (
        ("." in "".join(last) or last[1:])
        and all(map(_SCORE.fullmatch, last))
        and any(map(_FRACTION.fullmatch, last))
    ):
        cause = "is a score matrix; each person must list the other side, best first"
        raise InputError(cause, table.file, rows[0].line)


def _likelihood(lists: TableLists) -> float:
    """The share of names and entries that are in order. It chooses an error, never an instance."""
    has_lists = [any(row.entries for row in rows) for rows in lists.sides]
    if not all(has_lists):  # Names alone are always in order, which shows little.
        return 0.6 if lists.layout.format == "csv-rows" else 0
    good = total = 0
    for rows, others in zip(lists.sides, reversed(lists.sides), strict=True):
        names = {folded(str(row.name)) for row in others}
        good, total = good + len(names), total + len(others)
        for row in rows[:_SAMPLE]:
            entries = list(map(str, islice(members(row.entries), _SAMPLE)))
            good, total = good + len(names.intersection(map(folded, entries))), total + len(entries)
    return good / total


def _is_plainly_unmatched(lists: TableLists) -> bool:
    """Nearly any file can be read as people who list nobody, so that takes more evidence.

    If one side's names turn up inside the other's, those are lists that were cut wrongly.
    """
    if lists.layout.format != "csv-rows" or not (lists.has_header or any(lists.sides)):
        return False
    men, women = (
        [re.split(r"[\s|:=>\[\]]+", str(row.name)) for row in rows] for rows in lists.sides
    )
    for own, others in (men, women), (women, men):
        first_words = {folded(words[0]) for words in others}
        if any(
            is_id(words[0]) or not words[-1] or first_words.intersection(map(folded, words))
            for words in own
        ):
            return lists.has_header
    return True


def _may_have_numeric_header(lists: TableLists) -> bool:
    """Whether bare ids open with 0, 1, 2, ... in both files, and nobody lists the last person."""
    return lists.layout.base is not None and all(
        len(rows) > 1
        and is_counting(list(rows[0].entries))
        and not any(rows[-1].name in row.entries for row in others[1:])
        for rows, others in zip(lists.sides, reversed(lists.sides), strict=True)
    )
