import random
from itertools import combinations, product

import pytest
from pysat.formula import IDPool
from pysat.solvers import Minisat22

from tests.trusted.random_scripts import evaluate, random_formula, random_model, script
from wsnm_check import InputError
from wsnm_check.trusted.clause_form import ClauseForm

HEADER = "(declare-sort A 0)(declare-sort B 0)(declare-const a A)(declare-fun q (A) Bool)"


def can_be_extended(form, members, tables):
    """Whether some meaning of the added symbols makes every clause true in the model."""
    is_value, clauses = IDPool().id, []
    for symbol, (arguments, result) in form.symbols.items():
        for at in product(*map(members.get, arguments)) if symbol not in tables else ():
            options = [is_value((symbol, at, value)) for value in members[result]]
            clauses += [options, *([-a, -b] for a, b in combinations(options, 2))]

    def ground(literals, bound):
        """The clause for each value that the first added symbol in it may take, and so on."""

        def value(tree):
            if isinstance(tree, str):
                return bound[tree]
            head, at = tree[0], tuple(map(value, tree[1:]))
            if head == "=":
                return at[0] == at[1]
            return tables[head][at] if head in tables else bound[head, at]

        try:
            if not any(value(atom) == sign for sign, atom in literals):
                clauses.append([-is_value((*k, v)) for k, v in bound.items() if type(k) is tuple])
        except KeyError as unknown:
            symbol, at = unknown.args[0]
            for option in members[form.symbols[symbol].result]:
                ground(literals, bound | {(symbol, at): option})

    for variables, literals in (form.clauses | form.equality).values():
        for values in product(*(members[variable.partition("#")[0]] for variable in variables)):
            ground(literals, dict(zip(variables, values, strict=True)))
    with Minisat22(bootstrap_with=clauses) as solver:
        return solver.solve()


def test_the_clauses_hold_in_exactly_the_models_of_the_assertion():
    rng, verdicts, added = random.Random(1), [], set()
    while len(verdicts) < 600:
        formula = random_formula(rng, rng.randint(2, 4))
        # A formula and its negation, so that both share whatever names they are given.
        for assertion in (formula, ["not", formula], ["or", formula, ["not", formula]]):
            form = ClauseForm(script([assertion]))
            if max((len(clause.variables) for clause in form.clauses.values()), default=0) <= 6:
                added |= {symbol.partition(":")[0] for symbol in form.symbols}
                model = random_model(rng)
                verdicts.append(evaluate(assertion, *model, {}))
                assert can_be_extended(form, *model) == verdicts[-1], script([assertion])
    assert min(verdicts.count(True), verdicts.count(False)) > 150
    assert {"holds", "witness"} <= added


@pytest.mark.parametrize(
    "pattern", ["(= (q a) {})", "(or (and (q a) (q a)) (and (q a) {}))", "(exists ((x A)) {})"]
)
def test_nesting_does_not_multiply_the_clauses(pattern):
    formula = "(q a)"
    for _ in range(40):
        formula = pattern.format(formula)
    assert 1 <= len(ClauseForm(f"{HEADER}(assert {formula})").clauses) <= 8 * 40


def test_the_names_that_saved_proofs_use_stay_the_same():
    form = ClauseForm(
        f"{HEADER}(assert (forall ((x A)) (= (q x) (exists ((y A)) (and (q y) (not (= x y)))))))"
    )
    assert sorted([*form.symbols, *form.clauses]) == [
        "059b9b3d971d",
        "0c88e1b9fe85",
        "74daf7a88381",
        "93225eae2600",
        "a",
        "e9e22b8bf21c",
        "holds:e539664f60eb",
        "q",
        "some:A",
        "some:B",
        "witness:e539664f60eb:0",
    ]


@pytest.mark.parametrize(
    "commands",
    [
        "(push 1)(assert false)(pop 1)",
        "(check-sat)(assert false)",
        "(reset)",
        "(set-logic ALL)",
        "(define-fun p () Bool false)",
        "(declare-sort A 0)",
        "(declare-sort C 1)",
        "(declare-sort Bool 0)",
        "(declare-const a B)",
        "(declare-const c C)",
        "(declare-const true Bool)",
        "(declare-fun iff (A A) Bool)",
        "(declare-fun g (Bool) A)",
        "(declare-const some:A A)",
        "(declare-const |some:A| A)",
        "(declare-const A#0 A)",
        "(assert a)",
        "(assert q)",
        "(assert (q a a))",
        "(assert (q (a)))",
        "(assert (q c))",
        "(assert (= a (q a)))",
        "(assert (= a a a))",
        "(assert (distinct a a))",
        "(assert (not false true))",
        "(assert true false)",
        "(assert (let ((x a)) (q x)))",
        "(assert (forall () false))",
        "(assert (forall ((a B)) (q a)))",
        "(assert (forall ((q A)) (q a)))",
        "(assert (forall ((x A) (x A)) (q x)))",
        "(assert (forall ((x Bool)) x))",
        "(assert (or (forall ((x A)) (q x)) (q x)))",
        "(assert false",
        "(assert false))",
        "assert",
        pytest.param(f"(assert {'(not ' * 5000}false{')' * 5001}", id="deep"),
    ],
)
def test_what_is_not_understood_is_refused(commands):
    with pytest.raises(InputError, match=r"proof checker|bracket"):
        ClauseForm(HEADER + commands)
