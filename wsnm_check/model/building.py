"""From preference lists to an `Instance`, in time and memory linear in the lists."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wsnm_check.model.instance import Instance
from wsnm_check.runtime.errors import InputError
from wsnm_check.runtime.hot_loops import Ints, compiled_if_large, hot_loop

MAX_PEOPLE = 2_000_000


class ListError(InputError):
    """A fault in one person's list. A reader adds the line that the person came from."""

    def __init__(self, cause: str, person: int) -> None:
        super().__init__(cause)
        self.args = (cause, person)
        self.person = person


class _Rows(NamedTuple):
    starts: Ints
    partners: Ints
    ranks: Ints


def numbered_names(count: int, men_count: int | None) -> tuple[str, ...]:
    """m1, m2, ..., w1, w2, ...; or p1, p2, ... on a circle, where `men_count` is None."""
    sides = {"p": count} if men_count is None else {"m": men_count, "w": count - men_count}
    return tuple(f"{prefix}{k}" for prefix, size in sides.items() for k in range(1, size + 1))


def default_names(instance: Instance) -> tuple[str, ...]:
    """The names that a file of bare ids would give these people."""
    return numbered_names(len(instance.people), None if instance.is_circle else instance.men_count)


def from_lists(
    lists: Sequence[Sequence[int | Sequence[int]]],
    men_count: int | None,
    names: Sequence[str] | None = None,
) -> Instance:
    """Build an instance from everyone's list of person numbers. A nested list is a tie."""
    starts, choices, ranks = [0], [], []
    for preferences in lists:
        for rank, entry in enumerate(preferences):
            for choice in (entry,) if isinstance(entry, int) else entry:
                choices.append(choice)
                ranks.append(rank)
        starts.append(len(choices))
    return build_instance(
        numbered_names(len(lists), men_count) if names is None else names,
        men_count,
        np.array(starts, np.int64),
        np.array(choices, np.int32),
        np.array(ranks, np.int32),
    )


def build_instance(
    names: Sequence[str], men_count: int | None, starts: Ints, choices: Ints, ranks: Ints | None
) -> Instance:
    """Build an instance from flat lists, and drop the entries that are not mutual.

    Person p lists `choices[starts[p]:starts[p + 1]]`, best first, by person number: a woman's is
    `men_count` plus her position. `men_count` is None on a circle. Neighbours in a list with
    equal `ranks` are tied; None means that there are no ties.
    """
    people, size = len(names), len(choices)
    if len(starts) != people + 1 or starts[0] or starts[-1] != size or (np.diff(starts) < 0).any():
        raise ValueError("the starts of the lists do not fit the people and the choices")
    if ranks is not None and len(ranks) != size:
        raise ValueError("there must be one rank for each choice")
    given = _Rows(
        np.array(starts, np.int64),
        np.require(choices, np.int32, ["C", "W"]),
        np.empty(0, np.int32) if ranks is None else np.require(ranks, np.int32, ["C", "W"]),
    )
    admirer_starts = np.zeros(people + 2, np.int64)
    scratch = np.full(people, -1, np.int64)
    sides = -1 if men_count is None else men_count
    fault = compiled_if_large(_count_admirers, size)(given, sides, admirer_starts, scratch)
    if fault >= 0:
        raise _list_error(names, men_count, given, fault)

    kept = _Rows(np.zeros(people + 1, np.int64), *np.empty((2, size), np.int32))
    mirror = np.empty(size, np.int32)
    if men_count is not None and size == 2 * men_count * (people - men_count):
        # Nobody is listed twice, so only complete lists are this long.
        total = compiled_if_large(_keep_all, size)(given, men_count, kept, mirror)
    else:
        scratch.fill(-1)
        np.cumsum(admirer_starts, out=admirer_starts)
        total = compiled_if_large(_keep_mutual, size)(
            given, admirer_starts, kept, mirror, scratch, np.empty(people, np.int32)
        )
    return Instance(
        people=tuple(names),
        men_count=men_count or 0,
        is_circle=men_count is None,
        starts=kept.starts,
        partners=kept.partners[:total],
        ranks=kept.ranks[:total],
        mirror=mirror[:total],
        dropped=size - total,
    )


