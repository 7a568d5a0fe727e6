"""The direct checker, Z3 and brute force, on valid and on broken matchings."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import any_shape, claimed_matchings, stabilities
from wsnm_check import load
from wsnm_check.solvers.violation_formula import find_offence
from wsnm_check.trusted import brute_force, direct

notions = st.sampled_from(["wsnm", "ssnm"])


@settings(max_examples=150)
@given(any_shape, notions, stabilities)
def test_direct_checker_on_every_noncrossing_matching(instance, notion, stability):
    every = brute_force.noncrossing_matchings(instance.seating, set(instance.pairs()))
    passed = [m for m in every if not direct.violations(instance, m, notion, stability)]
    assert sorted(passed) == brute_force.stable_matchings(instance, notion, stability)


@settings(max_examples=400)
@given(any_shape, notions, stabilities, st.data())
def test_all_three_agree(instance, notion, stability, data):
    noncrossing = list(brute_force.noncrossing_matchings(instance.seating, set(instance.pairs())))
    valid = brute_force.stable_matchings(instance, "wsnm", stability) or noncrossing
    matching = data.draw(
        st.sampled_from(valid) | st.sampled_from(noncrossing) | claimed_matchings(instance)
    )
    faults = direct.violations(instance, matching, notion, stability)
    offence = find_offence(instance, matching, notion, stability)
    assert (
        (not faults)
        == (offence is None)
        == brute_force.stability_test(instance, notion, stability)(matching)
    )
    if offence:
        (pair,) = instance.named([offence.pair])
        assert any(fault.kind == offence.kind and pair in fault.pairs for fault in faults)


def test_lists_longer_than_one_batch(monkeypatch):
    from wsnm_check import generate

    instance = generate(12, density=0.5, ties=0.3)
    whole = list(direct.blocking_pairs(instance, (), "weak", only_uncrossed=True))
    monkeypatch.setattr(direct, "_ENTRIES_AT_ONCE", 3)
    assert (
        list(direct.blocking_pairs(instance, (), "weak", only_uncrossed=True))
        == whole
        == instance.pairs()
    )


@pytest.mark.parametrize(
    ("pairs", "stability", "kind", "explanation"),
    [
        ([(0, 3), (1, 2)], "weak", "crossing", "(Al,Yu) crosses (Bo,Xi)."),
        (
            [(0, 2), (0, 3)],
            "weak",
            "matched-twice",
            "Al is matched more than once: {(Al,Xi),(Al,Yu)}.",
        ),
        (
            [(1, 3)],
            "weak",
            "unacceptable",
            "Bo and Yu are matched, but do not both list each other.",
        ),
        (
            [(0, 3)],
            "super",
            "blocking",
            "Al and Xi block: Al is indifferent between Xi and Yu, Xi is single, "
            "and no edge crosses them.",
        ),
    ],
)
def test_explanations_use_the_names(pairs, stability, kind, explanation):
    men, women = {"Al": [["Xi", "Yu"]], "Bo": ["Xi"]}, {"Xi": ["Al", "Bo"], "Yu": ["Al"]}
    (fault,) = direct.violations(load((men, women)), tuple(pairs), "wsnm", stability)
    assert (fault.kind, fault.explanation) == (kind, explanation)
