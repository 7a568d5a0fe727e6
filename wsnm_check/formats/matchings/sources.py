"""Reading a matching. It is only a claim, so nothing that the checker would report is refused."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.matchings.data import pairs_in_data, pairs_of_partners
from wsnm_check.formats.matchings.pair_finder import PairFinder
from wsnm_check.formats.matchings.text import pairs_in_text
from wsnm_check.formats.nested.json_text import parse_json
from wsnm_check.formats.nested.python_format import parse_python
from wsnm_check.formats.sources import is_frame
from wsnm_check.formats.tables.frames import table_of
from wsnm_check.formats.tables.table import Table
from wsnm_check.formats.vocabulary import roles_named, sides_named
from wsnm_check.model import Instance, NumberedMatching, Pair, as_matching
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.files import PathLike


class HasMatching(Protocol):
    @property
    def matching(self) -> Any: ...


MatchingSource: TypeAlias = PathLike | Iterable[Iterable[Any]] | Mapping[Any, Any] | HasMatching

_JSON = re.compile(r'\s*(\{\s*"|\[\s*([\[\]{"0-9]|$))')
# What `solve` and `search` print without --json.
_PRINTED = re.compile(r"^found: .* of size .*\n(\{.*\})\nchecked by ", re.MULTILINE)
_TYPED_OUT = re.compile(r"\s*\$?(\w+\s*=\s*)?\\?[{\[(∅]")
_LIKE_A_PATH = re.compile(r"[/\\]|\.[A-Za-z]\w*$")
_TWO_IDS = re.compile(r"\s*[0-9]+[\s,:<>-]+[0-9]")
_PRINTED_BY_PYTHON = re.compile(r"""\s*(\w+\s*=\s*)?(\{\s*('.*?'|".*?"|[0-9]+)\s*:|\[\s*\{)""")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


class MatchingReading(NamedTuple):
    pairs: NumberedMatching
    notes: tuple[str, ...] = ()  # What was assumed or skipped.


def matching_reading(source: MatchingSource, instance: Instance) -> MatchingReading:
    """Read a file ("-" is standard input), text such as "m2-w1", pairs, a dict or a result."""
    finder = PairFinder(instance)
    if isinstance(source, str) and _is_typed_out(source, finder):
        pairs = _parse(InputFile.of_text(source, "<matching>"), finder)
    elif isinstance(source, str | os.PathLike):
        pairs = _parse(InputFile.load(source), finder)
    elif is_frame(source):
        pairs = _in_frame(source, finder)
    else:
        pairs = pairs_in_data(getattr(source, "matching", source), finder, None)
    return MatchingReading(as_matching(pairs), tuple(finder.notes))


def read_matching(source: MatchingSource, instance: Instance) -> NumberedMatching:
    return matching_reading(source, instance).pairs


def parse_matching(text: str, instance: Instance, file: str) -> NumberedMatching:
    """Read a matching from text, which is never taken for a path. Errors name `file`."""
    return as_matching(_parse(InputFile.of_text(text, file), PairFinder(instance)))


def _is_typed_out(source: str, finder: PairFinder) -> bool:
    """Text that names no file, and either opens with a bracket or names somebody."""
    names_someone = finder.mentions_someone(source) or _TWO_IDS.match(source)
    if not (_TYPED_OUT.match(source) or (names_someone and not _LIKE_A_PATH.search(source))):
        return False
    try:
        return not Path(source).exists()
    except (OSError, ValueError):  # It cannot be the name of a file.
        return True


def _parse(file: InputFile, finder: PairFinder) -> list[Pair]:
    finder.notes += file.notes
    if file.workbook:
        from wsnm_check.formats.tables.workbooks import tables_in

        (table,), notes = tables_in(file, 1)
        finder.notes += notes
        return _in_table(table, finder)
    text = _NUMPY_SCALAR.sub(r"\1", file.text)
    if printed := _PRINTED.findall(text):
        if len(printed) > 1:
            raise InputError(f"holds {len(printed)} matchings; give one", file.file)
        return pairs_in_text(printed[0], finder, file.file)
    data = _as_data(InputFile.of_text(text, file.file))
    if data is None:
        return pairs_in_text(text, finder, file.file)
    return pairs_in_data(data, finder, file.file)


def _as_data(file: InputFile) -> Any:
    """The JSON or the Python value that the file holds, or None if it is to be read as text."""
    text, faulty_json = file.text, None
    if _JSON.match(text):
        try:
            return parse_json(file)
        except InputError as error:
            faulty_json = error
    # A name such as `husband = ` says something of the keys, which the reader of text heeds.
    if (printed := _PRINTED_BY_PYTHON.match(text)) and not sides_named(printed[1] or ""):
        try:
            return parse_python(file)
        except InputError as error:
            if "twice" in error.cause:
                raise
    if faulty_json and '"' in text:
        raise faulty_json
    return None


def _in_frame(frame: Any, finder: PairFinder) -> list[Pair]:
    if frame.ndim == 1:  # A series maps each person to a partner.
        labels = [str(label or "") for label in (frame.index.name, frame.name)]
        keys, values = map(roles_named, labels)
        if keys[1:] or values[1:] or (keys and keys == values != ["people"]):
            cause = f"a series labelled {labels} does not say which side its index is"
            raise InputError(f"{cause}; name it 'man' or 'woman'")
        if frame.index.has_duplicates:  # A dict would keep only the last of them.
            raise InputError("the series gives somebody twice; give a frame of pairs")
        women_first = keys == ["women"] or values == ["men"]
        return pairs_of_partners(frame.dropna().to_dict(), finder, women_first)
    return _in_table(table_of(frame, "<frame>"), finder)


def _in_table(table: Table, finder: PairFinder) -> list[Pair]:
    lines, width = [], 0
    for row in table.rows:  # Below the titles, a missing cell is a missing partner.
        width = max(width, len(row.cells))
        cells = row.cells and row.cells + [""] * (width - len(row.cells))
        lines.append("\t".join(cell or "-" for cell in cells))
    return pairs_in_text("\n".join(lines), finder, table.file)
