import pytest
from hypothesis import given, settings

from tests.helpers import stabilities, two_lines
from wsnm_check import generate
from wsnm_check.algorithms.path_dag import PathDag
from wsnm_check.runtime.errors import Deadline, Undecided
from wsnm_check.trusted import reference
from wsnm_check.trusted.brute_force import stable_matchings


@settings(max_examples=200)
@given(two_lines, stabilities)
def test_it_agrees_with_brute_force(instance, stability):
    sizes = [len(matching) for matching in stable_matchings(instance, "wsnm", stability)]
    assert reference.best_size(instance, stability, largest=False) == min(sizes, default=None)
    for least in range(4):
        largest = max((size for size in sizes if size >= least), default=None)
        assert reference.best_size(instance, stability, largest=True, at_least=least) == largest
    assert reference.weighted_count(instance, stability) == len(sizes)
    weighted = sum(7 ** (size + 1) for size in sizes)
    assert reference.weighted_count(instance, stability, weight=7) == weighted


@pytest.mark.parametrize(
    ("recipe", "stability"),
    [
        ({"size": 220}, "weak"),
        ({"size": 150, "women_size": 260, "ties": 0.3}, "strong"),
        ({"size": 200, "family": "river", "ties": 0.2}, "super"),
        ({"size": 400, "density": 0.02}, "weak"),
    ],
)
def test_compiled_and_in_many_batches_it_agrees_with_the_path_dag(recipe, stability):
    instance = generate(**recipe)
    dag = PathDag(instance, stability)
    for largest in (True, False):
        best = dag.extreme(longest=largest)
        size = None if best is None else len(best)
        assert reference.best_size(instance, stability, largest=largest) == size
    assert reference.weighted_count(instance, stability) == reference.folded(dag.count())


def test_a_long_count_is_not_mistaken_for_its_remainder():
    assert reference.folded(reference.PRIME + 5) != reference.folded(5) == 5
    assert all(pow(base, reference.PRIME - 1, reference.PRIME) == 1 for base in (2, 3, 5, 7))
    assert 2 * reference.PRIME * (reference.BASE + 1) < 2**63


def test_it_keeps_the_deadline():
    with pytest.raises(Undecided):
        reference.weighted_count(generate(3), "weak", Deadline(1e-9))
