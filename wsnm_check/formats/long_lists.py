"""Looking up the names of a long list in its bytes, without making a string of each."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

LONG = 1000  # Characters. A shorter list is not worth it.


@dataclass(slots=True)
class LongList:
    """A list that is still text. It is likely to be just names, with `gap` between them."""

    text: str
    gap: str
    parse: Callable[[], Iterable[Any]]  # Its entries by the rules of the format, whatever they are.

    def __iter__(self) -> Iterator[Any]:
        return iter(self.parse())


class NameTable(NamedTuple):
    """A hash table of names, with open addressing."""

    letters: NDArray[np.uint8]  # All the names, end to end.
    starts: Ints
    people: Ints
    slots: Ints  # The index of a name, or -1. Their number is a power of two.


def name_table(people: Mapping[Any, int]) -> NameTable:
    # With a quote in it, a name might match text that JSON would read otherwise.
    names = {k.encode(): v for k, v in people.items() if isinstance(k, str) and '"' not in k}
    slots = np.full(4 << len(names).bit_length(), -1, np.int64)
    for index, name in enumerate(names):
        slot = 0
        for byte in name:
            slot = (slot * 131 + byte) & (len(slots) - 1)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = index
    starts, letters = np.cumsum([0, *map(len, names)]), np.frombuffer(b"".join(names), np.uint8)
    return NameTable(letters, starts, np.array([*names.values()], np.int32), slots)


def looked_up(entries: LongList, table: NameTable, work: int) -> bytes:
    """The people as 32-bit integers, or nothing unless each piece of the text is exactly a name."""
    text, gap = (np.frombuffer(one.encode(), np.uint8) for one in (entries.text, entries.gap))
    found = np.empty(len(text) // 2 + 1, np.int32)
    return found[: compiled_if_large(_look_up, work)(text, gap, table, found)].tobytes()


@hot_loop
def _look_up(text: NDArray[np.uint8], gap: NDArray[np.uint8], table: NameTable, found: Ints) -> int:
    letters, starts, people, slots = table
    at, count, mask = 0, 0, len(slots) - 1
    while True:
        begin, slot = at, 0
        while at < len(text) and text[at] != gap[0]:
            slot = (slot * 131 + text[at]) & mask
            at += 1
        while slots[slot] >= 0:
            start, size = starts[slots[slot]], starts[slots[slot] + 1] - starts[slots[slot]]
            if size == at - begin and _is_at(text, begin, letters, start, size):
                break
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            return 0
        found[count] = people[slots[slot]]
        count += 1
        if at == len(text):
            return count
        if at + len(gap) > len(text) or not _is_at(text, at, gap, 0, len(gap)):
            return 0
        at += len(gap)


@hot_loop
def _is_at(one: NDArray[np.uint8], at: int, other: NDArray[np.uint8], to: int, size: int) -> bool:
    same = 0
    while same < size and one[at + same] == other[to + same]:
        same += 1
    return same == size
