"""A gadget's three properties, by brute force over its arrangements."""

from collections.abc import Iterator, Sequence

from wsnm_check.instances.gadgets import OUTSIDERS, PORTS, Gadget
from wsnm_check.runtime.deadline import NEVER, Deadline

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
