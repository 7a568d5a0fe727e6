"""Clause gadgets: a few people on one arc, three of whom, the *ports*, also list outsiders.

An *arrangement* is a noncrossing matching of these people, in which ports may be matched to
outsiders. It is *stable* if no two people of the gadget block it. It *exposes* a port that would
block it with any willing outsider. A gadget has three properties:

1. In no stable arrangement is a port matched to an outsider.
2. Every stable arrangement without outsiders exposes a port.
3. For each port, some stable arrangement without outsiders exposes no other.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from wsnm_check.model import Notion
from wsnm_check.runtime.errors import NEVER, Deadline, one_of
from wsnm_check.runtime.files import SPECS

OUTSIDERS = -1  # Their place in a list, written `*`.
PORTS = 3


@dataclass(frozen=True)
class Gadget:
    """People are numbered from 0 along the arc. The lists are strict and mutual."""

    notion: Notion
    lists: tuple[tuple[int, ...], ...]

    @cached_property
    def ports(self) -> tuple[int, ...]:
        return tuple(person for person, listed in enumerate(self.lists) if OUTSIDERS in listed)

    @cached_property
    def side_of_the_ports(self) -> frozenset[int] | None:
        """One of two sides that list only each other. None if no such side holds all the ports."""
        is_with_ports: dict[int, bool] = {}
        for first in (OUTSIDERS, *range(len(self.lists))):
            pending = [] if first in is_with_ports else [(first, first != OUTSIDERS)]
            while pending:
                person, side = pending.pop()
                if person not in is_with_ports:
                    is_with_ports[person] = side
                    listed = self.ports if person == OUTSIDERS else self.lists[person]
                    pending += [(other, not side) for other in listed]
                elif is_with_ports[person] != side:
                    return None
        return frozenset(person for person, side in is_with_ports.items() if side)

    def written(self) -> dict[str, tuple[int | str, ...]]:
        """The lists as in the data files: people count from 1, and `*` is for outsiders."""
        return {
            str(person): tuple("*" if other == OUTSIDERS else other + 1 for other in listed)
            for person, listed in enumerate(self.lists, 1)
        }


def notion_named(goal: object) -> Notion:
    """As in `search`, "any" is another name for a WSNM."""
    return "ssnm" if one_of(goal, ("wsnm", "any", "ssnm"), "the goal") == "ssnm" else "wsnm"


def built_in(notion: Notion, two_sided: bool) -> Gadget:
    path = SPECS / "gadgets" / f"{notion}{'-two-sided' if two_sided else ''}.json"
    lists = json.loads(path.read_bytes()).values()
    return Gadget(
        notion, tuple(tuple(OUTSIDERS if one == "*" else one - 1 for one in row) for row in lists)
    )


# A gadget's three properties, by brute force over its arrangements.

Arrangement = tuple[int, ...]  # Each person's partner: OUTSIDERS, or themselves if single.


def failed_properties(gadget: Gadget, deadline: Deadline = NEVER) -> set[int]:
    failed, exposures = set(), set()
    for arrangement in stable_arrangements(gadget, deadline):
        if OUTSIDERS in arrangement:
            failed.add(1)
        else:
            exposures.add(frozenset(exposed_ports(gadget, arrangement)))
    if frozenset() in exposures:
        failed.add(2)
    served = [port for port in gadget.ports if any(exposed <= {port} for exposed in exposures)]
    if len(served) != PORTS or len(gadget.ports) != PORTS:
        failed.add(3)
    return failed


def stable_arrangements(gadget: Gadget, deadline: Deadline = NEVER) -> Iterator[Arrangement]:
    pairs = [(p, q) for p, listed in enumerate(gadget.lists) for q in listed if p < q]
    for arrangement in _arrangements(gadget, 0, len(gadget.lists), is_open=True):
        deadline.check()
        if not any(
            _wants(gadget, arrangement, p, q)
            and _wants(gadget, arrangement, q, p)
            and (gadget.notion == "ssnm" or not is_crossed(arrangement, p, q))
            for p, q in pairs
        ):
            yield arrangement


def exposed_ports(gadget: Gadget, arrangement: Sequence[int]) -> list[int]:
    return [
        port
        for port in gadget.ports
        if _wants(gadget, arrangement, port, OUTSIDERS)
        and (gadget.notion == "ssnm" or not is_crossed(arrangement, OUTSIDERS, port))
    ]


def is_crossed(arrangement: Sequence[int], low: int, high: int) -> bool:
    """Whether an edge leads from between the two to beyond them. Outsiders sit before the arc."""
    return any(not low <= arrangement[seat] <= high for seat in range(low + 1, high))


def _wants(gadget: Gadget, arrangement: Sequence[int], person: int, other: int) -> bool:
    listed, partner = gadget.lists[person], arrangement[person]
    return partner == person or listed.index(other) < listed.index(partner)


def _arrangements(gadget: Gadget, seat: int, end: int, *, is_open: bool) -> Iterator[Arrangement]:
    """Those of the seats from `seat` up to `end`. Below an edge, nobody is open to outsiders."""
    if seat == end:
        yield ()
        return
    for partner in (seat, *gadget.lists[seat]):
        if partner == seat or (partner == OUTSIDERS and is_open):
            for rest in _arrangements(gadget, seat + 1, end, is_open=is_open):
                yield (partner, *rest)
        elif seat < partner < end:
            for below in _arrangements(gadget, seat + 1, partner, is_open=False):
                for rest in _arrangements(gadget, partner + 1, end, is_open=is_open):
                    yield (partner, *below, seat, *rest)
