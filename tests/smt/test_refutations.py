import pytest

from tests.trusted.test_clausal import pigeonhole
from wsnm_check import Undecided, generate, search
from wsnm_check.smt import refutations
from wsnm_check.smt.refutations import refutation
from wsnm_check.smt.search_formula import SearchFormula
from wsnm_check.support.child import stop_idle
from wsnm_check.support.deadline import Deadline
from wsnm_check.trusted.clausal import ProofRejected, check_refutation


def test_a_maximum_has_a_proof_that_fails_for_one_edge_fewer():
    instance = generate(12, seed=3)
    largest = len(search(instance, "max").matching)
    larger, as_large = (SearchFormula(instance, "wsnm", "weak") for _ in range(2))
    larger.require_size(largest + 1, or_more=True)
    as_large.require_size(largest, or_more=True)
    proof = refutation(larger.cnf.clauses)
    check_refutation(larger.cnf.clauses, proof)
    assert refutation(as_large.cnf.clauses) is None
    with pytest.raises(ProofRejected):
        check_refutation(as_large.cnf.clauses, proof)


@pytest.mark.parametrize("clauses", [[[]], [[1], [-1]], pigeonhole(8)], ids=len)
def test_trivial_proofs_and_those_of_several_rounds_check(clauses):
    check_refutation(clauses, refutation(clauses))


def test_no_clauses_are_satisfiable():
    assert refutation([]) is None


def test_a_timeout_leaves_no_file_and_the_next_problem_starts_clean(tmp_path, monkeypatch):
    stop_idle()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with pytest.raises(Undecided, match="timed out"):
        refutation(pigeonhole(20), Deadline(0.5))
    assert not list(tmp_path.iterdir())
    monkeypatch.undo()
    assert refutation([[1]]) is None


def test_the_limit_on_size_stops_a_search_that_would_never_end(monkeypatch):
    monkeypatch.setattr(refutations, "PROOF_LIMIT", 1 << 19)
    with pytest.raises(Undecided, match=r"limit of 0\.5 MiB"):
        refutation(pigeonhole(20), Deadline(60))
