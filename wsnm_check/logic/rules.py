"""The algorithm as a transition relation: what `prove` reasons about.

Real traces of the scan are checked against these same formulas. The rules always see the instance
with its ties broken. Their shape makes a run go on while any man is a candidate: a finite set of
men has a topmost and a bottommost member, and a finite list has a best entry.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from wsnm_check.logic.formula import TRUE, Formula, Truth, as_formula, iff, implies
from wsnm_check.logic.words import State
from wsnm_check.logic.world import Person, above, below, exists, forall


def _in_s(state: State, man: Person) -> Formula:
    return state.pending(man)


def _available_and_better(state: State, man: Person, woman: Person) -> Formula:
    return state.available(man, woman) & state.gains(man, woman)


def _jump(state: State, man: Person, woman: Person, other: Person) -> Formula:
    """Whether `other` is in S after `man` proposes to `woman`: the cases of Section 3.3."""
    takes_w_first = exists(state.partners(woman), lambda rival: above(rival, man))
    from_m_prev = exists(state.partners(woman), lambda rival: ~above(other, rival))

    switches_down = exists(state.partners(man), lambda former: below(woman, former))
    past_m_prev = exists(state.edges, lambda m, _: above(other, m) & above(m, man))
    is_m1 = ~exists(state.men, lambda m: above(m, man))
    from_m_prev_or_m1 = ~past_m_prev & ~(is_m1 & (other == man))

    takes_w_last = exists(state.partners(woman), lambda rival: below(rival, man))
    downward = below(other, man) | (takes_w_last & (other == man))
    return (
        implies(takes_w_first, from_m_prev)  # Case 2.1
        & implies(~takes_w_first & switches_down, from_m_prev_or_m1)  # Case 2.2.1
        & implies(~takes_w_first & ~switches_down, downward)  # Case 2.2.2
    )


@dataclass(frozen=True, repr=False)
class Rules:
    """The defaults are the paper's scan. A variant replaces some of them."""

    name: str = "scan"
    candidate: Callable[[State, Person], Truth] = _in_s
    picks: Literal["topmost", "bottommost", "any"] = "topmost"
    wants: Callable[[State, Person, Person], Truth] = _available_and_better
    takes: Literal["best", "any"] = "best"
    pending_after: Callable[[State, Person, Person, Person], Truth] = _jump

    def __repr__(self) -> str:
        return f"<variant {self.name}>"

    def is_initial(self, state: State) -> Formula:
        return forall(state.men, state.pending) & forall(
            state.men, state.women, lambda m, w: ~state.matched(m, w) & ~state.parted(m, w)
        )

    def is_final(self, state: State) -> Formula:
        return ~exists(state.men, lambda m: self.candidate(state.untied, m))

    def may_scan(self, state: State, man: Person) -> Formula:
        state = state.untied
        unbeaten = TRUE
        if self.picks != "any":
            sooner = above if self.picks == "topmost" else below
            unbeaten = ~exists(state.men, lambda m: sooner(m, man) & self.candidate(state, m))
        return as_formula(self.candidate(state, man)) & unbeaten

    def is_content(self, state: State, man: Person) -> Formula:
        return ~exists(state.women, lambda w: self.wants(state.untied, man, w))

    def may_propose(self, state: State, man: Person, woman: Person) -> Formula:
        state = state.untied
        unbeaten = TRUE
        if self.takes == "best":
            unbeaten = ~exists(
                state.women, lambda w: self.wants(state, man, w) & state.prefers(man, w, woman)
            )
        return as_formula(self.wants(state, man, woman)) & unbeaten

    def is_skip(self, before: State, man: Person, after: State) -> Formula:
        """Case 1: he is stable, and the scan jumps down."""

        def unchanged(m: Person, w: Person) -> Formula:
            return iff(after.matched(m, w), before.matched(m, w)) & iff(
                after.parted(m, w), before.parted(m, w)
            )

        return (
            self.may_scan(before, man)
            & self.is_content(before, man)
            & forall(before.men, before.women, unchanged)
            & forall(before.men, lambda m: iff(after.pending(m), below(m, man)))
        )

    def is_proposal(self, before: State, man: Person, woman: Person, after: State) -> Formula:
        """Case 2: the two dump their partners, if any, and are matched."""

        def updated(m: Person, w: Person) -> Formula:
            is_new = (m == man) & (w == woman)
            is_kept = before.matched(m, w) & (m != man) & (w != woman)
            is_ended = before.matched(m, w) & ((m == man) != (w == woman))
            return iff(after.matched(m, w), is_new | is_kept) & iff(
                after.parted(m, w), before.parted(m, w) | is_ended
            )

        def jumped(m: Person) -> Formula:
            return iff(after.pending(m), self.pending_after(before.untied, man, woman, m))

        return (
            self.may_scan(before, man)
            & self.may_propose(before, man, woman)
            & forall(before.men, before.women, updated)
            & forall(before.men, jumped)
        )


SCAN = Rules()
