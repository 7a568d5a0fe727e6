import json
from collections import Counter
from itertools import combinations, islice

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wsnm_check
from tests.helpers import INSTANCES, LOOP, NO_SSNM, any_shape, as_circle, stabilities, two_lines
from wsnm_check import InputError, count, generate, load, path_dag, search, solve
from wsnm_check.algorithms.gale_shapley import stable_matching
from wsnm_check.solvers.solver import Solver
from wsnm_check.strategies import instances
from wsnm_check.trusted import brute_force, direct

goals = st.sampled_from(["max", "min", "any", "ssnm"])


@settings(max_examples=300)
@given(any_shape, goals, stabilities)
def test_every_engine_agrees_with_brute_force(instance, goal, stability):
    right = brute_force.stable_matchings(instance, "ssnm" if goal == "ssnm" else "wsnm", stability)
    best = {"max": max, "min": min}.get(goal)
    if best and right:
        size = best(map(len, right))
        right = [matching for matching in right if len(matching) == size]
    has_direct = instance.is_circle or not (
        goal == "ssnm" and instance.has_ties and stability == "weak"
    )
    for engine in ("z3", "direct", "auto") if has_direct else ("z3", "auto"):
        result = search(instance, goal, engine=engine, stability=stability)
        assert result.verdict == ("found" if right else "none")
        assert instance.numbered(result.matching) in right if right else result.reason
        assert ("z3" in result.checked_by) == (engine != "direct")


@settings(max_examples=300)
@given(any_shape | instances(6, min_size=4, ties=True), stabilities)
def test_count_and_enumerate_agree_with_brute_force(instance, stability):
    right = brute_force.stable_matchings(instance, "wsnm", stability)
    assert list(wsnm_check.enumerate(instance, stability=stability)) == list(
        map(instance.named, right)
    )
    assert count(instance, stability=stability).count == len(right)
    assert count(instance, stability=stability, by_size=True).by_size == Counter(map(len, right))


@given(two_lines, stabilities)
def test_the_paths_of_the_graph_are_the_wsnms(instance, stability):
    graph = path_dag(instance, stability=stability)
    paths = [tuple(path[1:-1]) for path in nx.all_simple_paths(graph, "source", "sink")]
    assert sorted(paths) == sorted(wsnm_check.enumerate(instance, stability=stability))
    assert set(graph) == {"source", "sink"}.union(*paths)


@settings(max_examples=60)
@given(instances(8, min_size=1, ties=True), goals, stabilities)
def test_two_lines_are_a_circle(instance, goal, stability):
    lines, circle = (search(i, goal, stability=stability) for i in (instance, as_circle(instance)))
    assert lines.verdict == circle.verdict
    assert goal in ("any", "ssnm") or lines.size == circle.size
    assert len({count(i, stability=stability).count for i in (instance, as_circle(instance))}) == 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("stability", ["weak", "strong"])
def test_z3_agrees_with_the_direct_engine_beyond_brute_force(seed, stability):
    instance = generate(14, women_size=18, density=0.2 + seed / 4, ties=0.15, seed=seed)
    for goal in ("max", "min"):
        ours, z3s = (
            search(instance, goal, engine=e, stability=stability) for e in ("direct", "z3")
        )
        assert (ours.verdict, ours.size) == (z3s.verdict, z3s.size)


@pytest.mark.parametrize(
    ("name", "expected"), json.loads((INSTANCES / "expected.json").read_text()).items()
)
def test_the_papers_instances(name, expected):
    path = INSTANCES / name
    solved = solve(path).to_dict()
    assert expected == {
        "solve": solved["matching"],
        "steps": solved["steps"],
        "min": search(path, "min").size,
        "max": search(path, "max").size,
        "count": count(path).count,
        "ssnm": search(path, "ssnm").to_dict().get("matching"),
    }


def test_an_ssnm_is_found_where_gale_shapley_crosses():
    instance = load(LOOP)
    assert direct.violations(instance, stable_matching(instance))[0].kind == "crossing"
    assert search(instance, "ssnm", engine="direct").matching == (("m1", "w1"), ("m2", "w2"))


def test_no_ssnm_comes_with_the_pair_that_forces_it():
    result = search(NO_SSNM, "ssnm")
    assert result.violations[0].pairs == (("m1", "w2"),)
    assert "m1 and w2 block" in result.reason


@settings(max_examples=60)
@given(any_shape, stabilities)
def test_a_core_is_enough_and_minimal(instance, stability):
    result = search(instance, "ssnm", engine="z3", stability=stability)
    if result.verdict == "found":
        assert result.core is None
        return
    every = brute_force.noncrossing_matchings(instance.seating, set(instance.pairs()))
    blockers = [
        set(direct.blocking_pairs(instance, m, stability, only_uncrossed=False)) for m in every
    ]
    core = instance.numbered(result.core)
    assert all(pairs.intersection(core) for pairs in blockers)
    for smaller in combinations(core, len(core) - 1):
        assert not all(pairs.intersection(smaller) for pairs in blockers)


@pytest.mark.parametrize("goal", ["max", "min"])
def test_an_optimum_is_reported_only_after_the_last_unsat(goal, monkeypatch):
    """Whichever question goes unanswered, the verdict is unknown and the bounds are true."""
    instance = generate(9, seed=3)
    optimum, satisfiable = search(instance, goal, engine="direct").size, Solver.satisfiable
    for answered in range(20):
        answers = []

        def tiring(self, assuming=(), answers=answers, answered=answered):
            if len(answers) == answered:
                raise wsnm_check.Undecided("z3 answered unknown")
            answers.append(satisfiable(self, assuming))
            return answers[-1]

        monkeypatch.setattr(Solver, "satisfiable", tiring)
        result = search(instance, goal, engine="z3")
        if result.verdict == "found":
            break
        assert (result.verdict, result.optimal_by) == ("unknown", ())
        if answered:
            assert result.bounds[0] <= optimum <= result.bounds[1]
            assert result.size in result.bounds
    assert (result.size, result.optimal_by, False in answers) == (optimum, ("z3",), True)


def test_enumeration_is_lazy():
    instance = generate(120, seed=1)
    assert count(instance).count > 10**12
    assert len(set(islice(wsnm_check.enumerate(instance), 3))) == 3


def test_too_large_for_z3_is_refused_at_once():
    with pytest.raises(InputError, match=r"GiB.*--engine direct"):
        search(generate(2000, density=0.001), "max", engine="z3")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: search(generate(4, ties=1), "ssnm", engine="direct"), "no direct engine"),
        (lambda: solve(generate(4, family="circle")), "search --goal any"),
        (lambda: search(LOOP, "largest"), "goal must be one of"),
        (lambda: search(LOOP, "max", stability="Weak"), "stability must be one of"),
        (lambda: search(LOOP, "max", timeout=float("nan")), "positive number"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(InputError, match=message):
        call()
