from types import SimpleNamespace

import numpy as np
import pytest

from wsnm_check.formats import parse_matching, read_matching
from wsnm_check.model import from_lists
from wsnm_check.runtime.errors import InputError

NUMBERED = from_lists([[]] * 6, 3)
CIRCLE = from_lists([[]] * 4, None)
NAMED = from_lists([[]] * 5, 2, ["José", "Kim", "Mary Ann", "Kim", "Li, Xi (2)"])
PAIRS = ((1, 3), (2, 4))  # m2 with w1, and m3 with w2.


@pytest.mark.parametrize(
    "source",
    [
        "{(m2,w1),(m3,w2)}",
        r"M = \{ (m_3, w_{2}), (W1, M2) \}",
        [("m2", "w1"), ["w2", "m3"]],
        np.array([[2, 1], [3, 2]]),
        {"m1": None, "m2": "w1", "m3": "w2"},
        {"m2": "w1", "w1": "m2", "w2": "m3"},
        {"man_sided": {"m1": "", "m2": "w1", "m3": "w2"}, "woman_sided": {1: 2, 2: 3, 3: ""}},
        SimpleNamespace(matching=(("m2", "w1"), ("m3", "w2"))),
        [(SimpleNamespace(name=2), SimpleNamespace(name=1)), (3, 2)],
    ],
)
def test_python_matchings_are_read(source):
    assert read_matching(source, NUMBERED) == PAIRS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        '[["m2", "w1"], [3, 2]]',
        '{"verdict": "found", "matching": [["m2", "w1"], ["m3", "w2"]]}',
        '{"m2": "w1", "m3": "w2"}',
        "{(m2,w1),\r\n (m3,w2)}\r\n",
        "(m2, w1)\n(m3, w2)",
        "# pairs\nm2 w1\n\n w2\tm3 ",
        'Our matching\nman;woman\n"m2";"w1";;\nm3;w2',
        "woman,man\n1,2\n2,3",
        "2 1\n3 2",
    ],
)
def test_matching_files_are_read(saved, text, encoding):
    assert read_matching(saved(text.encode(encoding)), NUMBERED) == PAIRS


@pytest.mark.parametrize("text", ["{}", "{ }", "[]", "∅", "", '{"matching": []}'])
def test_a_matching_may_be_empty(text):
    assert parse_matching(text, NUMBERED, "output") == ()


def test_faults_are_left_for_the_checker():
    claimed = read_matching("{(m1,w2),(m1,w2),(m2,w1),(m2,w3),(m1,m3)}", NUMBERED)
    assert claimed == ((0, 2), (0, 4), (0, 4), (1, 3), (1, 5))
    assert read_matching({1: 2, 2: 3, 3: 2}, CIRCLE) == ((0, 1), (1, 2))
    assert read_matching([(1, 2), (2, 1)], CIRCLE) == ((0, 1), (0, 1))


def test_algmatch_names_roommates_by_r():
    assert read_matching({"r1": "r4", "r4": "r1", "r2": ""}, CIRCLE) == ((0, 3),)


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("Kim Kim", (1, 3)),
        ("Kim JOSÉ", (0, 3)),
        ("José Mary Ann", (0, 2)),
        ('Kim,"Li, Xi (2)"', (1, 4)),
        ("{(Kim,Li, Xi (2))}", (1, 4)),
        ("2 1", (1, 2)),
    ],
)
def test_names_may_be_shared_or_hold_separators(text, pair):
    assert parse_matching(text, NAMED, "output") == (pair,)


def test_an_exact_spelling_decides_who_is_first():
    instance = from_lists([[]] * 4, 2, ["a", "b", "A", "B"])
    assert read_matching([("A", "b")], instance) == ((1, 2),)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("m1 w1\nm2 w22", 2, "did you mean 'w2'?"),
        ("m8 w9\nm2 w2", 1, "'m8' is not in the instance"),
        ("{(m1,w1),\n(m2,w22)}", 2, "did you mean 'w2'?"),
        ('[["m1", "w1"],\n["m2", "w22"]]', 2, "did you mean 'w2'?"),
        ('{"m1": "w1",\n"m1": "w2"}', 2, "given twice"),
        ('{"m1": "w1",\n"w1": null}', 2, "both as single and as a partner"),
        ('["m1", "w1"]', 1, "expected a pair"),
        ('{"verdict": "none"}', None, "holds no matching"),
        ("0 1", 1, "ids count from 1"),
        ("m1 w1 w2", 1, "exactly two names"),
        ("no matching", 1, "not in the instance"),
        ("{(m1,w1),\nm2}", 1, "expected a pair"),
        ("{(m1,w1),(m2,w2)", 1, "does not end"),
    ],
)
def test_a_fault_is_reported_with_its_line(text, line, cause):
    with pytest.raises(InputError) as caught:
        parse_matching(text, NUMBERED, "output")
    assert (caught.value.file, caught.value.line) == ("output", line)
    assert cause in caught.value.cause


def test_text_in_hand_is_never_a_path(saved):
    with pytest.raises(InputError):
        parse_matching(str(saved("m1 w1")), NUMBERED, "output")


@pytest.mark.parametrize(
    "source",
    [3, [("m1",)], SimpleNamespace(matching=None), {"man_sided": {1: 1}, "woman_sided": {}}],
)
def test_other_objects_are_refused(source):
    with pytest.raises(InputError):
        read_matching(source, NUMBERED)
