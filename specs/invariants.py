"""Inductive invariants, which stand in for the paper's arguments about the history of a run."""

from wsnm_check.language import (
    Formula,
    Person,
    State,
    above,
    below,
    exists,
    forall,
    implies,
    invariant,
)


@invariant("m-is-noncrossing", source="Section 3.1", using=[])
def m_is_noncrossing(state: State) -> Formula:
    """M is a noncrossing matching of acceptable pairs."""
    return state.is_noncrossing


@invariant(
    "men-outside-s-are-stable",
    source="Section 3.3",
    using=[m_is_noncrossing, "lemma-1", "corollary-2"],
)
def men_outside_s_are_stable(state: State) -> Formula:
    """Every unstable man is in S."""
    return forall(state.men, lambda m: implies(state.unstable(m), state.pending(m)))


@invariant(
    "better-women-below-stay-blocked", source="for Lemma 1", using=[m_is_noncrossing, "corollary-2"]
)
def better_women_below_stay_blocked(state: State) -> Formula:
    """If a man prefers a woman below his partner, an edge of a man below him keeps her from him.

    That edge is the paper's "dynamic edge".
    """

    def is_blocked(m: Person, v: Person) -> Formula:
        return exists(
            state.edges,
            lambda a, b: below(a, m) & (above(b, v) | ((b == v) & state.prefers(v, a, m))),
        )

    return forall(
        state.edges,
        state.women,
        lambda m, w, v: implies(below(v, w) & state.prefers(m, v, w), is_blocked(m, v)),
    )


@invariant(
    "better-men-above-stay-blocked",
    source="for Lemma 2",
    using=[m_is_noncrossing, "scan-picks-topmost", "lemma-1"],
)
def better_men_above_stay_blocked(state: State) -> Formula:
    """If a woman prefers a man above her partner, then he or a man between the two is matched."""

    def is_blocked(m: Person, partner: Person) -> Formula:
        return exists(state.edges, lambda a, _: ~above(a, m) & above(a, partner))

    return forall(
        state.edges,
        state.men,
        lambda a, w, m: implies(above(m, a) & state.prefers(w, m, a), is_blocked(m, a)),
    )


@invariant(
    "parted-pairs-stay-cut-off",
    source="for Lemma 3",
    using=[m_is_noncrossing, "corollary-1", "corollary-2"],
)
def parted_pairs_stay_cut_off(state: State) -> Formula:
    """Once m and w have parted, another edge runs from m or below to w or above."""

    def is_cut_off(m: Person, w: Person) -> Formula:
        return exists(state.edges, lambda a, b: ~above(a, m) & ~below(b, w) & ((a != m) | (b != w)))

    return forall(
        state.men, state.women, lambda m, w: implies(state.parted(m, w), is_cut_off(m, w))
    )
