import wsnm_check
from wsnm_check import draw


def test_a_circle_is_drawn_with_a_wsnm():
    circle = {"people": {"a": ["b"], "b": ["a"], "c": []}}
    assert draw(circle).text == draw(circle, "a-b").text


def test_a_circle_with_no_wsnm_says_so():
    circle = {"people": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}
    assert draw(circle).text == draw(circle, []).text
    assert draw(circle).notes == ("There is no WSNM, so the empty matching is drawn.",)


def test_shares_are_plotted_from_0_to_100_percent(tmp_path):
    wsnm_check.survey([6], samples=3, plot=tmp_path / "plot.svg")
    text = (tmp_path / "plot.svg").read_text()
    assert "<!-- 0% -->" in text
    assert "<!-- 100% -->" in text
