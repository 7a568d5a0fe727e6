"""Clause gadgets: a few people on one arc, three of whom, the *ports*, also list outsiders.

An *arrangement* is a noncrossing matching of these people, in which ports may be matched to
outsiders. It is *stable* if no two people of the gadget block it. It *exposes* a port that would
block it with any willing outsider. A gadget has three properties:

1. In no stable arrangement is a port matched to an outsider.
2. Every stable arrangement without outsiders exposes a port.
3. For each port, some stable arrangement without outsiders exposes no other.
"""

import json
from dataclasses import dataclass
from functools import cached_property

from wsnm_check.model import Notion
from wsnm_check.support.errors import one_of
from wsnm_check.support.files import SPECS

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
