from itertools import combinations
from math import dist, inf
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wsnm_check.model import STABILITIES, from_lists
from wsnm_check.output.picture_findings import MOST_PEOPLE
from wsnm_check.output.to_html import html
from wsnm_check.output.to_svg import svg
from wsnm_check.output.to_tikz import tikz
from wsnm_check.runtime.errors import InputError
from wsnm_check.strategies import circles, instances
from wsnm_check.trusted import brute_force


class Picture:
    """An SVG read back. Who a line joins is told from where it ends, as a reader would tell."""

    def __init__(self, *arguments):
        self.root = ElementTree.fromstring(svg(*arguments).encode())
        self.dots = [dot for dot in self.styled("matched", "single", "matched-twice") if len(dot)]
        self.places = [self._centre(dot) for dot in self.dots]

    @staticmethod
    def _centre(dot):
        if dot.get("cx"):
            return float(dot.get("cx")), float(dot.get("cy"))
        return tuple(float(dot.get(axis)) + float(dot.get("width")) / 2 for axis in "xy")

    def styled(self, *styles):
        return [e for e in self.root if e.get("class", "").removeprefix("wsnm-") in styles]

    def texts(self, style):
        return ["".join(text.itertext()) for text in self.styled(style)]

    def people(self, style):
        return {person for person, dot in enumerate(self.dots) if dot in self.styled(style)}

    def pairs(self, *styles):
        paths = [line.get("d").split() for line in self.styled(*styles) if len(line)]
        return {(self._person_at(path[0]), self._person_at(path[-1])) for path in paths}

    def _person_at(self, word):
        point = tuple(map(float, word.lstrip("ML").split(",")))
        (person,) = (p for p, place in enumerate(self.places) if dist(place, point) < 0.1)
        return person


def blocking_by_definition(instance, matching, stability):
    held = {a: instance.rank(a, b) for edge in matching for a, b in (edge, edge[::-1])}
    for pair in set(instance.pairs()) - set(matching):
        less, more = sorted(held.get(a, inf) - instance.rank(a, b) for a, b in (pair, pair[::-1]))
        if {"weak": less > 0, "strong": less >= 0 and more > 0, "super": less >= 0}[stability]:
            yield pair


@settings(max_examples=120)
@given(
    instances(4, min_size=2, ties=True) | circles(7, min_size=3, ties=True),
    st.sampled_from(STABILITIES),
    st.data(),
)
def test_marks_and_verdict_agree_with_brute_force(instance, stability, data):
    candidates = brute_force.noncrossing_matchings(instance.seating, set(instance.pairs()))
    matching = data.draw(st.sampled_from(sorted(candidates, key=len, reverse=True)))
    blocking = set(blocking_by_definition(instance, matching, stability))
    crossed = {p for p in blocking if any(brute_force.crosses(instance, p, e) for e in matching)}
    single = set(range(len(instance.people))).difference(*matching)

    picture = Picture(instance, matching, stability)

    assert picture.pairs("edge") == set(matching)
    assert picture.pairs("crossed") == crossed
    assert picture.pairs("uncrossed") == blocking - crossed
    assert picture.people("single") == single
    counts = [int(row.split(": ")[1]) for row in picture.texts("legend")]
    assert counts == [len(matching), len(single), len(blocking - crossed), len(crossed)]
    (verdict,) = picture.texts("verdict")
    assert verdict.startswith("A WSNM") == brute_force.stability_test(instance, "wsnm", stability)(
        matching
    )
    assert ("and an SSNM" in verdict) == brute_force.stability_test(instance, "ssnm", stability)(
        matching
    )
    assert (stability in verdict) == instance.has_ties


def test_kinds_of_line_differ_by_more_than_colour(example_1):
    picture = Picture(example_1, ((0, 3), (1, 5)))
    lines = picture.styled("edge", "crossed", "uncrossed")
    assert len({line.get("stroke-dasharray") for line in lines}) == 3


def test_a_stable_matching_that_crosses_is_not_called_stable():
    instance = from_lists([[4], [3], [5], [1], [0], [2]], 3)
    picture = Picture(instance, ((0, 4), (1, 3), (2, 5)))
    assert picture.pairs("crossing") == {(0, 4), (1, 3)}
    assert picture.pairs("edge") == {(0, 4), (1, 3), (2, 5)}
    assert picture.texts("verdict") == ["Not a WSNM: not a valid noncrossing matching"]
    assert "Blocking pairs were not looked for." in picture.texts("note")
    assert not any("blocking" in row for row in picture.texts("legend"))


@pytest.mark.parametrize("pair", [(0, 3), (0, 1), (1, 1)], ids=["unlisted", "two men", "oneself"])
def test_an_unacceptable_pair_is_marked(pair):
    picture = Picture(from_lists([[2], [], [0], []], 2), (pair,))
    assert picture.pairs("unacceptable") == {pair}
    assert picture.pairs("edge") == set()
    assert picture.texts("verdict")[0].startswith("Not a WSNM")