def _list_error(names: Sequence[str], men_count: int | None, given: _Rows, entry: int) -> ListError:
    person = int(given.starts.searchsorted(entry, side="right")) - 1
    choice = int(given.partners[entry])
    if not 0 <= choice < len(names):
        cause = "lists someone who is not in the instance"
    elif choice == person:
        cause = "lists themselves"
    elif men_count is not None and (choice < men_count) == (person < men_count):
        cause = f"lists {names[choice]}, who is on the same side"
    else:
        cause = f"lists {names[choice]} twice"
    return ListError(f"{names[person]} {cause}", person)


@hot_loop
def _count_admirers(given: _Rows, men_count: int, counts: Ints, listed_by: Ints) -> int:
    """Count who lists q in `counts[q + 2]`. Return the first faulty entry, or -1."""
    starts, choices, _ = given
    people = len(starts) - 1
    for person in range(people):
        low = men_count if person < men_count else 0
        high = men_count if 0 <= men_count <= person else people
        for entry in range(starts[person], starts[person + 1]):
            choice = choices[entry]
            if choice < low or choice >= high or choice == person or listed_by[choice] == person:
                return entry
            listed_by[choice] = person
            counts[choice + 2] += 1
    return -1


@hot_loop
def _keep_all(given: _Rows, men_count: int, kept: _Rows, mirror: Ints) -> int:
    """`_keep_mutual` for complete lists on two lines, where every entry's place is known."""
    starts, choices, ranks = given
    for person in range(len(starts) - 1):
        start, stop = starts[person], starts[person + 1]
        first_other, position = (
            (men_count, person) if person < men_count else (0, person - men_count)
        )
        rank = -1
        for entry in range(start, stop):
            if len(ranks) == 0 or entry == start or ranks[entry] != ranks[entry - 1]:
                rank += 1
            kept.ranks[start + choices[entry] - first_other] = rank
            other = first_other + entry - start
            kept.partners[entry], mirror[entry] = other, starts[other] + position
        kept.starts[person + 1] = stop
    return len(choices)


@hot_loop
def _keep_mutual(
    given: _Rows, admirer_starts: Ints, kept: _Rows, mirror: Ints, mark: Ints, rank_of: Ints
) -> int:
    """Fill `kept` and `mirror`, and return the number of entries kept."""
    starts, choices, ranks = given
    people = len(starts) - 1
    strict = len(ranks) == 0

    # A counting sort gives each person's admirers in position order. `mirror` is free till later.
    admirers = mirror
    for person in range(people):
        for entry in range(starts[person], starts[person + 1]):
            slot = admirer_starts[choices[entry] + 1]
            admirers[slot] = person
            admirer_starts[choices[entry] + 1] = slot + 1

    total = 0
    for person in range(people):
        for slot in range(admirer_starts[person], admirer_starts[person + 1]):
            mark[admirers[slot]] = person
            rank_of[admirers[slot]] = -1
        rank, previous = -1, -1
        for entry in range(starts[person], starts[person + 1]):
            if mark[choices[entry]] == person:
                if strict or previous < 0 or ranks[entry] != ranks[previous]:
                    rank += 1
                rank_of[choices[entry]] = rank
                previous = entry
        for slot in range(admirer_starts[person], admirer_starts[person + 1]):
            if rank_of[admirers[slot]] >= 0:
                kept.partners[total] = admirers[slot]
                kept.ranks[total] = rank_of[admirers[slot]]
                total += 1
        kept.starts[person + 1] = total

    # The lists are now mutual and sorted, so the k-th mention of q answers q's k-th entry.
    unanswered = mark
    for person in range(people):
        unanswered[person] = kept.starts[person]
    for entry in range(total):
        mirror[entry] = unanswered[kept.partners[entry]]
        unanswered[kept.partners[entry]] += 1
    return total


def check_people(count: int, file: str | None, line: int | None = None) -> None:
    if count > MAX_PEOPLE:
        raise InputError(f"{count:,} people are more than the limit of {MAX_PEOPLE:,}", file, line)
