"""However a matching is spelled, it is read whole, or refused."""

from random import Random

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matching.games import HospitalResident, StableMarriage

from tests.formats.spellings import NAMES
from wsnm_check import InputError, certify, load
from wsnm_check.formats import matching_reading, parse_matching
from wsnm_check.model import from_lists

NUMBERED = from_lists([[]] * 6, 3)
CIRCLE = from_lists([[]] * 4, None)
PAIRS = ((0, 4), (1, 3))  # m1 with w2, and m2 with w1.
LINKS = [" ", ",", ", ", "\t", "-", " - ", " -- ", " \u2013 ", "->", " <-> ", " ↔ ", ": ", " & "]
LINKS += [" is matched with ", " and ", " = "]
TITLES = ["", "", "Matching:\n", "Result of the run on 2024-03-14\n\n", "# from my notes\n"]


def spelled(rng):
    """An instance, a matching in it, and that as text."""
    men, women = NAMES[rng.choice(list(NAMES))]
    instance = from_lists([[]] * 10, 5, men + women)
    size = rng.randint(0, 5)
    pairs = list(zip(rng.sample(range(5), size), rng.sample(range(5, 10), size), strict=True))
    names = [pair[:: rng.choice([1, -1])] for pair in instance.named(pairs)]
    link = rng.choice(LINKS)
    texts = [link.join(pair) for pair in names]
    bracketed = [f"({one}, {other})" for one, other in names]
    body = rng.choice(
        [
            "\n".join(texts),
            "\n".join(texts),
            "\n".join(f"{k}. {text}" for k, text in enumerate(texts, 1)),
            "\n".join(f"- {text}" for text in texts),
            rng.choice([", ", "; "]).join(texts),
            "Pairs: " * bool(texts) + "; ".join(texts),
            "\n".join(bracketed),
            f"M = {{{', '.join(bracketed)}}}",
            f"$M = \\{{{','.join(bracketed)}\\}}$.",
            "{" + ", ".join(f"{{{one}, {other}}}" for one, other in names) + "}",
            "{" + ", ".join(f"{one}: {other}" for one, other in names) + "}",
            repr(dict(names)),
            repr(names),
            repr(list(map(list, names))),
        ]
    )
    return instance, tuple(sorted(pairs)), rng.choice(TITLES) + body


def test_a_matching_is_never_read_as_another():
    refused = []
    for seed in range(1500):
        instance, pairs, text = spelled(Random(seed))
        try:
            assert parse_matching(text, instance, "output") == pairs, text
        except InputError:
            refused.append(text)
    assert len(refused) < 15, refused


def test_a_mistyped_first_pair_is_never_skipped():
    for seed in range(300):
        rng = Random(seed)
        instance, pairs, text = spelled(rng)
        if pairs:
            first = min(instance.named(pairs), key=lambda pair: text.index(pair[0]))
            for name in rng.sample(first, rng.randint(1, 2)):
                text = text.replace(name, name + "9")
            with pytest.raises(InputError):
                parse_matching(text, instance, "output")


@pytest.mark.parametrize(
    "text",
    [
        "1-2, 2-1",
        "1 2; 2 1",
        "M = m1-w2, m2-w1",
        "Man 1 is matched with Woman 2\nWoman 1 is matched with Man 2\nTotal: 2 pairs",
        "m1-w2 m2-w1",
        "m₁ → w₂, m₂ → w₁",
        r"$(m_1, w_{2})$, $(m_2, w_1)$",
        "{1: 2, 2: 1, 3: None}",
        "{np.int64(1): np.int64(2), np.int64(2): np.int64(1)}",
        "{w2: [m1], w1: [m2], w3: []}",
        "1 2\n2 1\n3 -1",
        "m1: w2\nm2: w1\nm3: None\nw3 is single",
        "m1 w2\nm2 w1\nw1 m2\nw2 m1",
        ",man,woman,rank\n0,1,2,3\n1,2,1,1\n2,3,,",
        "| man | woman |\n|---|---|\n| m1 | w2 |\n| m2 | w1 |",
        '[{"student": 1, "school": 2}, {"school": 1, "student": 2}]',
    ],
)
def test_more_spellings(text):
    assert parse_matching(text, NUMBERED, "output") == PAIRS


