import json

import pytest

from tests.helpers import EXAMPLE, LOOP, NO_SSNM, TWO_SIZES
from wsnm_check import InputError, certify, generate, load, recheck, search, solve


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


def rewrite(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
@pytest.mark.parametrize("goal", ["max", "min", "any", "ssnm"])
@pytest.mark.parametrize(
    "instance",
    [
        TWO_SIZES,
        LOOP,
        generate(0),
        generate(1),
        generate(7, family="circle", ties=0.4),
        generate(3, ties=1),
    ],
)
def test_what_search_finds_rechecks(instance, goal, solver, path):
    found = search(instance, goal, stability="super", certificate=path)
    result = recheck(path, solver=solver)
    assert (result.verdict, result.claim, result.matching) == ("holds", found.claim, found.matching)
    assert solver in result.checked_by


@pytest.mark.parametrize(
    "changes",
    [
        {"matching": [["m1", "w3"]], "size": 1},
        {"matching": [["m1", "w1"], ["m2", "w2"]]},
        {"matching": [["m2", "w1"], ["m2", "w1"]]},
        {"claim": "ssnm"},
        {"claim": "minimum"},
        {"size": 3},
        {"instance": generate(3, seed=1).to_dict()},
    ],
)
def test_a_false_certificate_fails(changes, path):
    search(TWO_SIZES, "max", certificate=path)
    rewrite(path, **changes)
    assert recheck(path).verdict == "refuted"


def test_a_false_absence_fails_with_a_witness(path):
    search(NO_SSNM, "ssnm", certificate=path)
    rewrite(path, instance=load(LOOP).to_dict())
    assert recheck(path).violations[0].pairs == (("m1", "w1"), ("m2", "w2"))


def test_the_stored_verdict_is_not_trusted(path):
    assert certify(EXAMPLE, "{}", certificate=path).verdict == "refuted"
    rewrite(path, verdict="holds", violations=[])
    assert recheck(path).verdict == "refuted"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "Upgrade"),
        ({"format": "1"}, "not a certificate"),
        ({"claim": "best"}, "must be one of"),
        ({"claim": "no-ssnm"}, "cannot have a matching"),
        ({"stability": None}, "must be one of"),
        ({"size": "2"}, "whole number"),
        ({"matching": None}, "needs a list"),
        ({"matching": [["m1", "w9"]]}, "w9"),
        ({"instance": []}, "expected an instance"),
    ],
)
def test_a_malformed_certificate_is_bad_input(changes, message, path):
    solve(EXAMPLE, certificate=path)
    rewrite(path, **changes)
    with pytest.raises(InputError, match=message) as caught:
        recheck(path)
    assert caught.value.file == str(path)


def test_every_truncation_is_bad_input(path):
    solve(EXAMPLE, certificate=path)
    whole = path.read_text().strip()
    for length in range(0, len(whole), 7):
        path.write_text(whole[:length])
        with pytest.raises(InputError):
            recheck(path)


def test_positions_survive_in_a_certificate(path):
    lists = load(LOOP).to_dict()
    instance = load(
        {"men": dict(reversed(lists["men"].items())), "women": lists["women"]}, order="file"
    )
    solve(instance, certificate=path)
    assert recheck(path).instance == instance != load(LOOP)


def test_sorting_the_keys_does_not_move_anyone(path):
    lists = {"Bo": ["Yu"], "Al": ["Xi"]}, {"Xi": ["Al"], "Yu": ["Bo"]}
    certify(lists, "{(Bo,Yu),(Al,Xi)}", certificate=path)
    path.write_text(json.dumps(json.loads(path.read_text()), sort_keys=True))
    assert recheck(path).violations[0].kind == "crossing"
    rewrite(path, seating={"men": ["Al"], "women": ["Xi", "Yu"]})
    with pytest.raises(InputError, match="does not list the men"):
        recheck(path)


def test_no_certificate_for_an_unknown_verdict(path):
    assert solve(EXAMPLE, timeout=1e-9, certificate=path).verdict == "unknown"
    assert not path.exists()


def test_a_certificate_never_replaces_the_instance(path):
    path.write_text(text := json.dumps(load(EXAMPLE).to_dict()))
    with pytest.raises(InputError, match="is an input"):
        solve(path, certificate=path)
    assert path.read_text() == text


def test_a_certificate_never_replaces_either_of_two_files(tmp_path):
    men, women = tmp_path / "men.csv", tmp_path / "women.csv"
    men.write_text("Al,Xi,Yu\nBo,Yu\n")
    women.write_text("Xi,Al\nYu,Bo,Al\n")
    with pytest.raises(InputError, match="is an input"):
        solve((men, women), certificate=women)
    assert women.read_text() == "Xi,Al\nYu,Bo,Al\n"
