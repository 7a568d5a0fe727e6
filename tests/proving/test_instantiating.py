import random
from itertools import islice

import pytest

from tests.trusted.random_scripts import random_formula, script
from tests.trusted.test_first_order import SCRIPT
from wsnm_check import Undecided
from wsnm_check.proving import instantiating
from wsnm_check.proving.instantiating import find_proof
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline
from wsnm_check.trusted.first_order import check_instances
from wsnm_check.trusted.obligations import questions
from wsnm_check.trusted.statements import Argument, Coverage, Statement, parsed


def first_attempts(monkeypatch, solver, count):
    own = (attempt for attempt in instantiating._attempts() if attempt.solver == solver)
    attempts = list(islice(own, count))
    monkeypatch.setattr(instantiating, "_attempts", lambda: attempts)


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_each_solver_finds_a_proof_exactly_where_z3_refutes_the_script_itself(name, monkeypatch):
    first_attempts(monkeypatch, name, 1)
    rng, proved = random.Random(3), 0
    for _ in range(40):
        text = script([random_formula(rng, 2) for _ in range(6)])
        with Solver() as solver:
            solver.add(text)
            has_a_model = solver.satisfiable()
        if has_a_model:
            assert name == "cvc5" or find_proof(text) is None
            continue
        check_instances(text, find_proof(text))
        proved += 1
    assert 10 < proved < 35


@pytest.mark.parametrize(
    "assertions",
    [
        "false",
        "(forall ((y A)) false)",
        "(and (not p) (forall ((y A)) (or p (not (= (f y) (f y))))))",
        "(and (forall ((y A)) (q y)) (forall ((y A)) (not (q y))))",
        "(and (forall ((y A)) (=> (= y x) (q y))) (not (q x)))",
        "(and (forall ((z B) (y A)) (=> (= z (f y)) (r y z))) (not (r x (f x))))",
        "(and (forall ((y A) (z A)) (= y z)) (exists ((y A)) (not (= (f y) (f x)))))",
    ],
)
def test_variables_that_a_solver_removes_or_invents_get_terms(assertions, monkeypatch):
    first_attempts(monkeypatch, "z3", 1)
    check_instances(script([assertions]), find_proof(script([assertions])))


def test_one_woman_has_one_wsnm_which_z3_alone_does_not_show():
    assuming, formula = parsed("""
        (forall (a) (women instance) (forall (b) (women instance) (= a b)))
        (forall (P) (wsnms instance 1) (forall (Q) (wsnms instance 2) (same P Q)))
    """)
    (question,) = questions(
        Argument(Coverage(assuming=assuming), (Statement("c", "instance", formula),))
    )
    text = question.script
    check_instances(text, find_proof(text, Deadline(60)))


def test_the_same_proof_is_found_every_time():
    assert find_proof(SCRIPT) == find_proof(SCRIPT)


def test_a_script_with_only_infinite_models_runs_into_the_deadline():
    endless = [
        "(forall ((y A)) (and (not (s y y)) (exists ((z A)) (s y z))))",
        "(forall ((x A) (y A) (z A)) (=> (s x y) (s y z) (s x z)))",
    ]
    with pytest.raises(Undecided, match="timed out"):
        find_proof(script(endless), Deadline(0.3))
