import re

import pytest

from wsnm_check.algorithms.scan import scan, trace
from wsnm_check.drawing import html, svg, to_html
from wsnm_check.model import from_lists
from wsnm_check.support.errors import InputError

FACTS = """() => Object.fromEntries([...document.querySelectorAll("dd, h2")].map(
    (fact) => [fact.id, fact.textContent.replace(/\\s/g, "")]))"""
DRAWN_PAIRS = """(style) => {
    const dots = [...document.querySelectorAll(".wsnm-single")];
    const person = ({x, y}) => dots.findIndex(
        (dot) => Math.hypot(dot.cx.baseVal.value - x, dot.cy.baseVal.value - y) < 1);
    return [...document.querySelectorAll(`figure .${style}`)].map(
        (path) => [0, path.getTotalLength()].map((at) => person(path.getPointAtLength(at))));
}"""
BRACED_WOMEN = """(style) => {
    const box = document.querySelector(`.brace.${style}`)?.getBBox();
    return [...document.querySelectorAll(".wsnm-single")].flatMap(({cx, cy}, person) =>
        box && cx.baseVal.value > 0 && Math.abs(cy.baseVal.value - box.y - box.height / 2)
            < box.height / 2 ? [person] : []);
}"""
TEXT_OUTSIDE = """() => [...document.querySelectorAll("svg text")].filter((text) => {
    const [inner, outer] = [text, text.ownerSVGElement].map((e) => e.getBoundingClientRect());
    return inner.left < outer.left || inner.right > outer.right
        || inner.top < outer.top || inner.bottom > outer.bottom;
}).map((text) => text.textContent)"""


@pytest.fixture(scope="module")
def tab(program):
    chromium = program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags).new_page()


@pytest.fixture
def opened(tab, tmp_path):
    """Opens a page from a file, and fails the test if it throws or asks for anything else."""
    path, errors, requests = tmp_path / "scan.html", [], []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("request", lambda request: requests.append(request.url))

    def open_(source):
        path.write_text(source, encoding="utf-8")
        tab.goto(path.as_uri())
        return tab

    yield open_
    assert errors == []
    assert requests == [path.as_uri()]


def test_the_button_steps_through_the_table_of_example_1(opened, example_1):
    page = opened(html(example_1))
    columns = ("man", "m-prev", "m-next", "case", "added", "removed", "matching", "unsettled")
    table = [
        "m1 none none 2.2.2 (m1,w3) none    {(m1,w3)}         {m2,m3}",
        "m2 m1   none 2.1   (m2,w3) (m1,w3) {(m2,w3)}         {m1,m2,m3}",
        "m1 none m2   2.2.2 (m1,w1) none    {(m1,w1),(m2,w3)} {m2,m3}",
        "m2 m1   none 2.2.2 (m2,w2) (m2,w3) {(m1,w1),(m2,w2)} {m3}",
        "m3 m2   none 2.1   (m3,w2) (m2,w2) {(m1,w1),(m3,w2)} {m2,m3}",
        "m2 m1   m3   2.1   (m2,w1) (m1,w1) {(m2,w1),(m3,w2)} {m1,m2,m3}",
        "m1 none m2   1     none    none    {(m2,w1),(m3,w2)} {m2,m3}",
        "m2 none m3   1     none    none    {(m2,w1),(m3,w2)} {m3}",
        "m3 m2   none 1     none    none    {(m2,w1),(m3,w2)} ∅",
    ]
    for row in table:
        page.click("#next")
        facts = page.evaluate(FACTS)
        assert [facts[column] for column in columns] == row.split()
    assert "A WSNM, but not an SSNM" in page.text_content("#story")

    for _ in range(3):
        page.click("#back")
    facts = page.evaluate(FACTS)
    assert (facts["accessible"], facts["available"]) == ("{w1,w2}", "{w1}")
    assert facts["jump"] == "upward,tom1"


def test_keys_and_the_slider_move_one_step_and_stop_at_the_ends(opened, example_1):
    page = opened(html(example_1))
    page.locator("#slider").fill("4")
    page.focus("#slider")
    keys = ["ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home", "ArrowLeft"]
    for key, step in zip(keys, [5, 4, 9, 9, 0, 0], strict=True):
        page.keyboard.press(key)
        assert page.text_content("#counter") == f"Step {step} of 9"
    page.click("#last")
    page.keyboard.press("ArrowLeft")
    assert page.text_content("#counter") == "Step 8 of 9"
    page.click("#first")
    assert page.text_content("#matching") == "∅"


def test_the_picture_follows_the_trace(opened, shuffled):
    instance = shuffled(11, 6)
    page, matching = opened(html(instance)), ()
    for step in trace(instance):
        page.keyboard.press("ArrowRight")
        kept = set(matching).difference(step.removed)
        matching = step.applied_to(matching)
        expected = {"kept": kept, "added": set(matching) - kept, "removed": set(step.removed)}
        for style, pairs in expected.items():
            assert set(map(tuple, page.evaluate(DRAWN_PAIRS, style))) == pairs
        assert page.evaluate(BRACED_WOMEN, "accessible") == list(step.accessible)
        assert page.evaluate(BRACED_WOMEN, "available") == list(step.available)


def test_names_stay_text(opened, awkward):
    page = opened(html(awkward))
    page.keyboard.press("ArrowRight")
    assert page.text_content("#man") == "</script><script>…/script>"
    page.keyboard.press("End")
    assert "$data ${script} `x`" in page.locator(".wsnm-name").all_text_contents()
    assert page.evaluate("[window.injected, document.scripts.length]") == [None, 2]
    assert page.locator("img").count() == 0
    assert page.evaluate(TEXT_OUTSIDE) == []


@pytest.mark.parametrize("men", [0, 2])
def test_a_side_may_be_empty(opened, men):
    page = opened(html(from_lists([[], []], men)))
    page.keyboard.press("End")
    assert page.text_content("#counter") == f"Step {men} of {men}"


def test_inlined_pictures_keep_their_text_inside(opened, awkward, shuffled):
    names = [f"{name}{k}" for k in range(2) for name in awkward.people]
    circles = [shuffled(size, None, names[:size]) for size in (12, 18, 36)]
    pictures = "".join(svg(instance, ()) for instance in (awkward, *circles))
    page = opened(f"<!DOCTYPE html><meta charset=utf-8>{pictures}")
    assert page.locator("body > svg").count() == 4
    assert page.evaluate(TEXT_OUTSIDE) == []


def test_a_step_costs_a_few_bytes_whatever_the_matching(shuffled):
    instance = shuffled(200, 100)
    recorded = re.search(r'"steps":(.*)</script>', html(instance))[1]
    assert len(recorded) < 70 * scan(instance)[1]


def test_refuses_a_circle(shuffled):
    with pytest.raises(InputError, match="needs two lines"):
        html(shuffled(4, None))


def test_refuses_too_many_steps(example_1, monkeypatch):
    monkeypatch.setattr(to_html, "MOST_STEPS", 8)
    with pytest.raises(InputError, match="9 steps of the scan, and the limit is 8"):
        html(example_1)


@pytest.mark.parametrize("width", [750, 850, 1000, 1280, 1400])
def test_the_picture_is_not_shrunk_at_the_width_of_a_notebook(opened, example_1, width):
    page = opened(html(example_1))
    usual = page.viewport_size
    page.set_viewport_size({"width": width, "height": 720})
    zoom = page.evaluate("document.querySelector('figure svg').getScreenCTM().a")
    page.set_viewport_size(usual)
    assert zoom >= 1
