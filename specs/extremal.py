"""The scan's WSNM is an extreme one: none ends higher, and none is as good for every man.

Both follow from one invariant, which compares M with all the WSNMs throughout the run.
"""

from wsnm_check.language import (
    Formula,
    Matching,
    Person,
    Problem,
    State,
    Step,
    above,
    below,
    claim,
    exists,
    forall,
    implies,
    invariant,
    step_claim,
    topmost,
)


def is_covered(wsnm: Matching, m: Person, w: Person) -> Formula:
    """The WSNM has an edge from m or a man below him to w or a woman above her."""
    return exists(wsnm.edges, lambda a, b: ~above(a, m) & ~below(b, w))


@invariant("wsnms-cover-m", using=["wsnms-cover-proposals"])
def wsnms_cover_m(state: State) -> Formula:
    """For each edge (m, w) of M, every WSNM has one from m or below to w or above."""
    return forall(state.wsnms, state.edges, is_covered)


@step_claim(
    "passed-edges-are-guarded",
    source="for wsnms-cover-m",
    using=[wsnms_cover_m, "scan-picks-topmost", "m-is-noncrossing"],
)
def passed_edges_are_guarded(step: Step) -> Formula:
    """If a WSNM has an edge (a, b) above the proposer, he proposes below b or wins her from a.

    By the invariant, a has nobody above b, and no edge from below him hides her. As he is stable,
    some edge from him or from above ends below her, or holds her against him.
    """

    def is_guarded(wsnm: Matching, a: Person, b: Person) -> Formula:
        is_won = (step.woman == b) & step.prefers(b, step.man, a)
        return implies(above(a, step.man), below(step.woman, b) | is_won)

    return forall(
        step.before.wsnms, lambda wsnm: forall(wsnm.edges, lambda a, b: is_guarded(wsnm, a, b))
    )


@step_claim(
    "wsnms-cover-proposals",
    source="for wsnms-cover-m",
    using=[passed_edges_are_guarded, wsnms_cover_m, "m-is-noncrossing"],
)
def wsnms_cover_proposals(step: Step) -> Formula:
    """Every WSNM has an edge from the proposer or below to the woman or above.

    Otherwise the two would block it, or he would have proposed to his partner in it.
    """
    return forall(step.before.wsnms, lambda wsnm: is_covered(wsnm, step.man, step.woman))


@claim("scan-ends-highest", using=[wsnms_cover_m])
def scan_ends_highest(instance: Problem) -> Formula:
    """Every WSNM matches a man at or below the lowest man whom the scan matches."""
    return forall(
        instance.wsnms,
        instance.output.edges,
        lambda wsnm, m, _: exists(wsnm.edges, lambda other, _: ~above(other, m)),
    )


@claim(
    "no-first-man-does-better",
    source="for scan-is-pareto-optimal",
    using=[wsnms_cover_m, "men-outside-s-are-stable"],
)
def no_first_man_does_better(instance: Problem) -> Formula:
    """The topmost man on whom a WSNM differs from the scan's is better off in the scan's."""
    output = instance.output

    def of_one(wsnm: Matching) -> Formula:
        def differs(m: Person) -> Formula:
            return exists(instance.women, lambda w: wsnm.matched(m, w) != output.matched(m, w))

        first = topmost(instance.men, differs)
        return forall(first, lambda m: exists(output.partners(m), lambda w: wsnm.gains(m, w)))

    return forall(instance.wsnms, of_one)


@claim("scan-is-pareto-optimal", using=[no_first_man_does_better])
def scan_is_pareto_optimal(instance: Problem) -> Formula:
    """No other WSNM is at least as good for every man as the scan's."""

    def is_as_good(wsnm: Matching) -> Formula:
        return forall(instance.output.edges, lambda m, w: ~wsnm.gains(m, w))

    return forall(instance.wsnms, lambda wsnm: implies(is_as_good(wsnm), wsnm == instance.output))
