"""The numeric formats, which share one pass over the file and are told apart by their frame."""

import re

from wsnm_check.formats.list_text import ListStyle, as_file, list_texts
from wsnm_check.formats.numeric.counted_rows import read_numeric
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.model import Instance

_NUMBERS = re.compile(r"^[ \t,;]*[0-9][0-9 \t,;]*(#.*|//.*)?$", re.MULTILINE)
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
    if len(request.files) == 1 and (_NUMBERS.search(opening) or _FIRST_IS_DIGIT.match(opening)):
        return Resemblance.LIKELY
    return Resemblance.NONE


def read(request: Request) -> Reading:
    return read_numeric(request.only_file(), request.format, request.keep_order)


def write(instance: Instance, format: str) -> tuple[str, ...]:
    ids = [name[1:] for name in instance.people]
    if format == "roommates":
        return (as_file([str(len(ids)), *list_texts(instance, ids, ListStyle(" ", "{}", ","))]),)
    lists = list_texts(instance, ids, ListStyle(" ", alone="(_)" if format == "smti" else "_"))
    openings = _ROW_OPENINGS.get(format, ("{}", "{}"))
    lines = [_HEADERS[format].format(men=instance.men_count, women=instance.women_count)]
    for person, (id, row) in enumerate(zip(ids, lists, strict=True)):
        lines.append(f"{openings[person >= instance.men_count].format(id)} {row}".rstrip())
    return (as_file(lines),)
