"""Ruangwises and Itoh, "Stable Noncrossing Matchings" (arXiv 1903.02185), in the paper's order.

`using` names the claims from which the solver derives each one; see invariants.py, and
counting.py for the count of steps in the two theorems.
"""

from wsnm_check.language import (
    Formula,
    Person,
    Problem,
    Step,
    above,
    below,
    claim,
    exists,
    forall,
    implies,
    step_claim,
)


@claim("output-is-wsnm", source="Section 3.2", using=["men-outside-s-are-stable"])
def output_is_wsnm(instance: Problem) -> Formula:
    """The matching with which the algorithm stops is a WSNM."""
    return instance.output.is_wsnm


@step_claim("scan-picks-topmost", source="Section 3.3", using=["men-outside-s-are-stable"])
def scan_picks_topmost(step: Step) -> Formula:
    """The man who proposes is the topmost unstable man."""
    return step.before.unstable(step.man) & forall(
        step.men, lambda m: implies(above(m, step.man), ~step.before.unstable(m))
    )


@step_claim("lemma-1", source="Lemma 1", using=["better-women-below-stay-blocked"])
def no_downward_switch(step: Step) -> Formula:
    """A matched man never proposes to a woman below his partner."""
    return forall(step.before.partners(step.man), lambda partner: ~below(step.woman, partner))


@step_claim("corollary-1", source="Corollary 1", using=[no_downward_switch])
def men_move_up(step: Step) -> Formula:
    """If a man dumps a woman to propose to another, the new one is above her."""
    return forall(step.before.partners(step.man), lambda dumped: above(step.woman, dumped))


@step_claim("lemma-2", source="Lemma 2", using=["better-men-above-stay-blocked"])
def no_proposal_to_w_last(step: Step) -> Formula:
    """If m_next exists, the man does not propose to w_last, who is m_next's partner."""

    def is_m_next(m: Person) -> Formula:
        return below(m, step.man) & ~exists(
            step.before.edges, lambda other, _: below(other, step.man) & above(other, m)
        )

    return forall(step.before.edges, lambda m, w: implies(is_m_next(m), step.woman != w))


@step_claim("corollary-2", source="Corollary 2", using=["better-men-above-stay-blocked"])
def women_move_down(step: Step) -> Formula:
    """If a woman dumps a man to accept another, the new one is below him."""
    return forall(step.before.partners(step.woman), lambda dumped: below(step.man, dumped))


@step_claim("lemma-3", source="Lemma 3", using=["parted-pairs-stay-cut-off", women_move_down])
def no_way_back(step: Step) -> Formula:
    """Once a woman and a man have parted, she is never matched with him or a man above him."""
    return forall(
        step.men,
        step.after.edges,
        lambda former, m, w: implies(step.after.parted(former, w), below(m, former)),
    )


@step_claim("pairs-form-once", source="Section 3.5", using=[no_way_back])
def pairs_form_once(step: Step) -> Formula:
    """Every proposal joins two people who have never been partners."""
    return ~step.before.matched(step.man, step.woman) & ~step.before.parted(step.man, step.woman)


@step_claim("jumps-follow-thefts", source="Section 3.6", using=[men_move_up, women_move_down])
def jumps_follow_thefts(step: Step) -> Formula:
    """After a proposal the scan jumps down, or up no further than the man whom the woman dumps."""
    return forall(
        step.men,
        lambda m: implies(
            step.after.pending(m) & ~below(m, step.man),
            exists(step.before.partners(step.woman), lambda dumped: ~above(m, dumped)),
        ),
    )


@claim(
    "theorem-1",
    source="Theorem 1",
    using=[output_is_wsnm, "scan-stops"],
    witness=lambda instance: instance.output,
)
def wsnm_exists(instance: Problem) -> Formula:
    """Every instance with strict lists has a WSNM."""
    return exists(instance.wsnms)


@claim("theorem-2", source="Theorem 2", using=[output_is_wsnm, "scan-stops"])
def quadratic_time(instance: Problem) -> Formula:
    """The scan finds a WSNM in at most n1 + 2·n2·(n1 − 1) steps, which is 2n² − n for n a side."""
    most = instance.n1 + 2 * instance.n2 * (instance.n1 - 1)
    return instance.output.is_wsnm & (instance.scans <= most)


@claim("tie-breaking", source="Remark after Theorem 2", ties=True, using=[])
def tie_breaking(instance: Problem) -> Formula:
    """However ties are broken, a WSNM of the strict instance is a WSNM of the original."""
    return forall(instance.untied.wsnms, instance.is_wsnm)
