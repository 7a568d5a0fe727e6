from itertools import cycle, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.algorithms.outline import outline
from tests.helpers import EXAMPLE, LOOP, two_lines
from wsnm_check import generate, load, solve
from wsnm_check.algorithms.range_minimum import leftmost_minimum, preprocess
from wsnm_check.algorithms.scan import scan, trace
from wsnm_check.model import in_braces
from wsnm_check.runtime.hot_loops import compiled_if_large
from wsnm_check.strategies import instances


def test_example_1_row_for_row():
    rows = [
        (
            row.man,
            in_braces(row.added),
            in_braces(row.removed),
            in_braces(row.matching),
            row.pending,
            row.case,
        )
        for row in solve(EXAMPLE, trace=True).trace
    ]
    everyone = ("m1", "m2", "m3")
    assert rows == [
        ("m1", "{(m1,w3)}", "{}", "{(m1,w3)}", everyone[1:], "2.2.2"),
        ("m2", "{(m2,w3)}", "{(m1,w3)}", "{(m2,w3)}", everyone, "2.1"),
        ("m1", "{(m1,w1)}", "{}", "{(m1,w1),(m2,w3)}", everyone[1:], "2.2.2"),
        ("m2", "{(m2,w2)}", "{(m2,w3)}", "{(m1,w1),(m2,w2)}", everyone[2:], "2.2.2"),
        ("m3", "{(m3,w2)}", "{(m2,w2)}", "{(m1,w1),(m3,w2)}", everyone[1:], "2.1"),
        ("m2", "{(m2,w1)}", "{(m1,w1)}", "{(m2,w1),(m3,w2)}", everyone, "2.1"),
        ("m1", "{}", "{}", "{(m2,w1),(m3,w2)}", everyone[1:], "1"),
        ("m2", "{}", "{}", "{(m2,w1),(m3,w2)}", everyone[2:], "1"),
        ("m3", "{}", "{}", "{(m2,w1),(m3,w2)}", (), "1"),
    ]


@pytest.mark.parametrize("error", [-100, -1, 1])
def test_a_wrong_number_of_steps_does_not_change_the_trace(error, either_way):
    instance = generate(30, seed=1)
    steps = trace(instance)
    assert trace(instance, max(len(steps) + error, 0)) == steps


def assert_scan_equals_outline(instance):
    expected = list(outline(instance))
    assert [step.added for step in trace(instance) if step.added] == [pair for pair, _ in expected]
    assert scan(instance)[0] == (expected[-1][1] if expected else ())


@settings(max_examples=200)
@given(two_lines | instances(9, min_size=4))
def test_scan_equals_outline(instance):
    assert_scan_equals_outline(instance)


@pytest.mark.parametrize(
    "options",
    [
        {"size": 8, "women_size": 150, "density": 0.3, "ties": 0.2},
        {"size": 8, "women_size": 1100, "ties": 0.2},
        {"size": 5, "women_size": 700, "family": "river"},
        {"size": 300, "women_size": 3},
        {"size": 4, "women_size": 100, "family": "worst-case"},
        {"size": 30},
        {"size": 70, "density": 0.05},
    ],
    ids=str,
)
def test_scan_equals_outline_on_long_lists(options, either_way):
    assert_scan_equals_outline(generate(**options, seed=1))


@pytest.mark.parametrize("n", [1, 2, 3, 4, 50, 300])
def test_worst_case_takes_exactly_the_bound(n):
    assert scan(generate(n, family="worst-case"))[1] == 2 * n * n - n


@given(instances(9, min_size=3))
def test_w_first_and_w_last_only_move_up(instance):
    """The cursors take constant amortised time only because of this."""
    latest = {}
    for step in trace(instance):
        before = latest.get(step.man, step.accessible)
        assert step.accessible.start <= before.start
        assert step.accessible.stop <= before.stop
        latest[step.man] = step.accessible


def test_the_papers_order_of_picks_loops():
    instance, picks = load(LOOP), cycle([0, 1, 1, 0])
    states = [
        in_braces(instance.named(m))
        for _, m in islice(outline(instance, lambda _: next(picks)), 12)
    ]
    assert states == ["{(m1,w2)}", "{(m2,w2)}", "{(m2,w1)}", "{(m1,w1)}"] * 3


@given(st.integers(1, 300), st.integers(1, 200), st.randoms())
@settings(max_examples=30)
def test_range_minimum(length, distinct, random):
    values = np.random.default_rng(length).integers(distinct, size=length, dtype=np.int32)
    structure = preprocess(values, length, 0)
    for _ in range(30):
        low, high = sorted(random.randrange(length) for _ in range(2))
        assert leftmost_minimum(structure, low, high) == low + values[low : high + 1].argmin()


@pytest.mark.parametrize("length", [31, 32, 33, 1024, 5000])
@pytest.mark.parametrize("distinct", [3, 100_000])
def test_range_minimum_on_either_side_of_every_block_boundary(length, distinct, either_way):
    random = np.random.default_rng(length)
    values = random.integers(distinct, size=length, dtype=np.int32)
    structure = preprocess(values, length, 0)
    query = compiled_if_large(leftmost_minimum, 0)
    ends = sorted({0, length - 1, *range(31, length, 32), *range(32, length, 32)})
    for low in ends[:3] + random.choice(ends, 8).tolist():
        for high in ends[ends.index(low) :]:
            assert query(structure, low, high) == low + values[low : high + 1].argmin()


@pytest.mark.parametrize("longest", [1, 32, 33, 63, 64, 65, 127, 128, 129, 300])
def test_range_minimum_serves_the_longest_query_promised(longest, either_way):
    values = np.random.default_rng(longest).permutation(700).astype(np.int32)
    structure = preprocess(values, longest, 0)
    query = compiled_if_large(leftmost_minimum, 0)
    for low in range(len(values) - longest + 1):
        window = values[low : low + longest]
        assert query(structure, low, low + longest - 1) == low + window.argmin()
