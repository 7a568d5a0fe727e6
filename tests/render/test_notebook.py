import pickle
import re
from base64 import b64decode
from html import unescape

import pytest

import wsnm_check as wc
from tests.helpers import EXAMPLE

CROSSED = {"men": {"m1": ["w2"], "m2": ["w1"]}, "women": {"w1": ["m2"], "w2": ["m1"]}}
NAME = "<b>$Al$ & \u202eB"
ODD = {"men": {NAME: ["w1"]}, "women": {"w1": [NAME]}}


def refuted():
    return wc.refute(claims=["scan-is-maximum"], size=3)


def pictures(result):
    return [b64decode(data).decode() for data in re.findall('base64,(.*?)"', result._repr_html_())]


@pytest.mark.parametrize(
    ("make", "opening"),
    [
        (lambda: wc.solve(EXAMPLE, trace=True), "found: a WSNM of size 2"),
        (lambda: wc.solve(EXAMPLE, trace=True).trace[0], "scan m1, add (m1,w3)"),
        (lambda: wc.search(EXAMPLE, "ssnm"), "none: there is no SSNM"),
        (lambda: wc.certify(CROSSED, []).violations[0], "m1 and w2 block"),
        (lambda: wc.count(CROSSED, by_size=True), "found: 2 WSNMs"),
        (refuted, "refuted: scan-is-maximum"),
        (lambda: refuted().claims[0].counterexample, "a counterexample"),
        (lambda: wc.audit(lambda _: [], "wsnm"), "refuted: It fails"),
        (lambda: wc.survey([2], samples=2), "found: Sampled"),
        (lambda: wc.survey([2], samples=2).rows[0], "Family"),
        (wc.claims, "Claim"),
        (lambda: wc.gadget("wsnm"), "found: a WSNM gadget"),
        (lambda: wc.reduce([[1]], "wsnm"), "a circle of"),
        (lambda: wc.convert(EXAMPLE, "json"), "a document in the json format"),
        (lambda: wc.export(EXAMPLE, "any"), "a document in the smt2 format"),
        (lambda: wc.draw(EXAMPLE), "a document in the svg format"),
        (lambda: wc.prove(claims=["tie-breaking"]), "proved: tie-breaking"),
        (lambda: wc.search(EXAMPLE, "max", why="m1,w1"), "found: a maximum"),
        (lambda: wc.generate(300), "an instance on two lines (men: 300"),
    ],
)
def test_every_result_pickles_and_has_its_verdict_first(make, opening):
    shown = make()
    assert pickle.loads(pickle.dumps(shown)) == shown
    assert str(shown).startswith(opening)
    assert unescape(re.sub("<.*?>", "", shown._repr_html_())).startswith(opening)


def test_the_mapping_in_a_result_cannot_be_changed():
    by_size = pickle.loads(pickle.dumps(wc.count(CROSSED, by_size=True))).by_size
    with pytest.raises(TypeError):
        by_size[1] = 0
    assert by_size == {1: 2}


def test_a_picture_has_no_verdict_of_its_own():
    result = wc.certify(EXAMPLE, wc.search(EXAMPLE, "min"), "ssnm")
    assert result.verdict == "refuted"
    (picture,) = pictures(result)
    assert "WSNM" in result._repr_svg_()
    assert "WSNM" not in picture


def test_crossings_in_a_stable_matching_are_not_pictured_as_faults():
    result = wc.certify(CROSSED, "m1-w2, m2-w1", "stable")
    assert (result.verdict, pictures(result)) == ("holds", [])


@pytest.mark.parametrize("make", [wc.load, wc.solve, lambda odd: wc.solve(odd, trace=True)])
def test_names_stay_text(make):
    shown = make(ODD)
    assert "&lt;b&gt;$Al$ &amp;" in shown._repr_html_()
    assert "<b>" not in shown._repr_html_()
    assert "\u202e" not in str(shown) + shown._repr_html_()


def test_the_page_is_sandboxed_and_whole():
    page = wc.draw(ODD, to="html")
    (inner,) = re.findall('sandbox="allow-scripts" .*? srcdoc="([^"]*)"', page._repr_html_())
    assert unescape(inner) == page.text
