import math
import random
import subprocess
import sys
from itertools import combinations, product

import dratify
import pytest

from wsnm_check import InputError, Undecided
from wsnm_check.smt.refutations import refutation
from wsnm_check.support import hot_loops
from wsnm_check.support.deadline import Deadline
from wsnm_check.trusted.clausal import ProofRejected, check_refutation

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.fixture(params=[math.inf, 0], ids=["interpreted", "compiled"])
def either_path(request, monkeypatch):
    monkeypatch.setattr(hot_loops, "COMPILE_FROM", request.param)


def accepts(clauses, proof):
    try:
        check_refutation(clauses, proof)
    except ProofRejected:
        return False
    return True


def pigeonhole(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return rows + [[-a, -b] for hole in zip(*rows, strict=True) for a, b in combinations(hole, 2)]


def as_text(steps):
    return "".join(" ".join(map(str, [*step, 0])) + "\n" for step in steps).encode()


def dratify_accepts(clauses, proof):
    variables = max(abs(literal) for clause in clauses for literal in clause)
    formula = dratify.parse_dimacs(f"p cnf {variables} {len(clauses)}\n{as_text(clauses).decode()}")
    return dratify.check_proof(formula, proof.decode() + "0\n", check_rat=False).ok


def test_agrees_with_dratify_on_real_and_edited_proofs(either_path):
    rng, verdicts = random.Random(1), []
    for _ in range(40):
        clauses = [
            [rng.choice([v, -v]) for v in rng.sample(range(1, 26), 3)] for _ in range(130)
        ] + [list(range(1, 26))]
        proof = refutation(clauses)
        if proof is None:
            continue
        assert accepts(clauses, proof)
        assert dratify_accepts(clauses, proof)
        # Checkers differ, harmlessly, on deleting a clause that has forced a literal.
        lemmas = [line.split()[:-1] for line in proof.decode().splitlines() if line[0] != "d"]
        for _ in range(6):
            steps = [list(map(int, lemma)) for lemma in lemmas]
            step = rng.choice([step for step in steps if step])
            match rng.randrange(4):
                case 0:
                    steps.remove(step)
                case 1:
                    step[0] = -step[0]
                case 2:
                    step.pop()
                case 3:
                    steps.insert(0, ["d", *rng.choice(clauses)])
            verdicts.append(accepts(clauses, as_text(steps)))
            assert verdicts[-1] == dratify_accepts(clauses, as_text(steps))
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_no_proof_refutes_a_satisfiable_formula(either_path):
    """Clauses here repeat literals, hold opposite ones, and are deleted at any time."""
    rng, refuted = random.Random(2), 0

    def clause():
        return [rng.choice([1, -1]) * rng.randint(1, 4) for _ in range(rng.randint(1, 4))]

    for _ in range(1500):
        clauses = [clause() for _ in range(rng.randint(3, 12))]
        steps = [["d", *rng.choice(clauses)] if rng.random() < 0.3 else clause() for _ in range(4)]
        if accepts(clauses, as_text(steps)):
            refuted += 1
            for model in product(*[(v, -v) for v in range(1, 5)]):
                assert not all(set(model) & set(clause) for clause in clauses)
    assert refuted > 100


def test_a_truncated_proof_and_a_proof_of_something_else_are_rejected(either_path):
    clauses = pigeonhole(5)
    proof = refutation(clauses)
    assert accepts(clauses, proof)
    with pytest.raises(ProofRejected, match="ends before"):
        check_refutation(clauses, proof[: proof.index(b"\n", len(proof) // 2)])
    assert not accepts(pigeonhole(6), proof)
    assert not accepts(pigeonhole(4), proof)
    for dropped in range(0, len(clauses), 7):  # Without any one clause, it is satisfiable.
        assert not accepts(clauses[:dropped] + clauses[dropped + 1 :], proof)


@pytest.mark.parametrize(
    ("clauses", "proof", "verdict"),
    [
        (SQUARE, b"1 0", True),
        (SQUARE, b"\xef\xbb\xbfc a comment\r\n\r\n 1\t1\r\n0\r\n0\r\n", True),
        (SQUARE, b"", False),
        (SQUARE, b"0\n", False),
        (SQUARE, b"d 2 1 0\n1 0\n", False),
        ([*SQUARE, [2, 1]], b"d 2 1 0\n1 0\n", True),
        (SQUARE, b"d 0\nd 1 0\n1 -1 0\n1 0\n", True),
        (SQUARE, b"999999999 0\n-999999999 0\n", False),
        ([[1, 1], [-1, 2, -1], [-2]], b"", True),
        ([[1, -1]], b"0\n", False),
        ([[1, 2]], b"1 0\n-1 0\n", False),  # The first step would pass as RAT.
        ([[]], b"", True),
        ([], b"", False),
        ([], b"0\n", False),
    ],
)
def test_corner_cases(either_path, clauses, proof, verdict):
    assert accepts(clauses, proof) == verdict


@pytest.mark.parametrize(
    "damage",
    [b"1 2", b"1 d 0", b"d d 0", b"-0", b"01 0", b"1.5 0", b"1-2 0", b"4294967297 0", b"a\x02\x00"],
)
def test_text_that_is_not_drat_is_bad_input_even_after_a_refutation(damage):
    with pytest.raises(InputError, match=r":3: .*not text DRAT"):
        check_refutation(SQUARE, b"1 0\n0\n" + damage)


@pytest.mark.parametrize("literal", [0, 10**9, 2**32 - 1, -(2**70)])
def test_a_literal_never_ends_its_clause_or_wraps_round(literal):
    with pytest.raises(InputError, match="nonzero"):
        check_refutation([[1, literal, -1], [1]], b"0\n")


def test_the_deadline_is_heard_between_batches(monkeypatch):
    monkeypatch.setattr(hot_loops, "COMPILE_FROM", math.inf)
    clauses = pigeonhole(7)
    proof = refutation(clauses)

    class SoonOver(Deadline):
        looks = 0

        def check(self):
            self.looks += 1
            if self.looks > 5:
                raise Undecided("timed out")

    with pytest.raises(Undecided, match="timed out"):
        check_refutation(clauses, proof, SoonOver())


def test_a_small_proof_loads_no_solver_and_no_compiler():
    program = (
        "import sys; from wsnm_check.trusted.clausal import check_refutation;"
        f"check_refutation({SQUARE}, b'1 0');"
        "print({'numba', 'z3', 'cvc5', 'pysat'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
