"""Lists without owners: the k-th belongs to id k, and the ids count from 0 or from 1."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wsnm_check.formats.limits import check_people
from wsnm_check.formats.named_lists import Row, from_rows, members
from wsnm_check.formats.names import is_id
from wsnm_check.formats.reading import Place, Reading, assemble
from wsnm_check.model import default_names, numbered_names
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints


def _first_id(
    extremes: Sequence[tuple[int, int] | None], sizes: Sequence[int], file: str | None = None
) -> int:
    """What the ids count from, given the least and the greatest in each side's lists."""
    listed = [(*ends, size) for ends, size in zip(extremes, reversed(sizes), strict=True) if ends]
    bases = [
        base
        for base in (1, 0)
        if all(base <= low and high < size + base for low, high, size in listed)
    ]
    if not bases:
        found = " and ".join(f"{low} to {high} for {size}" for low, high, size in listed)
        cause = f"ids must all count from 0 or all from 1, but run from {found} people"
        raise InputError(cause, file)
    if listed and len(bases) == 2:
        raise InputError("the ids may count from 0 or from 1; give each list its id as a key", file)
    return bases[0]


def counted_from_zero(reading: Reading) -> Reading:
    """Names go by position, from 1, and the ids of a matching are to count from 0."""
    names = default_names(reading.instance)
    instance = replace(reading.instance, people=names, first_id=0)
    note = f"the ids count from 0 and the names from 1: id 0 is {names[0]}"
    return replace(reading, instance=instance).noting([note])


def from_id_arrays(
    format: str,
    lengths: Sequence[Ints],
    ids: Sequence[NDArray[Any]],
    tied: NDArray[np.uint8] | None = None,
    place_of: Callable[[int], Place] = lambda person: (None, None),
) -> Reading:
    """Read the lengths of each side's lists, and its ids laid end to end."""
    sizes = [len(side) for side in lengths]
    check_people(sum(sizes), None)
    extremes = [(side.min(), side.max()) if len(side) else None for side in ids]
    base = _first_id(extremes, sizes, place_of(0)[0])
    men_count = sizes[0] if len(sizes) == 2 else None
    firsts = [0] if men_count is None else [men_count, 0]
    choices = [
        side.astype(np.int32) + (first - base) for side, first in zip(ids, firsts, strict=True)
    ]
    names = numbered_names(sum(sizes), men_count)
    reading = assemble(
        format, names, men_count, np.concatenate(lengths), np.concatenate(choices), tied, place_of
    )
    return reading if base else counted_from_zero(reading)


def from_unnamed_rows(format: str, sides: Sequence[Sequence[Row]]) -> Reading:
    """Read rows whatever their names. An entry is an id, or a name such as `w2`."""
    extremes = []
    for rows in sides:
        entries = {str(one) for row in rows for one in members(row.entries)}
        ids = list(map(int, filter(is_id, entries)))
        extremes.append((min(ids), max(ids)) if ids else None)
    file = next((rows[0].file for rows in sides if rows), None)
    base = _first_id(extremes, list(map(len, sides)), file)
    named = [[row._replace(name=id) for id, row in enumerate(rows, base)] for rows in sides]
    reading = from_rows(format, named, keep_order=False)
    return reading if base else counted_from_zero(reading)
