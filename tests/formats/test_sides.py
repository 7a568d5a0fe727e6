import pytest

from wsnm_check import InputError, load

BIPARTITE = "Bo,Yu,Xi / Al,Xi / Xi,Al,Bo / Yu,Bo"


def test_lists_that_may_be_two_sides_or_a_circle_need_the_flag(read, refusal):
    assert "--sides two or --sides one" in refusal(BIPARTITE).cause
    assert read(BIPARTITE, sides="two").instance.men == ("Bo", "Al")
    assert read(BIPARTITE, sides="one").instance.is_circle
    mixed = read("Bo,Yu,Xi / Xi,Al,Bo / Al,Xi / Yu,Bo", sides="two").instance
    assert mixed.people == ("Bo", "Al", "Xi", "Yu")


@pytest.mark.parametrize(
    ("text", "men", "evidence"),
    [
        ("Bo,Yu,Xi / Al,Xi /  / Xi,Al,Bo / Yu,Bo", ("Bo", "Al"), "two blocks"),
        ("Girl 1,Boy 1 / Boy 1,Girl 1", ("Boy 1",), "two prefixes"),
        ("s1,h1 / h1,s1,s2 / s2,h1", ("s1", "s2"), "two prefixes"),
        ("Bo,Yu,Xi / Al,Xi,Yu / Xi,Al,Bo / Yu,Bo,Al", ("Bo", "Al"), "just each other"),
        ("Bo,Al,Cy / Al,Bo,Cy / Cy,Bo,Al", (), "cannot be divided"),
    ],
)
def test_a_note_gives_the_evidence(read, text, men, evidence):
    reading = read(text)
    assert (reading.instance.men, evidence in reading.notes[0]) == (men, True)


def test_a_mistyped_entry_does_not_make_two_sides_a_circle(refusal):
    assert "--sides" in refusal("Bo,Yu,Al / Al,Xi,Yu / Xi,Al,Bo / Yu,Bo,Al").cause


def test_the_flag_cannot_contradict_the_file(refusal):
    assert "leave out --sides" in refusal("men: / women: / Xi:", sides="one").cause
    assert "odd ring" in refusal("Bo,Al,Cy / Al,Bo,Cy / Cy,Bo,Al", sides="two").cause
    assert "who is on which side" in refusal("Bo,Xi / Xi,Bo / Al,Yu / Yu,Al", sides="two").cause
    with pytest.raises(InputError, match="must be one of"):
        load({"a": []}, sides=2)


def test_a_bare_dict_is_a_circle_unless_it_is_the_men_and_then_the_women():
    assert load({"m1": ["w1"], "m2": [], "w1": ["m1"]}).men == ("m1", "m2")
    assert load({"m1": ["w1"], "w1": ["m1"], "m2": []}).is_circle
    assert load({"m1": ["w1"], "w1": ["m1"]}, sides="one").is_circle
    assert "--sides" in load({"a": ["b"], "b": ["a"]}).notes[0]
    assert load({"a": ["b"], "b": ["a"]}, sides="two").men == ("a",)
