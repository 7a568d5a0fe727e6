from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.algorithms.planted import by_algmatch, with_ties
from wsnm_check import generate
from wsnm_check.algorithms.gale_shapley import engagements
from wsnm_check.runtime.errors import Deadline, Undecided
from wsnm_check.strategies import instances
from wsnm_check.trusted import direct

STABILITIES = ("strong", "super")


def mens_ranks(instance, matching):
    return {man: instance.rank(man, woman) for man, woman in matching}


@settings(max_examples=100)
@given(instances(3, min_size=2, ties=True), st.sampled_from(STABILITIES))
def test_it_finds_the_best_for_the_men_of_all_stable_matchings(instance, stability):
    men = range(instance.men_count)
    choices = [[None, *(pair for pair in instance.pairs() if pair[0] == man)] for man in men]
    every = (tuple(filter(None, chosen)) for chosen in product(*choices))
    stable = [one for one in every if not direct.violations(instance, one, "stable", stability)]
    end = engagements(instance, stability)
    assert (end.matching in stable) == end.is_stable == bool(stable)
    for other in stable:
        ours, theirs = mens_ranks(instance, end.matching), mens_ranks(instance, other)
        assert ours.keys() == theirs.keys()
        assert all(ours[man] <= theirs[man] for man in ours)


@pytest.mark.parametrize("stability", STABILITIES)
def test_it_agrees_with_algmatch(stability):
    outcomes = []
    for seed in range(120):
        size, ties = 4 + seed % 17, (0.03, 0.1, 0.3, 0.7)[seed % 4]
        instance = generate(size, density=(0.3, 0.6, 1)[seed % 3], ties=ties, seed=seed)
        if seed % 5 == 0:
            instance = with_ties(size, 5, "spoilt", ties=ties, seed=seed)
        end, theirs = engagements(instance, stability), by_algmatch(instance, stability)()
        assert end.is_stable == (theirs is not None)
        if end.is_stable:
            assert mens_ranks(instance, end.matching) == mens_ranks(instance, theirs)
        outcomes.append(end.is_stable)
    assert 20 < sum(outcomes) < 100


def test_it_keeps_the_deadline():
    with pytest.raises(Undecided):
        engagements(generate(3, ties=0.5), "strong", Deadline(1e-9))
