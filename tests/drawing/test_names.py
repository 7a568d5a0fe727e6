from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wsnm_check.drawing import names, svg, to_tikz
from wsnm_check.model import from_lists

ANY_TEXT = st.text(st.characters(exclude_categories=[])) | st.text("a #12\t")


def circle_of(people):
    return from_lists([[]] * len(people), None, people)


@pytest.mark.parametrize(
    ("people", "labels"),
    [
        (["Zoe\u0308", "山田"], ["Zoë", "山田"]),
        (["a\nb\x00", "\u202eab"], [r"a\nb\x00", r"\u202eab"]),
        (["abcdefghijklmnopqrstuvwxyz0123"], ["abcdefghijklmnopq…wxyz0123"]),
        (["a b", "a  b", "a b #1", " "], ["a b #1", "a b #2", "a b #1 #3", "#4"]),
    ],
)
def test_labels(people, labels):
    assert names.labels(circle_of(people)) == labels


def test_labels_in_the_letters_that_pdflatex_has():
    people = ["Żółć", "Nguyễn", "Иван Петров", "Li 李 Wei"]
    expected = ["Żółć", "Nguyên", "\ufffd #3", "Li \ufffd Wei #4"]
    assert names.labels(circle_of(people), to_tikz.spelling) == expected


@given(st.lists(ANY_TEXT, max_size=5, unique=True))
def test_any_names_give_distinct_labels_and_well_formed_xml(people):
    instance = circle_of(people)
    root = ElementTree.fromstring(svg(instance, ()).encode())
    assert len({text.text for text in root.findall("*[@class='wsnm-name']")}) == len(people)
    for_tex = names.labels(instance, to_tikz.spelling)
    assert len(set(for_tex)) == len(people)
    assert set("".join(for_tex)) <= to_tikz.SETTABLE | {names.UNSETTABLE}
