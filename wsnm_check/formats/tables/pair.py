"""A CSV file for each side, read in the one way under which both agree."""

import re
from collections.abc import Sequence
from dataclasses import replace

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.named_lists import from_rows
from wsnm_check.formats.names import folded, is_id
from wsnm_check.formats.reading import Reading, from_zero, the_only_reading
from wsnm_check.formats.tables.headings import is_counting
from wsnm_check.formats.tables.layouts import LAYOUTS, MIXED_LAYOUTS, Layout, TableLists, lay_out
from wsnm_check.formats.tables.table import Table
from wsnm_check.model import numbered_names
from wsnm_check.support.errors import InputError

_SAMPLE = 100  # Lists, and entries of each, by which a layout's likelihood is judged.
_SCORE = re.compile(r"[-+]?[0-9]*[.,]?[0-9]*")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]+")


def read_csv_pair(documents: Sequence[InputFile], format: str, keep_order: bool) -> Reading:
    tables = [Table(document) for document in documents]
    for table, other in zip(tables, reversed(tables), strict=True):
        _refuse_score_matrix(table, other)
    trials = _Trials(tables, keep_order, detecting=format == "csv")
    if format == "csv":
        bare = all(table.has_bare_ids for table in tables)
        trials.run([layout for layout in LAYOUTS if bare or layout.base is None])
        if not trials.successes and not bare:
            trials.run(MIXED_LAYOUTS)
    else:
        trials.run([layout for layout in LAYOUTS if layout.format == format])
    return trials.outcome()


class _Trials:
    """The layouts that were tried, and what came of each."""

    def __init__(self, tables: list[Table], keep_order: bool, detecting: bool) -> None:
        self._tables, self._keep_order, self._detecting = tables, keep_order, detecting
        self.successes: list[tuple[Reading, TableLists]] = []
        self._failures: list[tuple[float, InputError]] = []

    def run(self, layouts: Sequence[Layout]) -> None:
        for layout in layouts:
            lists = None
            try:
                lists = lay_out(self._tables, layout)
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

        reading = the_only_reading(_agreeing([reading for reading, _ in successes]), file)
        lists = next(lists for other, lists in successes if other.instance is reading.instance)
        if self._detecting and reading.instance.dropped and _may_have_numeric_header(lists):
            cause = (
                "the first list of each file may be a header that counts the choices; "
                f"delete it, or keep it as a list with --format {reading.format}"
            )
            raise InputError(cause, file, lists.sides[0][0].line)
        return reading

    def _read(self, lists: TableLists) -> Reading:
        layout = lists.layout
        reading = from_rows(layout.format, lists.sides, self._keep_order).noting(lists.notes)
        instance = reading.instance
        if self._detecting and not instance.pair_count and not _is_plainly_unmatched(lists):
            cause = (
                "no two people in these files list each other; separate cells by commas, "
                f"semicolons or tabs, or insist with --format {layout.format}"
            )
            raise InputError(cause, self._tables[0].file)
        if layout.base != 0:
            return reading
        names = numbered_names(len(instance.people), instance.men_count)
        reading = replace(reading, instance=replace(instance, people=names, first_id=0))
        return reading.noting([from_zero("m1 or w1")])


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


def _refuse_score_matrix(table: Table, other: Table) -> None:
    """Fractions, or numbers under the names of the other side, are scores or ranks."""
    rows = [row for row in table.filled_rows() if not row.is_lone]
    if len(rows) < 2 or not all(map(_SCORE.fullmatch, last := rows[-1].cells[1:])):
        return
    top = {folded(cell) for cell in rows[0].cells[1:]}
    others = {folded(row.cells[0]) for row in other.filled_rows()}
    named = top <= others and not all(map(_SCORE.fullmatch, top))
    if named or any(map(_FRACTION.fullmatch, last)):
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
            entries = list(row.entries)[:_SAMPLE]
            good, total = good + len(names.intersection(map(folded, entries))), total + len(entries)
    return good / total


def _is_plainly_unmatched(lists: TableLists) -> bool:
    """Nearly any file can be read as people who list nobody, so that takes more evidence.

    If one side's names turn up inside the other's, those are lists that were cut wrongly.
    """
    if lists.layout.format != "csv-rows":
        return False
    men, women = ([re.split(r"[\s|:]+", str(row.name)) for row in rows] for rows in lists.sides)
    for own, others in (men, women), (women, men):
        first_words = {folded(words[0]) for words in others}
        if any(is_id(words[0]) or first_words.intersection(map(folded, words)) for words in own):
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
