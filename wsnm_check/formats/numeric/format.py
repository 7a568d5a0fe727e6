"""The numeric formats, which share one pass over the file and are told apart by their frame."""

import re
from functools import partial

from wsnm_check.formats.list_text import ListStyle, as_file, list_texts
from wsnm_check.formats.numeric import contest
from wsnm_check.formats.numeric.counted_rows import read_counted_rows
from wsnm_check.formats.numeric.layouts import LAYOUTS, misfit, side_sizes
from wsnm_check.formats.numeric.number_file import NumberFile
from wsnm_check.formats.reading import Reading, the_only_success
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.model import Instance
from wsnm_check.runtime.errors import InputError

_NUMBERS = re.compile(r"^[ \t,;]*([0-9][0-9 \t,;]*)(#.*|//.*)?$", re.MULTILINE)
_FIRST_IS_DIGIT = re.compile(r"\s*+(?:#.*+\s*+)*+[0-9]")
_HEADERS = {
    "algmatch": "{men} {women}",
    "matchingproblems": "{men} {women}",
    "smti": "0\n{men}\n{women}",
    "glasgow": "0\n{men}\n{women}",
    "libstablematching": "{men}\n{women}",
}
_ROW_OPENINGS = {"matchingproblems": ("{}:", "{}: 0: 1:"), "glasgow": ("{}", "{} 1")}


def resemblance(request: Request) -> Resemblance:
    opening = request.files[0].opening
    numbers = _NUMBERS.search(opening)
    if len(request.files) > 1 or not (numbers or _FIRST_IS_DIGIT.match(opening)):
        return Resemblance.NONE
    if numbers and re.search(r"=.*[;\[(]", opening[: numbers.start()]):  # It is source code.
        return Resemblance.NONE
    if not numbers or len(re.findall("[0-9]+", numbers[1])) > 2:
        return Resemblance.FAINT
    if not re.search(r"[^\W\d]|^ *-|: *\[", opening, re.MULTILINE):
        return Resemblance.CERTAIN
    has_words_below = re.search(r"^ *[^\W\d]", opening[numbers.end() :], re.MULTILINE)
    return Resemblance.LIKELY if has_words_below else Resemblance.STRONG


def read(request: Request) -> Reading:
    source = NumberFile(request.only_file())
    if not len(source.rows):
        raise InputError("holds no numbers", source.file)
    formats, notes = ([request.format], []) if request.format else _candidates(source)
    readers = [partial(_read_as, format, source, request.keep_order) for format in formats]
    return the_only_success(readers, source.file).noting(source.notes + notes)


def _read_as(format: str, source: NumberFile, keep_order: bool) -> Reading:
    if format == "contest":
        return contest.read_contest(source)
    return read_counted_rows(source, format, keep_order)


def _candidates(source: NumberFile) -> tuple[list[str], list[str]]:
    """The formats whose header the file has, the nearest fit first, and any notes."""
    formats = [name for name in LAYOUTS if side_sizes(source, name)]
    if not formats:
        source.check_syntax(source.rows[:1])
        cause = "expected one or two counts; if this is one side in CSV, add --women FILE"
        raise source.error(cause, source.rows[0])
    if len(formats) > 1:
        formats.sort(key=partial(misfit, source))
    sides = contest.sides_of(source)
    if sides is None:
        return formats, []
    if formats == ["roommates"]:  # There is one count, and twice as many rows.
        return ["contest", *formats], []
    if len(source.rows) == 3 and source.header(3, 1) in ([1, 0, 0], [1, 1, 1]):
        return ["contest"], []
    if not contest.fits(source):
        return formats, []
    if contest.opens_rows_with_ids(source):
        note = (
            "read the first number of each row as an id; if it is a choice, give --format contest"
        )
        return formats, [note]
    return [*formats, "contest"], []


def write(instance: Instance, format: str) -> tuple[str, ...]:
    ids = [name[1:] for name in instance.people]
    if format == "roommates":
        return (as_file([str(len(ids)), *list_texts(instance, ids, ListStyle(" ", "{}", ","))]),)
    if format == "contest":
        return (as_file([str(instance.men_count), *list_texts(instance, ids, ListStyle(" "))]),)
    lists = list_texts(instance, ids, ListStyle(" ", alone="(_)" if format == "smti" else "_"))
    openings = _ROW_OPENINGS.get(format, ("{}", "{}"))
    lines = [_HEADERS[format].format(men=instance.men_count, women=instance.women_count)]
    for person, (id, row) in enumerate(zip(ids, lists, strict=True)):
        lines.append(f"{openings[person >= instance.men_count].format(id)} {row}".rstrip())
    return (as_file(lines),)
