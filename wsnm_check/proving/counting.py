"""The counting rule, which is the only arithmetic in a proof. It is trusted.

Take some sets that never lose a member during a run, and suppose that every step adds a member to
one of them. Then the run stops, after at most as many steps as the sets have room for.
"""

from collections.abc import Iterable, Sequence

from wsnm_check.logic.definitions import State
from wsnm_check.logic.domains import Domain, exists, forall
from wsnm_check.logic.formula import Formula, all_of, any_of, implies
from wsnm_check.logic.growing import GrowingSet, Universe
from wsnm_check.logic.world import above, below
from wsnm_check.worlds.polynomials import Polynomial

_ONE = Polynomial.of(1)


def only_grow(sets: Sequence[GrowingSet], before: State, after: State) -> Formula:
    def only_grows(one: GrowingSet) -> Formula:
        return forall(
            *_domains(one, before),
            lambda *people: implies(one.member(before, *people), one.member(after, *people)),
        )

    return all_of(map(only_grows, sets))


def one_gains_a_member(sets: Sequence[GrowingSet], before: State, after: State) -> Formula:
    def gains(one: GrowingSet) -> Formula:
        return exists(
            *_domains(one, before),
            lambda *people: ~one.member(before, *people) & one.member(after, *people),
        )

    return any_of(map(gains, sets))


def room(sets: Sequence[GrowingSet]) -> Polynomial:
    """The most members that they can have between them."""
    result = Polynomial.of(0)
    for one in sets:
        members = _ONE
        for universe in one.universes:
            line = Polynomial.of("n1" if universe.startswith("men") else "n2")
            members *= line - _ONE if " but " in universe else line
        result += members
    return result


def is_nonnegative(polynomial: Polynomial, bounds: Iterable[Polynomial]) -> bool:
    """Whether that is plain for n1 ≥ 1, n2 ≥ 1, and scans from 0 up to each of `bounds`.

    It is plain if the polynomial has no negative coefficient, once it is written in quantities
    that are never negative: n1 − 1, n2 − 1, and either the scans or what a bound exceeds them by.
    """
    from_one = {line: Polynomial.of(line) + _ONE for line in ("n1", "n2")}
    slack = Polynomial.of("slack")
    return any(
        min(
            polynomial.substituting({"scans": scans}).substituting(from_one).terms.values(),
            default=0,
        )
        >= 0
        for scans in (slack, *(bound - slack for bound in bounds))
    )


def _domains(one: GrowingSet, state: State) -> list[Domain]:
    def domain(universe: Universe) -> Domain:
        line = state.men if universe.startswith("men") else state.women
        if " but " not in universe:
            return line
        beyond = above if universe.endswith("first") else below
        return line.where(lambda person: exists(line, lambda other: beyond(other, person)))

    return list(map(domain, one.universes))
