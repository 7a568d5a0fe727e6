import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wsnm_check.formats import (
    FORMATS,
    WRITABLE_FORMATS,
    instance_to_json,
    parse_matching,
    read_instance,
    to_networkx,
    write_instance,
)
from wsnm_check.formats.input_file import InputFile
from wsnm_check.formats.number_tokens import tokenise
from wsnm_check.model import Instance, from_lists
from wsnm_check.runtime import hot_loops
from wsnm_check.runtime.errors import InputError
from wsnm_check.strategies import circles, instances

ANY = instances(4, ties=True) | circles(5, ties=True)
NAMES = st.text("ab é,:;#()\"'=1_m", min_size=1, max_size=4) | st.sampled_from(
    ["men", "name", "m1"]
)
SCRAPS = [b"", *(bytes([byte]) for byte in b'\n\r 019-()[]{},;:"#/m\\\0\xe9'), b"99999999999"]


def held_by(format):
    entry = FORMATS[format]
    if entry.is_square:
        return st.integers(1, 4).flatmap(lambda size: instances(size, min_size=size, complete=True))
    held = {
        "two sides": instances(4, ties=entry.has_ties),
        "a circle": circles(5, ties=entry.has_ties),
    }
    return st.one_of([held[seating] for seating in entry.writes])


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at, length = draw(st.integers(0, len(data))), draw(st.sampled_from([0, 1, 3, 1000]))
        data = data[:at] + draw(st.sampled_from(SCRAPS)) + data[at + length :]
    return data


@pytest.mark.parametrize("format", WRITABLE_FORMATS)
@settings(max_examples=40)
@given(data=st.data())
def test_what_is_written_reads_back_by_detection(read, format, data):
    instance = data.draw(held_by(format))
    texts = write_instance(instance, format)
    assert read(*texts).instance == instance
    assert read(*texts, format=format).instance == instance


@pytest.mark.parametrize("format", [name for name in WRITABLE_FORMATS if FORMATS[name].has_names])
@settings(max_examples=60)
@given(data=st.data())
def test_odd_names_read_back_or_are_refused(read, format, data):
    instance = data.draw(held_by(format))
    size = len(instance.people)
    names = data.draw(st.lists(NAMES, min_size=size, max_size=size))
    instance = replace(instance, people=tuple(names))
    try:
        texts = write_instance(instance, format)
    except InputError:
        return
    assert read(*texts).instance == instance


@settings(max_examples=40)
@given(ANY)
def test_json_data_and_graphs_read_back(instance):
    assert json.loads(*write_instance(instance, "json")) == instance_to_json(instance)
    assert read_instance(instance_to_json(instance)).instance == instance
    assert read_instance(to_networkx(instance)).instance == instance


@pytest.mark.parametrize("format", ["json", "paper"])
def test_an_order_against_the_numbers_is_written_down(read, format):
    instance = from_lists([[2], [], [0]], 2, ["m2", "m1", "Mary Ann"])
    assert read(*write_instance(instance, format)).instance == instance


@pytest.mark.parametrize(
    ("instance", "format", "cause"),
    [
        (from_lists([[[1, 2]], [0], [0]], 1), "csv", "ties"),
        (from_lists([[], []], 1), "contest", "complete lists"),
        (from_lists([[1], [0]], None), "algmatch", "a circle"),
        (from_lists([[1], [0]], 1), "roommates", "two sides"),
        (from_lists([[1], [0]], 1, ["Bo", "Xi"]), "smti", "'Bo' would become m1"),
        (from_lists([[1], [0]], 1, ["C#", "Xi"]), "paper", "these names"),
        (from_lists([[], []], 2, ["m2", "m1"]), "csv", "out of order"),
    ],
)
def test_a_format_that_cannot_hold_the_instance_is_refused(instance, format, cause):
    with pytest.raises(InputError, match=cause):
        write_instance(instance, format)


@pytest.mark.parametrize("format", WRITABLE_FORMATS)
@settings(max_examples=50)
@given(data=st.data())
def test_a_damaged_file_gives_an_instance_or_an_input_error(read, format, data):
    first, *rest = write_instance(data.draw(held_by(format)), format)
    try:
        outcome = read(data.draw(damaged(first.encode())), *rest).instance
    except InputError as error:
        outcome = error
    assert isinstance(outcome, Instance) or outcome.file


@given(st.sampled_from([b"{(m1,w2),\n(m2,w1)}", b'[["m1", 2]]', b"m1 w2\n2,1"]).flatmap(damaged))
def test_a_damaged_matching_gives_pairs_or_an_input_error(data):
    try:
        outcome = parse_matching(data.decode("latin-1"), from_lists([[]] * 4, 2), "output")
    except InputError as error:
        outcome = error
    assert isinstance(outcome, tuple) or outcome.file == "output"


@given(damaged(b"Title\n2 2\n1: (1 2) # why\n2 [2] 1\n\n1 {1,2}\n2 123456789 // end"))
def test_interpreted_and_compiled_tokenising_agree(monkeypatch, data):
    outcomes = []
    for threshold in 10**9, 0:
        monkeypatch.setattr(hot_loops, "COMPILE_FROM", threshold)
        tokens = tokenise(InputFile("file", data))
        tokens = tokens._replace(values=tokens.values[: tokens.starts[-1]])
        outcomes.append([array.tolist() for array in tokens])
    assert outcomes[0] == outcomes[1]
