"""Files that have a valid reading which is not the one that their author meant."""

import numpy as np
import pytest

from wsnm_check import InputError, convert, generate, load, to_networkx
from wsnm_check.formats import read_matching


@pytest.mark.parametrize("brackets", ["{}", "()"])
def test_brackets_round_every_list_are_not_taken_for_ties(saved, brackets):
    text = "m1: [w2, w1] / w1: [m1] / w2: [m1]".translate(str.maketrans("[]", brackets))
    with pytest.raises(InputError, match="--format paper"):
        load(saved(text))
    assert load(saved(text), format="paper").has_ties


def test_a_matchings_ids_count_as_the_instances_do(saved):
    from_files = load(
        saved("0,1,2 / 1,2,0 / 2,1,0", "a"), women=saved("2,1,0 / 0,1,2 / 0,2,1", "b")
    )
    from_arrays = load((np.array([[0, 1, 2]] * 3),) * 2)
    for instance in (from_files, from_arrays):
        assert instance.named(read_matching([(0, 0), (1, 2)], instance)) == (
            ("m1", "w1"),
            ("m2", "w3"),
        )
        with pytest.raises(InputError, match="ids count from 0"):
            read_matching([(3, 3)], instance)


@pytest.mark.parametrize(("one", "other"), [("man", "woman"), ("Student", "School")])
def test_mirrored_headers_are_not_a_couple(saved, one, other):
    men, women = (
        saved(f"{one},{other} / Al,Xi / Bo,Yu", "a"),
        saved(f"{other},{one} / Xi,Al / Yu,Bo", "b"),
    )
    assert load(men, women=women).people == ("Al", "Bo", "Xi", "Yu")


def test_dicts_convert_to_a_graph():
    assert set(to_networkx({"a": ["b"], "b": ["a"]}).edges) == {("a", "b"), ("b", "a")}


def test_lists_that_are_wholly_tied_are_written_so_as_to_be_detected(tmp_path):
    instance = generate(3, ties=1)
    convert(instance, "paper", output=tmp_path / "tied.txt")
    assert load(tmp_path / "tied.txt") == instance


def test_two_printed_results_are_not_one_matching(tmp_path):
    printed = "found: a WSNM of size 1\n{(m1,w1)}\nchecked by the direct checker\n"
    (tmp_path / "log").write_text(printed * 2)
    with pytest.raises(InputError, match="holds 2 matchings"):
        read_matching(tmp_path / "log", generate(1))