def test_someone_matched_twice_is_marked(example_1):
    picture = Picture(example_1, ((0, 3), (0, 4)))
    assert picture.people("matched-twice") == {0}
    assert picture.pairs("edge") == {(0, 3), (0, 4)}
    assert "Crossings and blocking pairs were not looked for." in picture.texts("note")


def test_says_when_not_every_fault_is_marked(shuffled):
    picture = Picture(shuffled(40, 20), tuple((man, 39 - man) for man in range(20)))
    assert "Only the first 100 faults are marked and counted." in picture.texts("note")


def test_a_crowd_of_crossed_pairs_gives_way_to_the_uncrossed(shuffled):
    instance, matching = shuffled(60, 30), ((0, 59),)
    blocking = set(blocking_by_definition(instance, matching, "weak"))
    crossed = {pair for pair in blocking if brute_force.crosses(instance, pair, matching[0])}
    picture = Picture(instance, matching)
    drawn = picture.pairs("crossed-faint")
    assert picture.pairs("uncrossed", "uncrossed-thin") == blocking - crossed
    assert drawn < crossed
    assert len(drawn) == 100 - len(blocking - crossed) > 0
    assert picture.texts("legend")[-1].endswith(f": {len(crossed)} ({len(drawn)} drawn)")
    assert svg(instance, matching) == svg(instance, matching)


def test_says_when_not_every_uncrossed_pair_is_drawn(shuffled):
    picture = Picture(shuffled(40, 20), ())
    assert len(picture.pairs("uncrossed-thin")) == 300
    assert "noncrossing blocking pairs: 400 (300 drawn)" in picture.texts("legend")


def test_small_instances_show_lists_with_ties_and_partners():
    instance = from_lists([[4, [2, 3]], [2], [0], [0], [0]], 2)
    picture = Picture(instance, ((0, 3),))
    assert picture.texts("list") == ["(w3, [w1, w2])", "( )", "(m1)", "(m1)", "(m1)"]
    assert [span.text for row in picture.styled("list") for span in row] == ["w2", "m1"]
    assert "One-sided entries left out of the lists: 1." in picture.texts("note")


@pytest.mark.parametrize(("people", "men"), [(22, 11), (13, None), (60, None)])
def test_larger_instances_show_everyone_apart_and_no_lists(shuffled, people, men):
    instance = shuffled(people, men)
    picture = Picture(instance, ((0, people - 1),))
    assert picture.texts("name") + picture.texts("small-name") == list(instance.people)
    assert picture.texts("list") == []
    assert picture.pairs("edge") == {(0, people - 1)}
    assert min(dist(*two) for two in combinations(picture.places, 2)) > 12


def test_names_stay_text_and_the_picture_can_be_inlined(awkward):
    picture = Picture(awkward, ((0, 9),))
    elements = list(picture.root.iter())
    tags = {element.tag.split("}")[1] for element in elements}
    assert tags == {"svg", "title", "rect", "path", "circle", "text", "tspan"}
    assert not any("id" in element.attrib for element in elements)
    assert [dot[0].text for dot in picture.dots[:7]] == list(awkward.people[:7])
    assert len(set(picture.texts("name"))) == len(awkward.people)


def test_has_a_title_and_its_own_paper(example_1):
    root = Picture(example_1, ((1, 3), (2, 4))).root
    title, paper = root[:2]
    assert root.get("role") == "img"
    assert title.text.startswith("Two lines of 3 and 3. A WSNM, but not an SSNM. Matched pairs: 2")
    assert [paper.get(key) for key in ("x", "y", "width", "height")] == root.get("viewBox").split()
    assert paper.get("fill") == "#FFFFFF"


@pytest.mark.parametrize(("people", "men"), [(0, 0), (0, None), (1, None), (2, 0), (2, 2)])
def test_instances_with_no_pairs(people, men):
    picture = Picture(from_lists([[]] * people, men), ())
    assert picture.people("single") == set(range(people))
    assert picture.texts("verdict") == ["A WSNM and an SSNM"]


def test_the_limit_on_people():
    assert len(Picture(from_lists([[]] * MOST_PEOPLE, 500), ()).dots) == MOST_PEOPLE
    too_many = from_lists([[]] * (MOST_PEOPLE + 1), 500)
    for draw in (lambda: svg(too_many, ()), lambda: tikz(too_many, ()), lambda: html(too_many)):
        with pytest.raises(InputError, match="1,001 people, and the limit is 1,000"):
            draw()


def test_refuses_too_many_edges_and_an_unknown_stability(example_1):
    with pytest.raises(InputError, match="1,001 edges"):
        svg(example_1, ((0, 3),) * 1001)
    with pytest.raises(InputError, match="one of weak, strong, super"):
        svg(example_1, (), "week")