@pytest.mark.parametrize(
    "header", ["woman,man", "w,m", "# Women Men", "Pairs (woman, man):", "hospital -> resident"]
)
def test_a_header_says_which_id_is_first(saved, header):
    pairs, notes = matching_reading(saved(f"{header}\n3 1"), NUMBERED)
    assert (pairs, "the woman is first" in notes[0]) == (((0, 5),), True)


def test_a_comment_above_the_pairs_is_quoted(saved):
    assert (
        "from women to men"
        in matching_reading(saved("# from women to men / 3 1"), NUMBERED).notes[0]
    )


def test_a_pair_named_like_a_header_is_a_pair():
    instance = from_lists([[]] * 4, 2, ["Guy", "Bo", "Gal", "Xi"])
    assert parse_matching("{Guy, Gal}\n{Bo, Xi}", instance, "output") == ((0, 2), (1, 3))


def test_everyones_partner_on_a_circle_is_one_matching():
    assert parse_matching("1 3\n2 4\n3 1\n4 2", CIRCLE, "output") == ((0, 2), (1, 3))
    assert len(parse_matching("1 3\n2 4\n3 1", CIRCLE, "output")) == 3


@pytest.mark.parametrize("text", ["Matching:", "Stable matching\n", "Result\n{}", "Pairs: []"])
def test_a_title_above_nothing_is_the_empty_matching(text):
    assert parse_matching(text, NUMBERED, "output") == ()


@pytest.mark.parametrize(
    "text",
    [
        "Error: could not compute the matching",
        "Matching of size 2",
        "Matching: 3",
        "Women to men:\n1 3",
        "husband = {1: 3}",
        "Matching: 2 1 3",
        "The matching is 1 2\n2 1",
        "Matching for m1\nm2 w1",
        "Arlo Finch - Yara Stone\nm2 w1",
        "m1 w2\nand so on",
        "m1 w2\nm1 -",
        "{1: [2], 3: [1]}",
        "{'m1': 'w1', 'm1': 'w2'}",
    ],
)
def test_what_may_hold_a_pair_is_never_skipped(text):
    with pytest.raises(InputError):
        parse_matching(text, NUMBERED, "output")


def test_an_argument_is_a_file_if_it_looks_like_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        matching_reading("m1-w1.txt", NUMBERED)
    assert matching_reading("m1-w1", NUMBERED).pairs == ((0, 3),)
    (tmp_path / "m1-w1").write_text("m2 w2")
    assert matching_reading("m1-w1", NUMBERED).pairs == ((1, 4),)


def test_frames_and_workbooks_hold_matchings(tmp_path):
    frame = pd.DataFrame({"woman": [2, 1, np.nan], "man": [1, 2, 3]})
    book = openpyxl.Workbook()
    for row in ["man", "woman"], [1, 2], [2, 1], [3, None]:
        book.active.append(row)
    book.save(tmp_path / "pairs.xlsx")
    for source in frame, pd.Series({"m1": "w2", "m2": "w1", "m3": None}), tmp_path / "pairs.xlsx":
        assert matching_reading(source, NUMBERED).pairs == PAIRS


def test_the_matching_packages_results_are_read_the_right_way_round():
    men = {1: [2, 3, 1], 2: [3, 1, 2], 3: [1, 2, 3]}
    women = {1: [3, 1, 2], 2: [1, 2, 3], 3: [2, 3, 1]}
    games = (
        HospitalResident.create_from_dictionaries(men, women, dict.fromkeys(women, 1)),
        StableMarriage.create_from_dictionaries(men, women),
    )
    for game in games:
        result = certify(load((men, women)), game.solve())
        assert result.matching == (("m1", "w2"), ("m2", "w3"), ("m3", "w1"))


def test_notes_on_the_matching_reach_the_result(saved):
    lists = {"men": {"Al": ["Xi"]}, "women": {"Xi": ["Al"]}}
    notes = certify(lists, saved("Our matching\n1 1")).notes
    assert "skipped the title 'Our matching'" in notes[0]
    assert "as positions" in notes[1]
