from wsnm_check.language import (
    below,
    claim,
    exists,
    forall,
    growing_set,
    implies,
    invariant,
    topmost,
    variant,
)

variant("once", pending_after=lambda state, man, woman, other: below(other, man))


@invariant("goes-down", variant="once", using=[])
def goes_down(state):
    men = state.men
    return forall(men, men, lambda m, k: implies(state.pending(m) & below(k, m), state.pending(k)))


@growing_set("men")
def done(state, man):
    return ~state.pending(man)


@claim("one-pass", variant="once", using=[goes_down], charged_to=[done])
def one_pass(instance):
    return instance.scans <= instance.n1


@claim(
    "has-a-matching",
    variant="once",
    using=[one_pass, "m-is-noncrossing"],
    witness=lambda instance: instance.output,
)
def has_a_matching(instance):
    return exists(instance.noncrossing_matchings) & exists(topmost(instance.men, lambda m: True))


@invariant("edges-are-new")
def edges_are_new(state):
    return forall(state.edges, lambda m, w: ~state.parted(m, w))
