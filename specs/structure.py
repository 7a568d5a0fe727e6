"""Facts about WSNMs and SSNMs that the paper does not state. Their proofs need finite lines."""

from collections.abc import Callable
from typing import Any

from wsnm_check.language import (
    Formula,
    Lists,
    Matching,
    Person,
    Problem,
    Truth,
    above,
    below,
    bottommost,
    claim,
    exists,
    forall,
    iff,
    implies,
    topmost,
)

# There is at most one SSNM. Given two, pass from a man who is better off in the first to the man
# whom his partner has in the second. That map keeps the order of the line and fixes nobody.


def is_better_off(one: Matching, other: Matching, m: Person) -> Formula:
    return exists(one.partners(m), lambda w: other.gains(m, w))


def have_rivals(one: Matching, other: Matching) -> Formula:
    def has_a_rival(m: Person, w: Person) -> Formula:
        return exists(other.partners(w), lambda k: (k != m) & is_better_off(one, other, k))

    return forall(one.edges, lambda m, w: implies(other.gains(m, w), has_a_rival(m, w)))


def nobody_is_better_off(one: Matching, other: Matching) -> Formula:
    def rival_is(side: Callable[[Person, Person], Formula], m: Person) -> Formula:
        return exists(
            one.partners(m),
            lambda w: other.gains(m, w) & exists(other.partners(w), lambda k: side(k, m)),
        )

    return (
        ~exists(bottommost(one.men, lambda m: rival_is(below, m)))
        & ~exists(topmost(one.men, lambda m: rival_is(above, m)))
        & ~exists(one.men, lambda m: is_better_off(one, other, m))
    )


def never_part(one: Matching, other: Matching) -> Formula:
    def differs(m: Person) -> Formula:
        return exists(one.partners(m), lambda w: ~other.matched(m, w))

    return ~exists(topmost(one.men, differs))


@claim("better-off-men-have-rivals", source="for ssnm-is-unique", using=[])
def better_off_men_have_rivals(instance: Problem) -> Formula:
    """If a man is better off in one SSNM, his partner's partner in another is too."""
    return forall(instance.ssnms, instance.ssnms, have_rivals)


@claim("no-man-is-better-off", source="for ssnm-is-unique", using=[better_off_men_have_rivals])
def no_man_is_better_off(instance: Problem) -> Formula:
    """No man is better off in one SSNM than in another.

    The rival of the lowest man whose rival is below him would be a lower such man, and likewise
    upwards. Naming those two men lets the solver use that the line is finite.
    """
    return forall(instance.ssnms, instance.ssnms, nobody_is_better_off)


@claim("ssnm-is-unique", source="Section 4", using=[no_man_is_better_off])
def ssnm_is_unique(instance: Problem) -> Formula:
    """With strict lists there is at most one SSNM."""
    return forall(instance.ssnms, instance.ssnms, lambda one, other: one == other)


@claim("super-ssnm-is-unique", stability="super", using=[ssnm_is_unique])
def super_ssnm_is_unique(instance: Problem) -> Formula:
    """With ties, under super stability, there is at most one SSNM.

    It is still an SSNM once the ties are broken.
    """
    return forall(instance.ssnms, instance.ssnms, lambda one, other: one == other)


# Under strong stability the same argument shows that no man is better off. But he could now be
# indifferent between two partners, and it takes the order of the lines again to rule that out.

FOR_STRONG = "for strong-ssnm-is-unique"


@claim("strong-better-off-men-have-rivals", source=FOR_STRONG, stability="strong", using=[])
def strong_rivals(instance: Problem) -> Formula:
    """With ties too, if a man is better off in one SSNM, so is his partner's other partner."""
    return forall(instance.ssnms, instance.ssnms, have_rivals)


@claim("strong-no-man-is-better-off", source=FOR_STRONG, stability="strong", using=[strong_rivals])
def strong_no_better(instance: Problem) -> Formula:
    """With ties too, no man is better off in one SSNM than in another."""
    return forall(instance.ssnms, instance.ssnms, nobody_is_better_off)


@claim("strong-ssnms-match-alike", source=FOR_STRONG, stability="strong", using=[strong_no_better])
def strong_alike(instance: Problem) -> Formula:
    """Whoever has a partner in one SSNM has a partner in every other."""

    def of_two(one: Matching, other: Matching) -> Formula:
        return forall(one.edges, lambda m, w: ~other.single(m) & ~other.single(w))

    return forall(instance.ssnms, instance.ssnms, of_two)


