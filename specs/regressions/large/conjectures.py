"""False claims whose counterexamples are large. Those in this folder were found by `refute`.

They have a folder of their own, since `audit` gives every program all that is in the one above.
"""

from wsnm_check.language import (
    Formula,
    Lists,
    Problem,
    Truth,
    circle_claim,
    claim,
    exists,
    forall,
    implies,
    is_man,
    next_to,
)


@claim("scan-is-within-a-quarter", expected=False)
def quarter(problem: Problem) -> Formula:
    """No WSNM is more than four times as large as the scan's."""
    return forall(problem.wsnms, lambda wsnm: wsnm.size <= 4 * problem.output.size)


@claim("scan-is-within-a-sixth", expected=False)
def sixth(problem: Problem) -> Formula:
    """No WSNM is more than six times as large as the scan's."""
    return forall(problem.wsnms, lambda wsnm: wsnm.size <= 6 * problem.output.size)


@claim("sizes-differ-by-six", expected=False)
def spread(problem: Problem) -> Formula:
    """The sizes of two WSNMs differ by at most six."""
    return forall(problem.wsnms, problem.wsnms, lambda one, other: one.size <= other.size + 6)


@claim("complete-lists-match-nearly-all", complete=True, expected=False)
def nearly_all(problem: Problem) -> Formula:
    """With complete lists, some WSNM leaves at most three of the shorter side single."""
    return exists(problem.wsnms, lambda wsnm: wsnm.size >= min(problem.n1, problem.n2) - 3)


@claim("long-complete-lists-match-two", complete=True, expected=False)
def two_pairs(problem: Problem) -> Truth:
    """With complete lists and at least eight a side, some WSNM has two pairs."""
    return min(problem.n1, problem.n2) < 8 or exists(problem.wsnms, lambda wsnm: wsnm.size >= 2)


def sit_alternately(circle: Lists) -> Formula:
    return forall(
        circle.people, circle.people, lambda a, b: implies(next_to(a, b), is_man(a) != is_man(b))
    )


@circle_claim(
    "complete-alternating-circle-wsnm-exists",
    expected=False,
    two_sided=True,
    complete=True,
    assuming=sit_alternately,
)
def alternating(circle: Problem) -> Formula:
    """Men and women who sit alternately, and have complete lists, have a WSNM."""
    return exists(circle.wsnms)
