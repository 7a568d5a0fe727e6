"""Whether lists under no heading are two sides or a circle, and who is on which side."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from wsnm_check.formats.named_lists import Row, from_rows, members
from wsnm_check.formats.person_names import folded, is_id, numbering
from wsnm_check.formats.reading import (
    Reading,
    Request,
    SideCount,
    Unsettled,
    excerpt,
)
from wsnm_check.formats.vocabulary import side_headed, women_come_first
from wsnm_check.runtime.errors import InputError

_PREFIXED = re.compile(r"([^\W\d]+) ?[0-9]+")
_folded = lru_cache(maxsize=1 << 14)(folded)  # Long lists name the same people again and again.
NEEDS_WOMEN = "nobody who is listed has a list; if this is one side, add --women FILE"
NUMBERS_FOR_NAMES = "the lists hold numbers, but their owners have names"


class _Division(NamedTuple):
    is_woman: Sequence[bool] | None  # For each row; None on a circle.
    evidence: str


def from_ungrouped_rows(
    format: str,
    rows: Sequence[Row],
    request: Request,
    blocks: Sequence[int] = (),
    women_first: bool = False,
) -> Reading:
    """Read everyone's rows. `blocks` gives each row's paragraph or column, if there are any."""
    letters = prefixes(rows)
    if request.wants_matrix:  # The numbers name nobody, so only the layout can show the sides.
        groups = letters if len({*letters}) == 2 else [f"block {block}" for block in blocks]
        if request.sides == "one" or len({*groups}) != 2:
            return from_rows(format, [rows], request)
        return from_groups(format, rows, groups, request)
    if set(letters) != {"m", "w"} and (set(letters) != {"p"} or request.sides == "two"):
        rows = [row._replace(entries=list(row.entries)) for row in rows]
        check_lists_someone(rows)
    if request.sides == "one" or (request.sides is None and set(letters) == {"p"}):
        return from_rows(format, [rows], request)
    if set(letters) <= {"m", "w"}:
        sides = [[r for r, own in zip(rows, letters, strict=True) if own == side] for side in "mw"]
        return from_rows(format, sides, request)
    is_woman, evidence = _by_lists(rows, blocks, request.sides)
    if is_woman is None:
        note = f"read the lists as one group on a circle, as {evidence}"
        return from_rows(format, [rows], request).guessing(note)
    if all(letters) and True in is_woman:
        women_first |= women_come_first(letters[0], letters[is_woman.index(True)])
    sides = [
        [row for row, is_hers in zip(rows, is_woman, strict=True) if is_hers == hers]
        for hers in ((True, False) if women_first else (False, True))
    ]
    reading = from_rows(format, sides, request)
    note = f"read two sides, with {reading.instance.men[0]} among the men, as {evidence}"
    return reading.guessing(f"{note}; see --sides")


def from_groups(
    format: str, rows: Sequence[Row], groups: Sequence[str], request: Request
) -> Reading:
    """Read everyone's rows, given the side of each under any two names."""
    if "" in groups:
        raise InputError("this row has no side", rows[0].file, rows[groups.index("")].line)
    order = list(dict.fromkeys(groups))
    order = order[::-1] if women_come_first(*order) else order
    sides = [[r for r, own in zip(rows, groups, strict=True) if own == one] for one in order]
    notes = [] if side_headed(order[0]) else [f"read the side {excerpt(order[0])} as the men"]
    return from_rows(format, sides, request).noting(notes)


def prefixes(rows: Sequence[Row]) -> list[str]:
    """The letters of each name such as `m1`, or "" for another kind of name."""
    found = (_PREFIXED.fullmatch(folded(str(row.name))) for row in rows)
    return [numbered[1] if numbered else "" for numbered in found]


def check_lists_someone(rows: Sequence[Row]) -> None:
    """Lists that name none of their owners are one side, without the other."""
    listed = set[str]().union(*map(_listed_by, rows))
    if listed and listed.isdisjoint(folded(str(row.name)) for row in rows):
        if all(map(is_id, listed)) and not any(is_id(str(row.name)) for row in rows):
            raise InputError(NUMBERS_FOR_NAMES, rows[0].file, rows[0].line)
        raise InputError(NEEDS_WOMEN, rows[0].file)


