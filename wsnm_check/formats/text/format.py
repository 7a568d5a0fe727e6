"""The format `paper`: a line such as `m2: (w2 w3) w1` for each person."""

import re
from itertools import dropwhile, islice

from wsnm_check.formats.list_text import ListStyle, as_file, by_side, list_texts
from wsnm_check.formats.names import is_id
from wsnm_check.formats.nested.records import stands_against_numbers
from wsnm_check.formats.reading import Reading
from wsnm_check.formats.request import Request, Resemblance
from wsnm_check.formats.text.lines import typed_lines
from wsnm_check.formats.text.outline import KEEP_ORDER, Cast
from wsnm_check.formats.text.paper import read_paper
from wsnm_check.formats.text.spellings import plain
from wsnm_check.formats.vocabulary import sides_named
from wsnm_check.model import Instance, default_names

_TIME_OF_DAY = re.compile(r"\b[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?\b")
_COUNTS = re.compile(r"[0-9]+([ \t,;]+[0-9]+)?")
_LIKE_A_LIST = re.compile(r"[\w .'-]+:[^=]*")
_LINES_LOOKED_AT = 200


def resemblance(request: Request) -> Resemblance:
    """Lists show by their owners: headed, numbered, or named in other lists."""
    openings = (plain(_TIME_OF_DAY.sub("0", file.opening)) for file in request.files)
    lines = [line for text in openings for line in islice(typed_lines(text), _LINES_LOOKED_AT)]
    lists = [one for line in lines for one in line.lists]
    are_most = 2 * sum(bool(line.lists) for line in lines) > len(lines)
    owners = Cast(lines).owners
    if any(line.plain_heading or line.is_numbered for line in lines) or any(
        owners.occur_in(one.tail, but=one.head) for one in lists
    ):
        return Resemblance.STRONG if are_most else Resemblance.LIKELY
    below_counts = list(dropwhile(lambda line: not _COUNTS.fullmatch(line.text), lines))
    if below_counts and sum(bool(sides_named(line.text)) for line in below_counts) != 2:
        return Resemblance.NONE
    if 2 * sum(bool(_LIKE_A_LIST.fullmatch(line.text)) for line in lines) <= len(lines):
        return Resemblance.NONE
    has_ids = any(is_id(one.head) for one in lists)
    return Resemblance.LIKELY if has_ids or len(request.files) > 1 else Resemblance.FAINT


def read(request: Request) -> Reading:
    return read_paper(request)


def write(instance: Instance, format: str) -> tuple[str, ...]:
    # With commas inside, lists that are wholly tied would be refused as lists in brackets.
    tie_gap = ", " if any(" " in name for name in instance.people) else " "
    lists = list_texts(instance, instance.people, ListStyle(", ", "()", tie_gap))
    rows = [f"{name}: {row}".rstrip() for name, row in zip(instance.people, lists, strict=True)]
    headed = not rows or instance.people != default_names(instance)
    blocks = [[KEEP_ORDER]] if stands_against_numbers(instance) else []
    blocks += [[f"{side}:"] * headed + list(own) for side, own in by_side(instance, rows).items()]
    return ("\n".join(map(as_file, filter(None, blocks))),)
