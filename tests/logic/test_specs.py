import sys

import pytest

from tests.helpers import run, verdicts, write_spec
from wsnm_check import InputError, claims, prove, refute, replay
from wsnm_check.language import claim, exists


def test_claims_from_a_module_beside_the_spec_are_there_on_every_load(tmp_path):
    (tmp_path / "shared_claims").mkdir()
    (tmp_path / "shared_claims" / "__init__.py").write_text("from . import more")
    (tmp_path / "shared_claims" / "more.py").write_text(
        "from wsnm_check.language import *\nclaim('theirs')(lambda i: exists(i.ssnms))"
    )
    spec = write_spec(tmp_path, "import shared_claims\nclaim('ours')(lambda i: exists(i.wsnms))")
    for _ in range(2):
        assert verdicts(refute(spec, size=2)) == {"theirs": "refuted", "ours": "no-counterexample"}
    assert "shared_claims" not in sys.modules


def test_two_specs_have_each_their_own_helper(tmp_path):
    found = []
    for most in (0, 9):
        (folder := tmp_path / str(most)).mkdir()
        (folder / "helper.py").write_text(f"MOST = {most}")
        spec = write_spec(folder, "import helper\nclaim('c')(lambda i: i.n1 <= helper.MOST)")
        found.append(refute(spec, size=1).verdict)
    assert found == ["refuted", "no-counterexample"]


@pytest.mark.parametrize(
    ("helper", "cause"),
    [("return a is not b", "`is` compares"), ("return a.wife", "AttributeError")],
)
def test_a_mistake_in_a_helper_is_reported_there(helper, cause, tmp_path):
    (tmp_path / "helper.py").write_text(f"\ndef differ(a, b):\n    {helper}")
    spec = write_spec(
        tmp_path, "from helper import *\nclaim('c')(lambda i: forall(i.men, i.men, differ))"
    )
    with pytest.raises(InputError, match=rf"helper\.py:3: {cause}"):
        refute(spec, size=1)


def test_every_claim_that_is_expected_to_be_true_is_attempted(tmp_path):
    body = """
        invariant("helper")(lambda state: state.is_noncrossing)
        claim("known-to-be-false", expected=False)(lambda i: exists(i.ssnms))

        @step_claim("women-stay-matched")
        def women_stay_matched(s):
            return forall(s.women, lambda w: implies(s.after.single(w), s.before.single(w)))
    """
    done = run("prove", write_spec(tmp_path, body))
    assert done.returncode == 3
    assert "proved: helper" in done.stdout
    assert "unknown: women-stay-matched. It is false." in done.stdout
    assert "known-to-be-false" not in done.stdout


def test_a_users_names_leave_the_built_in_claims_alone(tmp_path):
    body = """
        step_claim("lemma-1", using=[])(lambda step: step.acceptable(step.man, step.woman))
        variant("any-man")
        claim("mine", using=["output-is-wsnm"])(lambda i: i.output.is_wsnm)
    """
    spec = write_spec(tmp_path, body)
    report = prove(spec)
    assert verdicts(report) == {"lemma-1": "proved", "mine": "proved"}
    assert "other.lemma-1" in {obligation.claim for obligation in report.claims[1].obligations}
    assert refute(spec, ["any-order-terminates"], size=2).verdict == "refuted"


def test_a_file_with_just_a_variant_is_about_it(tmp_path):
    spec = write_spec(tmp_path, "variant('mine', pending_after=lambda s, m, w, k: below(k, m))")
    report = refute(spec, size=2)
    assert (report.verdict, report.notes) == ("refuted", ())
    assert "the variant mine" in report.claims[0].reason
    assert refute(spec, ["output-is-wsnm"], size=2, variant="scan").verdict == "no-counterexample"


def test_a_variant_that_nothing_uses_is_pointed_out(tmp_path):
    spec = write_spec(tmp_path, "variant('mine', takes='any')\nclaim('c')(lambda i: i.stops)")
    assert "No claim here was put to the variant mine" in refute(spec, size=1).notes[0]


def test_a_built_in_name_can_stand_for_the_spec():
    assert verdicts(prove("tie-breaking")) == {"tie-breaking": "proved"}


def test_an_entry_for_a_value_is_not_replayed_as_the_built_in_claim_of_its_name(tmp_path):
    mine = claim("lemma-1")(lambda instance: exists(instance.ssnms))
    refute(mine, size=2, save=tmp_path)
    with pytest.raises(InputError, match="its claim was in no file"):
        replay(tmp_path)
    assert replay(tmp_path, spec=mine).claims[0].reproduced


def test_replay_says_what_was_reproduced():
    entries = {(c.name, c.variant, c.reproduced) for c in replay().claims}
    assert {("lemma-1", "bottom-man", True), ("ssnm-exists", "scan", True)} <= entries
    (line,) = (line for line in run("replay").stdout.splitlines() if " lemma-1." in line)
    assert line.startswith("reproduced: lemma-1.")
    assert "the variant bottom-man" in line


def test_every_built_in_claim_has_a_formula():
    formulas = {claim.name: claim.formula for claim in claims(show=True)}
    assert formulas["theorem-2"] == "output.is_wsnm ∧ scans ≤ n1 + 2·n2·(n1 − 1)"
    assert formulas["scan-finds-ssnm"] == "ssnms ≠ ∅ → output.is_ssnm"
    assert not [name for name in formulas if "no one formula" in formulas[name]]