def _listed_by(row: Row) -> set[str]:
    is_strict = set(map(type, row.entries)) <= {str}
    return set(map(_folded, row.entries if is_strict else map(str, members(row.entries))))


def _by_lists(rows: Sequence[Row], blocks: Sequence[int], sides: SideCount | None) -> _Division:
    names = [folded(str(row.name)) for row in rows]
    listed = [_listed_by(row) for row in rows]
    restart = names.index(names[0], 1) if names[0] in names[1:] else len(names)
    for groups, evidence in (
        (blocks if len(rows) > 2 else (), "the lists stand in two blocks"),
        (prefixes(rows) if all(prefixes(rows)) else (), "the names have two prefixes"),
        ([index >= restart for index in range(len(rows))], "the names start again"),
    ):
        is_woman = [group != groups[0] for group in groups]
        if any(listed) and len(set(groups)) == 2 and _list_only_each_other(names, listed, is_woman):
            return _Division(is_woman, evidence)
    if sides is None and (len(set(names)) < len(names) or numbering(names) is not None):
        return _Division(None, "one numbering runs through them")  # Or a repeat is reported.
    return _by_graph(rows, names, listed, sides)


def _list_only_each_other(names: list[str], listed: list[set[str]], is_woman: list[bool]) -> bool:
    """Unknown names are left for the reader to report. A man and a woman may share a name."""
    men, women = (
        {name for name, side in zip(names, is_woman, strict=True) if side == hers}
        for hers in (False, True)
    )
    only = men - women, women - men
    return all(only[side].isdisjoint(own) for side, own in zip(is_woman, listed, strict=True))


def _by_graph(
    rows: Sequence[Row], names: list[str], listed: list[set[str]], sides: str | None
) -> _Division:
    index = {name: person for person, name in enumerate(names)}
    lists = [{index[name] for name in own if name in index} for own in listed]
    mutual = [{other for other in own if one in lists[other]} for one, own in enumerate(lists)]
    colours, parts = _two_colours(mutual)
    file = rows[0].file
    if colours is None:
        if sides == "two":
            raise InputError("cannot be two sides: an odd ring of people list each other", file)
        return _Division(None, "they cannot be divided into two sides")

    men = colours.count(False)
    is_complete = sum(map(len, lists)) == sum(map(len, mutual)) == 2 * men * (len(rows) - men)
    if is_complete and colours == sorted(colours) and 1 < men < len(rows) - 1:
        return _Division(colours, f"the first {men} and the rest list just each other")
    if sides is None:
        cause = "may be two sides or one group on a circle, as no list stands under a heading"
        raise Unsettled(cause, ["--sides two", "--sides one"], file)
    pairs = [sorted((one, other)) for one, own in enumerate(lists) for other in own]
    if pairs and (cut := max(low for low, _ in pairs) + 1) == min(high for _, high in pairs):
        return _Division([person >= cut for person in range(len(rows))], "that side comes first")
    if parts > 1:
        cause = "the lists do not show who is on which side; put each side under a heading"
        raise InputError(f"{cause}, 'men:' and 'women:'", file)
    return _Division(colours, "that side comes first")


def _two_colours(neighbours: list[set[int]]) -> tuple[list[bool] | None, int]:
    """A colouring in which neighbours differ, if there is one, and the number of components."""
    colours: dict[int, bool] = {}
    parts = 0
    for start in range(len(neighbours)):
        if start in colours:
            continue
        colours[start], reached, parts = False, [start], parts + 1
        for person in reached:
            for other in neighbours[person]:
                if other not in colours:
                    colours[other] = not colours[person]
                    reached.append(other)
                elif colours[other] == colours[person]:
                    return None, parts
    return [colours[person] for person in range(len(neighbours))], parts