@claim("strong-ssnms-never-part", source=FOR_STRONG, stability="strong", using=[strong_alike])
def strong_never_part(instance: Problem) -> Formula:
    """No man is the first to have an edge in one SSNM that another lacks.

    The upper of his two partners would be matched, in the other SSNM, to a man above him.
    """
    return forall(instance.ssnms, instance.ssnms, never_part)


@claim("strong-ssnm-is-unique", stability="strong", using=[strong_never_part])
def strong_ssnm_is_unique(instance: Problem) -> Formula:
    """With ties, under strong stability, there is at most one SSNM."""
    return forall(instance.ssnms, instance.ssnms, lambda one, other: one == other)


# The WSNMs are the paths of a DAG whose arcs are the boxes that hold no blocking pair.


def is_in_a_box(matching: Matching, m: Person, w: Person) -> Formula:
    """The two lie, borders included, between an edge and the next, or before or after all edges.

    The only edge with which their box can begin is the last of those that are nowhere below them.
    """

    def ends_no_higher(among: Callable[[Person], Truth]) -> Formula:
        first = topmost(matching.men, lambda c: ~matching.single(c) & among(c))
        return forall(
            first, lambda c: ~above(c, m) & forall(matching.partners(c), lambda d: ~above(d, w))
        )

    start = bottommost(
        matching.men, lambda a: ~below(a, m) & exists(matching.partners(a), lambda b: ~below(b, w))
    )
    return ends_no_higher(lambda c: forall(start, lambda a: below(c, a)))


@claim("boxes-hold-the-uncrossed-pairs", source="for wsnms-are-paths", using=[])
def boxes_hold_the_uncrossed_pairs(instance: Problem) -> Formula:
    """A pair lies in a box of a noncrossing matching exactly if no edge crosses it."""
    return forall(
        instance.noncrossing_matchings,
        instance.men,
        instance.women,
        lambda matching, m, w: iff(is_in_a_box(matching, m, w), ~matching.crossed(m, w)),
    )


@claim("wsnms-are-paths", ties=True, using=[boxes_hold_the_uncrossed_pairs])
def wsnms_are_paths(instance: Problem) -> Formula:
    """A noncrossing matching is a WSNM exactly if none of its boxes holds a blocking pair."""

    def has_a_blocked_box(matching: Matching) -> Formula:
        return exists(
            instance.men,
            instance.women,
            lambda m, w: matching.blocks(m, w) & is_in_a_box(matching, m, w),
        )

    return forall(
        instance.noncrossing_matchings,
        lambda matching: iff(matching.is_wsnm, ~has_a_blocked_box(matching)),
    )


def top_first(lists: Lists) -> Formula:
    """Everyone's list is in the order of the other line."""

    def by_position(person: Person, one: Person, other: Person) -> Formula:
        return implies(above(one, other), lists.prefers(person, one, other))

    return forall(lists.men, lists.women, lists.women, by_position) & forall(
        lists.women, lists.men, lists.men, by_position
    )


@claim("top-first-lists-leave-no-gap", complete=True, assuming=top_first, using=[])
def top_first_lists_leave_no_gap(instance: Problem) -> Formula:
    """With complete lists in the order of the lines, nobody single is above somebody matched.

    The first matched person below a single one has a partner who would prefer the single one.
    """

    def has_no_gap(wsnm: Matching, line: Any) -> Formula:
        def first_matched_below(one: Person) -> Any:
            return topmost(line, lambda other: below(other, one) & ~wsnm.single(other))

        return forall(
            line, lambda one: implies(wsnm.single(one), ~exists(first_matched_below(one)))
        )

    return forall(instance.wsnms, lambda m: has_no_gap(m, m.men) & has_no_gap(m, m.women))


@claim(
    "top-first-wsnms-never-part",
    complete=True,
    assuming=top_first,
    using=[top_first_lists_leave_no_gap],
)
def top_first_wsnms_never_part(instance: Problem) -> Formula:
    """With those lists, no man is the first to have an edge in one WSNM that another lacks."""
    return forall(instance.wsnms, instance.wsnms, never_part)


@claim(
    "top-first-lists-have-one-wsnm",
    complete=True,
    assuming=top_first,
    using=[top_first_wsnms_never_part, "output-is-wsnm", "scan-stops"],
    witness=lambda instance: instance.output,
)
def top_first_lists_have_one_wsnm(instance: Problem) -> Formula:
    """With complete lists in the order of the lines, there is exactly one WSNM."""
    return exists(instance.wsnms) & forall(instance.wsnms, instance.wsnms, lambda a, b: a == b)
