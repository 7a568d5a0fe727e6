"""Why the scan stops, and how soon: Sections 3.5 and 3.6, as three sets that only grow.

The scan visits each man once on its way down. When a woman dumps a man for one below, it jumps back
up, and visits again each man whom her partner has thereby passed. Her partner passes a man at most
once (Lemma 3), and never passes the last. Every step is a first visit, a jump, or a later visit.
"""

from wsnm_check.language import (
    Formula,
    Person,
    Problem,
    State,
    below,
    claim,
    exists,
    forall,
    growing_set,
    implies,
    invariant,
    topmost,
)


@invariant("s-is-a-tail", source="Section 3.3", using=["m-is-noncrossing", "corollary-2"])
def s_is_a_tail(state: State) -> Formula:
    """S holds every man below any of its members."""
    return forall(
        state.men, state.men, lambda m, k: implies(state.pending(m) & below(k, m), state.pending(k))
    )


def has_passed(state: State, w: Person, k: Person) -> Formula:
    """She has had a partner below k."""
    return exists(state.men, lambda m: below(m, k) & (state.matched(m, w) | state.parted(m, w)))


def waits_on(state: State, k: Person, w: Person) -> Formula:
    """He is in S, and hers is the first edge below him: it was she who sent the scan back."""
    first_below = topmost(state.men, lambda m: below(m, k) & ~state.single(m))
    return state.pending(k) & exists(first_below, lambda m: state.matched(m, w))


@growing_set("men")
def visited(state: State, k: Person) -> Formula:
    """He has left S at least once."""
    return ~state.pending(k) | exists(state.edges, lambda m, _: below(m, k))


@growing_set("women", "men but the last")
def passed(state: State, w: Person, k: Person) -> Formula:
    return has_passed(state, w, k)


@growing_set("women", "men but the last")
def revisited(state: State, w: Person, k: Person) -> Formula:
    """Her partner has passed him, and the visit that this called for is over."""
    return has_passed(state, w, k) & ~waits_on(state, k, w)


@claim(
    "scan-stops",
    source="Section 3.5",
    using=[s_is_a_tail, "lemma-3", "corollary-1", "corollary-2"],
    charged_to=[visited, passed, revisited],
)
def scan_stops(instance: Problem) -> bool:
    """The scan always stops."""
    return instance.stops
