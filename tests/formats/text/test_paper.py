import pytest

EXPECTED = {"men": {"m1": ["w2", "w1"], "m2": ["w1"]}, "women": {"w1": ["m2", "m1"], "w2": ["m1"]}}
NAMED = {"men": {"Bo": ["Yu", "Xi"], "Al": ["Xi"]}, "women": {"Xi": ["Al", "Bo"], "Yu": ["Bo"]}}
HIS, HERS = "Bo: Yu, Xi / Al: Xi", "Xi: Al, Bo / Yu: Bo"


@pytest.mark.parametrize(
    "text",
    [
        "$P_{m_1} = (w_2,w_1), P_{m_2} = (w_1), P_{w_1} = (m_2,m_1)$, and $P_{w_2} = (m_1)$.",
        "m₁: w₂ ≻ w₁ / m₂: w₁ / w₁: m₂ ≻ m₁ / w₂: m₁",
        "m1: w2 w1; m2: w1; w1: m2 m1; w2: m1",
        "m1 := (w2 > w1) / m2 := (w1) / w1 := (m2 > m1) / w2 := (m1)",
        "n = 2 / pref['m1'] = ['w2', 'w1'] / pref['m2'] = ['w1'] / w1 = [m2, m1] / w2 = [m1]",
        "m1 prefers w2 > w1. / m2 prefers w1. / w1 prefers m2 > m1. / w2 prefers m1.",
        "Men   Women / m1: w2 w1 | w1: m2 m1 / m2: w1 | w2: m1",
        "1: 2 1 / 2: 1 /  / 1: 2 1 / 2: 1",
        "2 / Women's lists / 1: 2 1 / 2: 1 / Men's lists / 1: 2 1 / 2: 1",
        "```text / m1: w2 w1 / m2: w1 / ---- / w1: m2 m1 / w2: m1 / ``` / Taken from the lecture",
        r"\begin{minipage}{0.3\textwidth} / $\mathbf{m_1}\colon w_2 \succ_{m_1} w_1$ \quad "
        r"$m_2: w_1$ \\ / \end{minipage} / $w_1: m_2, m_1$ \\ $w_2: m_1$",
    ],
)
def test_numbered_lists_in_any_spelling(read, text):
    assert read(text).instance.to_dict() == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        f"# women / {HERS} / # men / {HIS}",
        f"Cats: / {HIS} /  / Dogs: / {HERS}",
        f"Ball: spring /  / Mentors / {HIS} / Mentees / {HERS}",
        "Women:     Men: / Xi: Al, Bo    Bo: Yu, Xi / Yu: Bo    Al: Xi",
        "1. Bo's list: Yu, Xi / 2. Al's list: Xi /  / 1. Xi's list: Al, Bo / 2. Yu's list: Bo",
    ],
)
def test_named_lists_under_any_headings(read, text):
    instance = read(text).instance
    assert (instance.to_dict(), instance.men) == (NAMED, ("Bo", "Al"))


@pytest.mark.parametrize("tie", ["w1 = w2 > w3", "(w1, w2) > w3", "w1 ~ w2, w3", "[[w1, w2], w3]"])
def test_ties_in_any_spelling(read, tie):
    lists = read(f"m1: {tie} / w1: [m1] / w2: [m1] / w3: [m1]").instance.to_dict()
    assert lists["men"] == {"m1": [["w1", "w2"], "w3"]}


def test_little_words_in_a_title_are_not_people(read):
    assert read(
        "Example with a twist / Men's lists / A: S / Women's lists / S: A"
    ).instance.men == ("A",)


def test_mistyped_lists_are_not_the_titles_of_an_empty_side(refusal):
    assert "'Bq' is not among" in refusal("Example /  / Bo: Xi", "Example /  / Xi: Bq").cause
    assert "names anyone in the other" in refusal("Bo: Xj", "Xi: Bq", format="paper").cause


def test_a_sign_in_a_name_is_not_a_sign(read):
    instance = read("men: / a=b: x>y, $z / women: / x>y: a=b / $z: a=b").instance
    assert instance.to_dict()["men"] == {"a=b": ["x>y", "$z"]}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("m1: w1, w2 > w3 / w1: / w2: / w3:", 1, "only some names"),
        ("m1: w1 >= w2 / w1: / w2:", 1, "a preference or a tie"),
        ("m1: w1 > > w2 / w1: / w2:", 1, "expected a name before"),
        ("m1: w1 < w2 / w1: / w2:", 1, "'<' is not among"),
        ("m1: [w1, w2] / w1: m1 / w2: m1", 1, "in brackets"),
        ("m1 = {w1, w2} / w1 = {m1} / w2 = {m1}", 1, "in brackets"),
        ("m1: w1 / w1: m1 / and m2 likes nobody", 3, "expected a name, a colon"),
        (f"Bo likes Yu best / {HIS} /  / {HERS}", 1, "expected a name, a colon"),
        (f"Cy: Frank / {HIS} /  / {HERS}", 1, "'Frank' is not among the women"),
        (f"Cy: / {HIS} /  / Zo: / {HERS}", 1, "under a heading"),
        (f"Men: Bo, Al / {HIS} /  / {HERS}", 1, "not a person"),
        (HIS, None, "--women"),
        ("m1: w1 / m2: w1", None, "--women"),
    ],
)
def test_a_doubt_is_refused_with_its_cause(refusal, text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error
