import threading
from itertools import combinations

import pytest

from wsnm_check import Undecided
from wsnm_check.smt.solver import Solver
from wsnm_check.support.deadline import Deadline


def pigeonhole(holes):
    """Unsatisfiable, and far too hard to show so."""
    names = [[f"p{pigeon}.{hole}" for hole in range(holes)] for pigeon in range(holes + 1)]
    lines = [
        "(set-logic QF_UF)",
        *(f"(declare-const {name} Bool)" for row in names for name in row),
    ]
    lines += (f"(assert (or {' '.join(row)}))" for row in names)
    for hole in zip(*names, strict=True):
        lines += (f"(assert (not (and {a} {b})))" for a, b in combinations(hole, 2))
    return "\n".join(lines)


def ask(name, script, seconds=None):
    with Solver(name, Deadline(seconds)) as solver:
        solver.add(script)
        return solver.satisfiable()


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_a_timeout_stops_the_solver_and_the_next_problem_starts_clean(name):
    with pytest.raises(Undecided, match="timed out"):
        ask(name, pigeonhole(20), 0.4)
    assert not ask(name, pigeonhole(2))
    assert ask(name, "(set-logic QF_UF)")


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_an_error_is_never_followed_by_an_answer(name):
    with pytest.raises(Undecided, match="failed"):
        ask(name, "(set-logic QF_UF)(assert undeclared)(assert false)")


def test_a_solver_that_dies_is_undecided():
    with Solver() as solver:
        solver.add(pigeonhole(20))
        threading.Timer(0.2, solver._child._process.kill).start()
        with pytest.raises(Undecided, match="died"):
            solver.satisfiable()


@pytest.mark.parametrize(
    ("name", "options"),
    [("z3", {"smt.mbqi": False, "smt.auto_config": False}), ("cvc5", {"finite-model-find": False})],
)
def test_options_reach_the_solver_and_last_for_one_problem(name, options):
    script = """(set-logic UF)(declare-sort S 0)(declare-fun r (S S) Bool)
        (assert (forall ((x S) (y S)) (or (r x y) (not (r y x)) (= x y))))
        (declare-const a S)(declare-const b S)(assert (r a b))(assert (not (r a a)))"""
    with Solver(name, quantified=True, options=options) as solver:
        solver.add(script)
        with pytest.raises(Undecided, match="unknown"):
            solver.satisfiable()
    with Solver(name, quantified=True) as solver:
        solver.add(script)
        assert solver.satisfiable()
