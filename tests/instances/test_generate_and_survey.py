import csv
from statistics import mean

import networkx as nx
import pytest

from wsnm_check import InputError, generate, survey
from wsnm_check.instances.survey_measures import bootstrap_interval, wilson_interval


@pytest.mark.parametrize(
    "family", ["uniform", "master-list", "river", "circle", "two-sided-circle"]
)
def test_the_seed_decides_the_instance(family):
    one, again, other = (
        generate(9, family=family, density=0.7, ties=0.2, seed=s) for s in (1, 1, 2)
    )
    assert one == again != other
    assert one.dropped == 0


def test_density_and_ties():
    instance = generate(60, women_size=80, density=0.25, ties=0.5)
    assert (len(instance.men), len(instance.women)) == (60, 80)
    assert instance.pair_count == pytest.approx(1200, rel=0.1)
    assert mean(
        len(group) for man in range(60) for group in instance.preferences(man)
    ) == pytest.approx(2, rel=0.1)
    assert not generate(20).has_ties


def test_a_master_list_is_shared():
    for side in generate(6, family="master-list").to_dict().values():
        assert len({tuple(entries) for entries in side.values()}) == 1


def test_towns_on_a_river_prefer_near_ones():
    instance = generate(12, family="river")
    for person in range(24):
        order = [other for (other,) in instance.preferences(person)]
        assert all(max(order[:k]) - min(order[:k]) == k - 1 for k in range(1, 13))


def test_a_two_sided_circle_is_bipartite():
    instance = generate(10, family="two-sided-circle")
    assert instance.pair_count == 25
    assert nx.is_bipartite(nx.Graph(instance.pairs()))


@pytest.mark.parametrize(
    "options",
    [
        {"size": -1},
        {"size": 10**6},
        {"size": 3, "density": 2},
        {"size": 3, "family": "worst-case", "ties": 0.5},
    ],
)
def test_bad_requests(options):
    with pytest.raises(InputError):
        generate(**options)


def test_intervals():
    assert wilson_interval([0] * 10) == pytest.approx((0, 0.2775), abs=1e-4)
    assert wilson_interval([1] * 50 + [0] * 50) == pytest.approx((0.4038, 0.5962), abs=1e-4)
    assert bootstrap_interval(range(100)) == pytest.approx((43.8, 55.2), abs=0.6)


def test_survey_writes_csv_and_a_plot(tmp_path):
    result = survey([2, 6], samples=25, output=tmp_path / "s.csv", plot=tmp_path / "s.png")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    at_six = {row["measure"]: float(row["estimate"]) for row in rows if row["size"] == "6"}
    assert at_six["min_size"] < at_six["scan_size"] < at_six["max_size"]
    assert all(row.low <= row.estimate <= row.high and row.samples == 25 for row in result.rows)
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


def test_survey_brackets_a_known_proportion():
    # Two of the 8 complete circles of three people have cyclic preferences, and so no WSNM.
    row = survey([3], family="circle", samples=100).rows[0]
    assert row.measure == "has_wsnm"
    assert row.low < 0.75 < row.high < 1


def test_survey_does_not_depend_on_the_workers():
    assert survey([3, 5], samples=22, seed=4, jobs=2) == survey([3, 5], samples=22, seed=4)


def test_an_unfinished_size_is_left_out():
    result = survey([3], timeout=1e-9)
    assert (result.verdict, result.rows) == ("unknown", ())


def test_the_maximum_on_a_circle_is_over_those_that_have_a_wsnm():
    rows = {row.measure: row for row in survey([3], family="circle", samples=40).rows}
    assert rows["max_size"].estimate == 1
    assert rows["max_size"].samples == round(40 * rows["has_wsnm"].estimate) < 40
