"""The columns that hold no lists, and whether it is safe to leave them out."""

import re

from wsnm_check.formats.names import folded, is_id, placement
from wsnm_check.formats.reading import excerpt
from wsnm_check.formats.tables.header import Header
from wsnm_check.formats.tables.headings import is_counting
from wsnm_check.formats.tables.labels import choice_number, is_doubtful, speaks_of_choice
from wsnm_check.formats.vocabulary import words

_FLAG = re.compile(r"yes|no|y|n|true|false|0|1|x|")
_STATUS = re.compile(r"status|active|withdr|dropped|cancel", re.IGNORECASE)


def left_out(header: Header, owner: int, columns: list[int], others: set[str]) -> list[str]:
    """A column is left out only if it cannot hold preferences, or qualify them."""
    shown = []
    for column in columns:
        text, meaning, _ = header.labels[column]
        cells = set(map(folded, header.cells(column))) - {""}
        named = excerpt(text) if text else f"number {column + 1}"
        if meaning == "capacity" and cells - {"1"}:
            raise header.error("a capacity other than 1: nobody may have two partners")
        is_index = is_counting(header.cells(column)) and column == 0
        has_people = not all(map(is_id, cells & others)) or (cells <= others and meaning != "name")
        is_known = meaning in ("aside", "side", "capacity")
        hints = is_doubtful(text) or speaks_of_choice(text) or choice_number(text)
        if cells and has_people and not is_index and (hints or not is_known):
            cause = (
                f"the column {named} names people, but its label does not say which choice it is"
            )
            raise header.error(
                f"{cause}; label it as in 'choice 3', or as 'notes' to leave it out, or give "
                "--format csv-rows if all the columns are choices, best first"
            )
        if cells and not text and not is_index and column >= len(header.row.cells):
            raise header.error(f"the column {named} has no label")
        if cells and not is_known and (matter := _may_matter(header, owner, column)):
            cause = f"the column {named} may say {matter}; arrange or delete the rows to suit it"
            raise header.error(f"{cause}, and label it 'notes' to leave it out")
        shown += [named] * bool(cells)
    if not shown:
        return []
    return [f"{header.table.file}: ignored the column{'s' * (len(shown) > 1)} {', '.join(shown)}"]


def _may_matter(header: Header, owner: int, column: int) -> str:
    """What a column that is not understood may say, by its label or by its cells."""
    text, meaning, _ = header.labels[column]
    cells = [cell.casefold() for cell in header.cells(column)]
    if not column and words(text) in ([], ["unnamed"]):  # The index of a frame.
        return ""
    is_index = is_counting(cells) and not column
    if header.pair:
        return "" if is_index or meaning in ("score", "name") else "which pairs count"
    is_flag = len({*cells}) > 1 and all(map(_FLAG.fullmatch, cells)) and not is_index
    if is_flag or _STATUS.search(text) or is_doubtful(text):
        return "who takes part, or what the lists mean"
    if is_counting(cells):  # It agrees with the order of the file, which numbered names overrule.
        is_moved = placement(header.cells(owner)) != list(range(len(cells)))
        return "where people stand" * (is_moved and meaning != "name")
    is_shuffled = all(map(is_id, cells)) and is_counting(sorted(cells, key=int))
    return "where people stand" * (speaks_of_choice(text) or (is_shuffled and meaning != "name"))
