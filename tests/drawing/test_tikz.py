import re
import subprocess

import pytest

from wsnm_check.drawing import MOST_PEOPLE, tikz, to_tikz
from wsnm_check.model import from_lists


@pytest.fixture
def compiled(program, tmp_path):
    """Compiles a document of one page, and returns TeX's record of every character set on it."""
    pdflatex = program("pdflatex")

    def compile_(source):
        tracing = r"\tracingoutput=1 \showboxdepth=99 \showboxbreadth=999999"
        (tmp_path / "picture.tex").write_text(f"{tracing}\n{source}", encoding="utf-8")
        command = [pdflatex, "-interaction=batchmode", "-halt-on-error", "-no-shell-escape"]
        run = subprocess.run([*command, "picture"], cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "picture.log").read_text(encoding="latin-1")
        assert run.returncode == 0, log[-1500:]
        assert "(1 page," in log
        assert "Missing character" not in log
        return "".join(re.findall(r"^\.+\\\w+/lm\S+ (\S)$", log, re.MULTILINE))

    return compile_


def test_lines_join_named_people_in_named_styles(example_1):
    source = tikz(example_1, ((0, 3), (1, 5)))
    assert sorted(re.findall(r"\\draw\[wsnm (\S+)\] \((m\d)\) -- \((w\d)\);", source)) == [
        ("crossed", "m3", "w1"),
        ("crossed", "m3", "w2"),
        ("edge", "m1", "w1"),
        ("edge", "m2", "w3"),
        ("uncrossed", "m2", "w2"),
        ("uncrossed", "m3", "w3"),
    ]
    assert re.findall(r"\\node\[wsnm single\] at \(([mw]\d)\)", source) == ["m3", "w2"]
    assert "{$m_{1}$}" in source


def test_awkward_names_are_set_as_text(awkward, compiled):
    source = tikz(awkward, ((0, 10), (1, 9), (2, 4)))
    page = compiled(source)
    for text in (r"\end{document}", "}%#&_^^M~${", "]]>&amp;&", "<!--<script>", r"a\nb\r\x00"):
        assert text in page
    assert "?#5" in page
    assert re.search(r"\\coordinate \(w5\) .* % Иван Петров\n", source)


def test_every_settable_character_compiles_round_a_full_circle(shuffled, compiled):
    people = [f"x{char}{char}x" for char in sorted(to_tikz.SETTABLE)]
    people = ["".join(people[start : start + 6]) for start in range(0, len(people), 6)]
    page = compiled(tikz(shuffled(len(people), None, people), ((0, 5), (0, 9))))
    assert "x,,xx--x" in page  # No ligatures.
    assert "?#" not in page


def test_the_picture_can_be_pasted_twice_into_a_paper(example_1, compiled):
    source = tikz(example_1, ((1, 3), (2, 4)))
    picture = source[source.index("% ---- Copy from") : source.index("% ---- Copy to")]
    opening = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,tikz}"
    page = compiled(rf"{opening}\begin{{document}}{picture}\par{picture}\end{{document}}")
    assert page.count("AWSNM,butnotanSSNM") == 2


@pytest.mark.slow
@pytest.mark.parametrize("men", [MOST_PEOPLE - 1, None])
def test_the_largest_pictures_compile(compiled, men):
    assert "singlepeople:1,000" in compiled(tikz(from_lists([[]] * MOST_PEOPLE, men), ()))
