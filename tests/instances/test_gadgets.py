import random
from dataclasses import replace

import pytest
from pysat.solvers import Cadical195

from tests.helpers import run, run_json
from wsnm_check import Disagreement, InputError, gadget, reduce
from wsnm_check.instances import gadget_solver_check as solver_check
from wsnm_check.instances import gadgets, reduction
from wsnm_check.instances.gadget_discovery import GadgetFormula, check_gadget
from wsnm_check.instances.gadgets import OUTSIDERS, Gadget, built_in
from wsnm_check.runtime.errors import NEVER
from wsnm_check.solvers.solver import Solver

SIZES = {("wsnm", False): 6, ("ssnm", False): 8, ("wsnm", True): 8, ("ssnm", True): 14}
kinds = pytest.mark.parametrize(("goal", "two_sided"), SIZES)


def damaged(original, seed):
    """Two entries of one list change places."""
    chance, lists = random.Random(seed), [list(listed) for listed in original.lists]
    listed = chance.choice(lists)
    one, other = chance.sample(range(len(listed)), 2)
    listed[one], listed[other] = listed[other], listed[one]
    return replace(original, lists=tuple(map(tuple, lists)))


@kinds
def test_the_built_in_gadgets_have_their_properties(goal, two_sided):
    one = built_in(goal, two_sided)
    assert gadgets.failed_properties(one) == solver_check.failed_properties(one) == set()
    assert (len(one.lists), one.side_of_the_ports is not None) == (
        SIZES[goal, two_sided],
        two_sided,
    )
    assert solver_check.with_outsiders(one).dropped == 0


@kinds
def test_a_damaged_gadget_fails_both_checks_alike(goal, two_sided):
    failures = []
    for seed in range(12):
        broken = damaged(built_in(goal, two_sided), seed)
        failures.append(gadgets.failed_properties(broken))
        assert solver_check.failed_properties(broken) == failures[-1]
    assert sum(map(bool, failures)) >= 9
    assert set().union(*failures) >= {2, 3}


@kinds
def test_ports_who_put_outsiders_first_fail_property_1(goal, two_sided):
    lists = built_in(goal, two_sided).lists
    eager = Gadget(goal, tuple(tuple(sorted(row, key=OUTSIDERS.__ne__)) for row in lists))
    assert 1 in gadgets.failed_properties(eager) & solver_check.failed_properties(eager)


def test_a_damaged_gadget_is_never_used(monkeypatch):
    broken = damaged(built_in("wsnm", False), 0)
    monkeypatch.setattr(reduction, "built_in", lambda *_: broken)
    with pytest.raises(Disagreement):
        reduce([[1]], "wsnm")
    with pytest.raises(Disagreement, match="property"):
        check_gadget(broken, False, NEVER)
    with pytest.raises(Disagreement, match="men and women"):
        check_gadget(built_in("wsnm", False), True, NEVER)


def test_ports_of_both_sexes_are_not_one_side():
    assert Gadget("wsnm", ((1, OUTSIDERS), (OUTSIDERS, 0))).side_of_the_ports is None
    assert Gadget("wsnm", ((1, OUTSIDERS), (0,))).side_of_the_ports == {0}


@kinds
def test_the_search_formula_admits_the_built_in_gadget(goal, two_sided):
    """A formula that asked too much would say `none` of everything."""
    one = built_in(goal, two_sided)
    size = len(one.lists)
    formula = GadgetFormula(goal, size, two_sided, perfect=size == 14)
    for seed in range(8):
        for arrangement in gadgets.stable_arrangements(damaged(one, seed)):
            formula.forbid(arrangement)
    for (person, first, second), variable in formula.orders.items():
        order = list(dict.fromkeys([*one.lists[person], person, *range(OUTSIDERS, size)]))
        formula.cnf.require(variable if order.index(first) < order.index(second) else -variable)
    with Solver() as solver:
        solver.add("\n".join(formula.cnf.smt2()))
        assert solver.satisfiable()


@pytest.mark.parametrize(
    ("goal", "two_sided", "people", "verdict"),
    [
        ("wsnm", False, 1, "none"),
        ("wsnm", False, 5, "none"),
        ("wsnm", False, 6, "found"),
        ("ssnm", False, 7, "none"),
        ("ssnm", False, 8, "found"),
        ("wsnm", True, 7, "none"),
        ("wsnm", True, 8, "found"),
        ("ssnm", True, 1, "none"),
        ("ssnm", True, 9, "none"),
        pytest.param("ssnm", True, 15, "found", marks=pytest.mark.slow),
    ],
)
def test_z3_finds_the_gadgets_and_none_smaller(goal, two_sided, people, verdict):
    result = gadget(goal, people, two_sided=two_sided)
    assert (result.verdict, len(result.lists or ())) == (verdict, people * (verdict == "found"))


def perfect_arrangements(seat, end):
    if seat == end:
        yield ()
    for partner in range(seat + 1, end, 2):
        for below in perfect_arrangements(seat + 1, partner):
            for rest in perfect_arrangements(partner + 1, end):
                yield (partner, *below, seat, *rest)


@pytest.mark.slow
@pytest.mark.parametrize(("people", "exists"), [(12, False), (14, True)])
def test_an_ssnm_gadget_on_two_sides_needs_14_people(people, exists):
    """The formula of `gadget`, with every arrangement at once. CaDiCaL is quicker on it than Z3."""
    formula = GadgetFormula("ssnm", people, True, perfect=True)
    for arrangement in perfect_arrangements(0, people):
        formula.forbid(arrangement)
    with Cadical195(bootstrap_with=list(map(list, formula.cnf.clauses))) as solver:
        assert solver.solve(formula.likely if exists else []) == exists


def test_the_command():
    code, result = run_json("gadget", "--goal", "wsnm")
    assert (code, next(iter(result)), result["lists"]["1"]) == (0, "verdict", [2, 3, "*", 6])
    done = run("gadget", "--goal", "wsnm", "--people", 4)
    assert (done.returncode, done.stdout[:5]) == (1, "none:")


def test_a_timeout_is_not_none():
    assert gadget("ssnm", 12, two_sided=True, timeout=0.2).verdict == "unknown"


@pytest.mark.parametrize("arguments", [("max", 6), ("wsnm", 0), ("wsnm", 17), ("wsnm", 6.0)])
def test_bad_requests(arguments):
    with pytest.raises(InputError):
        gadget(*arguments)
