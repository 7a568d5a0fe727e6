import json
import re
import subprocess
import sys
from contextlib import nullcontext

import pytest

from tests.helpers import ROOT
from wsnm_check import InputError, Undecided
from wsnm_check.proving.portfolio import find_proof
from wsnm_check.runtime.errors import Deadline
from wsnm_check.trusted.clausal import ProofRejected
from wsnm_check.trusted.clause_form import ClauseForm
from wsnm_check.trusted.first_order import check_instances

DECLARATIONS = [
    "(declare-sort Man 0)",
    "(declare-sort Woman 0)",
    "(declare-fun matched (Man Woman) Bool)",
    "(declare-fun favourite (Man) Woman)",
    "(declare-const adam Man)",
    "(declare-const bob Man)",
    "(declare-const eve Woman)",
]
ASSERTIONS = [
    "(assert (forall ((m Man)) (exists ((w Woman)) (and (matched m w) (= w (favourite m))))))",
    "(assert (forall ((m Man) (k Man) (w Woman)) (=> (matched m w) (matched k w) (= m k))))",
    "(assert (= (favourite adam) (favourite bob)))",
    "(assert (not (= adam bob)))",
]
SCRIPT = "\n".join(DECLARATIONS + ASSERTIONS)


@pytest.fixture(scope="module")
def proof():
    found = json.loads(json.dumps(find_proof(SCRIPT)))
    check_instances(SCRIPT, found)
    return found


def test_a_proof_survives_changes_that_do_not_matter(proof):
    more = ["(declare-const carl Man)", "(assert (exists ((w Woman)) (matched carl w)))"]
    lines = [*DECLARATIONS[1::-1], *DECLARATIONS[:1:-1], *more, *ASSERTIONS[::-1], "(check-sat)"]
    changed = " ; (assert a comment\r\n".join(lines).replace("(m ", "(x ").replace(" m", " x")
    check_instances(changed.replace("xatched", "matched"), proof)


@pytest.mark.parametrize("dropped", ASSERTIONS)
def test_a_proof_is_rejected_for_a_satisfiable_script(proof, dropped):
    for replacement in ("", f"; {dropped}", f"(assert (not {dropped[8:]})"):
        with pytest.raises(ProofRejected):
            check_instances(SCRIPT.replace(dropped, replacement), proof)


def test_a_truncated_or_edited_proof_is_rejected(proof):
    instances = proof["instances"]
    edits = [instances[:length] for length in range(len(instances))]
    for k, (name, *terms) in enumerate(instances):
        edits.append([*instances[:k], [name[::-1], *terms], *instances[k + 1 :]])
        edits.append([*instances[:k], [name, *terms, 0], *instances[k + 1 :]])
    for edited in edits:
        with pytest.raises(ProofRejected):
            check_instances(SCRIPT, proof | {"instances": edited})
    bob_is_adam = [["adam"] if term == ["bob"] else term for term in proof["terms"]]
    with pytest.raises(ProofRejected):
        check_instances(SCRIPT, proof | {"terms": bob_is_adam})


@pytest.mark.parametrize(
    ("facts", "is_contradiction"),
    [
        ("(not (= a a))", True),
        ("(and (= a b) (not (= b a)))", True),
        ("(not (r a a))", False),
        ("(and (r a b) (not (r b a)))", False),
    ],
)
def test_only_equality_is_reflexive_and_symmetric(facts, is_contradiction):
    script = f"""(declare-sort S 0) (declare-const a S) (declare-const b S)
        (declare-fun r (S S) Bool) (assert {facts})"""
    instances = [[name] for name in ClauseForm(script).clauses]
    with nullcontext() if is_contradiction else pytest.raises(ProofRejected):
        check_instances(script, {"terms": [], "instances": instances, "refutation": "0"})


def test_a_variable_takes_only_terms_of_its_sort():
    """There is one woman and there are two men. Were men women, that would be a contradiction."""
    one_woman = "(assert (forall ((v Woman) (w Woman)) (= v w)))"
    script = "\n".join([*DECLARATIONS, one_woman, ASSERTIONS[-1]])
    all_equal, differ = ClauseForm(script).clauses
    forged = {"terms": [["adam"], ["bob"]], "instances": [[all_equal, 0, 1], [differ]]}
    with pytest.raises(ProofRejected, match="sorts"):
        check_instances(script, forged | {"refutation": "0"})


@pytest.mark.parametrize(
    "term", [["favourite", 1], ["favourite"], ["adam", 0], ["matched", 0, 1], ["carl"], ["Man#0"]]
)
def test_a_term_must_be_well_sorted(term):
    forged = {"terms": [["adam"], ["eve"], term], "instances": [], "refutation": ""}
    with pytest.raises(ProofRejected, match=r"sorts|no constant or function"):
        check_instances(SCRIPT, forged)


@pytest.mark.parametrize(
    "damage",
    [
        {"terms": None},
        {"terms": [[]]},
        {"terms": ["adam"]},
        {"terms": [[0]]},
        {"terms": [["favourite", 0]]},
        {"terms": [["adam"], ["favourite", -1]]},
        {"terms": [["adam"], ["favourite", False]]},
        {"instances": [["transitivity:Man", 0, 0, 10**30]]},
        {"instances": [["transitivity:Man", 0, 0, 0.0]]},
        {"refutation": ["0"]},
        {"refutation": "\ud800 0"},
    ],
    ids=ascii,
)
def test_malformed_data_is_bad_input(proof, damage):
    with pytest.raises(InputError, match="damaged"):
        check_instances(SCRIPT, proof | damage)


@pytest.mark.parametrize("data", [None, [], {}, "0"])
def test_what_is_no_proof_at_all_is_bad_input(data):
    with pytest.raises(InputError, match="damaged"):
        check_instances(SCRIPT, data)


def test_the_deadline_is_heard(proof):
    with pytest.raises(Undecided, match="timed out"):
        check_instances(SCRIPT, proof, Deadline(1e-9))


def test_checking_loads_no_solver_and_does_not_rest_on_assert(proof):
    program = f"""
import sys
from wsnm_check.trusted.first_order import check_instances, ProofRejected
check_instances({SCRIPT!r}, {proof!r})
try:
    check_instances({SCRIPT!r}, {proof | {"instances": []}!r})
except ProofRejected:
    print({{'numba', 'z3', 'cvc5', 'pysat'}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-O", "-c", program], text=True) == "set()\n"


def test_the_manuals_example_is_a_proof():
    page = (ROOT / "docs" / "proofs.md").read_text()
    *_, script, proof = re.findall(r"(?m)(?:^    .*\n)+", page)
    check_instances(script, json.loads(proof))
    with pytest.raises(ProofRejected):
        check_instances(script.replace("(not (above m m))", "(above m m)"), json.loads(proof))
