"""Natural conjectures around the paper's open questions. All are false."""

from wsnm_check.language import (
    Formula,
    Lists,
    Person,
    Problem,
    circle_claim,
    claim,
    exists,
    forall,
    implies,
    is_man,
    largest,
    next_to,
)


@claim("ssnm-exists", source="Section 2", expected=False)
def ssnm_exists(instance: Problem) -> Formula:
    """Every instance has an SSNM."""
    return exists(instance.ssnms)


@claim("any-order-terminates", source="Section 3.2", expected=False, variant="any-man")
def any_order_terminates(instance: Problem) -> bool:
    """The outline stops whichever unstable man is picked at each step."""
    return instance.stops


@claim("wsnms-have-one-size", source="Section 4", expected=False)
def wsnms_have_one_size(instance: Problem) -> Formula:
    """All WSNMs of an instance have the same size."""
    return forall(instance.wsnms, instance.wsnms, lambda one, other: one.size == other.size)


@claim("scan-is-maximum", source="Section 4", expected=False)
def scan_is_maximum(instance: Problem) -> Formula:
    """No WSNM is larger than the scan's."""
    return forall(instance.wsnms, lambda wsnm: wsnm.size <= instance.output.size)


@claim("scan-finds-ssnm", source="Section 4", expected=False)
def scan_finds_ssnm(instance: Problem) -> Formula:
    """If there is an SSNM, the scan's output is one."""
    return implies(exists(instance.ssnms), instance.output.is_ssnm)


def does_better(instance: Problem, changed: Problem, man: Person) -> Formula:
    """By his true list, he gains from the change."""
    return exists(changed.output.partners(man), lambda w: instance.output.gains(man, w))


@claim("scan-is-strategy-proof", expected=False)
def scan_is_strategy_proof(instance: Problem) -> Formula:
    """No man gains by a misreport."""
    return forall(
        instance.men,
        lambda m: ~exists(instance.misreports(m), lambda lie: does_better(instance, lie, m)),
    )


@claim("truncating-never-helps", expected=False)
def truncating_never_helps(instance: Problem) -> Formula:
    """No man gains by cutting his list short."""
    return forall(
        instance.men,
        instance.women,
        lambda m, last: ~does_better(instance, instance.truncated(m, last), m),
    )


@claim("leaving-never-helps", expected=False)
def leaving_never_helps(instance: Problem) -> Formula:
    """The maximum does not grow when a man leaves."""

    def maximum(problem: Problem) -> float:
        return largest(problem.wsnms, lambda wsnm: wsnm.size)

    return forall(instance.men, lambda m: maximum(instance.without(m)) <= maximum(instance))


@claim("either-side-gives-one-size", expected=False)
def either_side_gives_one_size(instance: Problem) -> bool:
    """The output is as large when the women propose."""
    return instance.swapped.output.size == instance.output.size


@circle_claim("circle-wsnm-exists", source="Section 4", expected=False)
def circle_wsnm_exists(circle: Problem) -> Formula:
    """Roommates on a circle always have a WSNM."""
    return exists(circle.wsnms)


@circle_claim("two-sided-circle-wsnm-exists", source="Section 4", expected=False, two_sided=True)
def two_sided_circle_wsnm_exists(circle: Problem) -> Formula:
    """Men and women seated round a circle, in any order, always have a WSNM."""
    return exists(circle.wsnms)


def sit_alternately(circle: Lists) -> Formula:
    return forall(
        circle.people, circle.people, lambda a, b: implies(next_to(a, b), is_man(a) != is_man(b))
    )


@circle_claim(
    "alternating-circle-wsnm-exists", expected=False, two_sided=True, assuming=sit_alternately
)
def alternating_circle_wsnm_exists(circle: Problem) -> Formula:
    """Men and women who sit alternately have a WSNM."""
    return exists(circle.wsnms)
