import pytest

from wsnm_check.formats import input_file, read_instance, read_json, read_text
from wsnm_check.model import building
from wsnm_check.runtime.errors import InputError

CLEAN = {
    "paper": ["men:\nJosé: Zoë, Xi\nBo: Xi\nwomen:\nZoë: José\nXi: Bo, José\n"],
    "json": ['{"men": {"José": ["Zoë"], "Bo": []},\n"women": {"Zoë": ["José"]}}\n'],
    "algmatch": ["2 2\n1 (1 2)\n2 2\n1 1\n2 2 1\n"],
    "glasgow": ["0\n2\n2\n1 (1 2)\n2 2\n1 1 1\n2 1 2 1\n"],
    "roommates": ["3\n{2,3}\n1 3\n1 2\n"],
    "csv rows": ["José,Zoë,Xi\nBo,Xi\n", "Zoë,José\nXi,Bo,José\n"],
    "csv columns": ["José,Bo\nZoë,Xi\nXi,\n", "Zoë,Xi\nJosé,Bo\n,José\n"],
    "csv ids": ["1,2,3\n1,3,2\n2,1,3\n", "3,2,1\n3,1,2\n1,2,3\n"],
}
SAVINGS = {
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "stray spaces": lambda text: text.replace(",", " ,\u00a0").replace("\n", "  \n "),
    "blank rows": lambda text: text.replace("\n", "\n\n"),
    "combining accents": lambda text: text.replace("é", "e\u0301", 1),
}
TYPINGS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t").replace(" ", "\t"),
    "padding cells": lambda text: text.replace("\n", ",,\n"),
    "a title": lambda text: f"Preferences in spring 2024\n{text}",
}


@pytest.mark.parametrize(
    ("kind", "change"),
    [(kind, change) for kind in CLEAN for change in SAVINGS | ({} if kind == "json" else TYPINGS)],
)
def test_an_odd_file_reads_as_the_clean_one(read, kind, change):
    odd = map((SAVINGS | TYPINGS)[change], CLEAN[kind])
    assert read(*odd).instance == read(*CLEAN[kind]).instance


def test_a_guessed_encoding_is_noted_and_can_be_named(read):
    names = ["Александр", "Екатерина", "Владимир", "Наталья"]
    text = "people:\n" + "".join(f"{name}: # Это список предпочтений\n" for name in names)
    guessed = read(text.encode("cp1251"))
    assert guessed.instance == read(text).instance
    assert "--encoding" in guessed.notes[0]
    assert read("people:\nŁukasz:".encode("cp1250"), encoding="cp1250").instance.people == (
        "Łukasz",
    )


@pytest.mark.parametrize("kind", ["json", "algmatch", "csv rows"])
def test_a_code_fence_is_not_part_of_the_file(read, kind):
    fenced = (f"```text\n{text}```\n" for text in CLEAN[kind])
    assert read(*fenced).instance == read(*CLEAN[kind]).instance


def test_an_error_names_a_guessed_encoding(refusal):
    assert "read as cp1252" in refusal("Zoë,Bo".encode(), "Bo,Zoé".encode("cp1252")).cause


def test_a_name_may_be_in_another_letter_case(read):
    reading = read("men: / José: ZOË / women: / Zoë: josé")
    assert reading.instance == read("men: / José: Zoë / women: / Zoë: José").instance
    assert "read 'ZOË' as 'Zoë'" in reading.notes


def test_letter_case_never_merges_two_people(read, refusal):
    text = "men: / bo: / Bo: Xi / women: / Xi: "
    assert read(f"{text}Bo").instance.to_dict()["men"] == {"bo": [], "Bo": ["Xi"]}
    assert "'bo' or 'Bo'" in refusal(f"{text}BO").cause


@pytest.mark.parametrize("first", ["m1 w1", "m1", "n1: w1", "Bo:"])
def test_a_mistyped_first_list_is_not_skipped_as_a_title(refusal, first):
    assert refusal(f"{first} / m2: w1 / w1: m2").line == 1


def test_one_sided_entries_are_dropped_and_counted(read):
    reading = read("m1: w1 w2 / m2: / w1: m1 m2 / w2:")
    assert reading.instance.pair_count == 1
    assert reading.notes[0].startswith("dropped 2 one-sided entries")


@pytest.mark.parametrize(
    ("contents", "sides"),
    [
        (["2 1 / 1 / 2 1 / 1 2"], (2, 1)),
        (["0 2 / 1 / 2"], (0, 2)),
        (["men: / Bo: / women:"], (1, 0)),
        (['{"men": {}, "women": {}}'], (0, 0)),
        (["Al / Bo", "Xi"], (2, 1)),
        (["Al / Bo", ""], (2, 0)),
    ],
)
def test_lists_and_sides_may_be_empty_or_unequal(read, contents, sides):
    instance = read(*contents).instance
    assert (instance.men_count, instance.women_count) == sides


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("men: / Bo: Marry / women: / Mary: Bo", 2, "did you mean 'Mary'?"),
        ('{"men": { / "Bo": ["Marry"]}, / "women": {"Mary": []}}', 2, "did you mean 'Mary'?"),
        ("m1: m2 / m2:", 1, "same side"),
        ("1 1 / 1 1 / 1 2", 3, "2 is not among the men's ids"),
        ("2 / 2 / 0", 3, "0 is not among the people's ids"),
        ("m1: / w1: m1 M1", 2, "w1 lists m1 twice"),
        ("1 1 / 1 1 (1) / 1 1", 2, "m1 lists w1 twice"),
        ("m1: / w1: / M1:", 3, "m1 is given twice, first on line 1"),
        ("2 0 / 1 / 1", 3, "m1 is given twice, first on line 2"),
        ('{"a": [], / "a": []}', 2, "the key 'a' is given twice"),
        ('{"1": [], / "01": []}', 2, "1 is given twice"),
        ("2 / 2 / 2", 3, "p2 lists themselves"),
        ('{"a": [], / "b": ["b"]}', 2, "b lists themselves"),
        ("m1: / w1: (m1", 2, "a tie is not closed"),
        ("m1: w1) / w1:", 1, "closes no tie"),
        ("m1: ((w1)) / w1:", 1, "another tie"),
        ("1 1 / 1 (1] / 1 1", 2, "a tie is not closed"),
        ("1 1 / 1 1 / 1 (1", 3, "a tie is not closed"),
        ("1 1 / 1 1) / 1 1", 2, "closes no tie"),
        ("1 1 / 1 ((1)) / 1 1", 2, "another tie"),
        ('{"a": [[["b"]]], "b": []}', 1, "another tie"),
        ("2 1 / 1 1 / 1 1", 1, "algmatch header promises 3 rows, not the 2"),
        ("1 1 / 1 1 / 1 1 / 2 1", 4, "promises 2 rows, not the 3"),
        ("3 / 2 3 / 1 3", 1, "roommates header promises 3 rows"),
        ("2 / 2 / 1 1 2 / 2 1 / 1 1 2", 1, "libstablematching header promises 4 rows"),
        ("1 1 / 1 1 / 1 1 / m2 1", 4, "not 'm2'"),
        ("1 1 / 1 -1 / 1 1", 2, "not '-1'"),
        ("1 1 / 1 4294967297 / 1 1", 2, "too large"),
        ("0 / 2 / 1 / 1 1 / 2 1 / 1 2 1 2", 6, "a capacity above 1"),
        ("2 1 / 1: 1 / 2: 1 / 1: 0: 2: 1 2", 4, "a capacity above 1"),
        ("2 / 3 / 5 3 1 / 3 5 1", 3, "score matrix"),
        ("2 / 2 / 0.5 1.5 / 2.5 0.1", 3, "score matrix"),
        ("3,1,2,0 / 1,2,0,3", 1, "--women"),
        ('{"men": {}, / "woman": {}}', 2, "did you mean 'women'?"),
        ('{"1": [true], "2": []}', 1, "not True"),
        ('{"a": 1, "b": ["a"]}', 1, "must have a list"),
        ('{"a\\u001b": []}', 1, "control character"),
        ('{"a": [], / "b": [,]}', 2, "invalid JSON"),
        ("m1: / p1:", 2, "mixes"),
        ("9999999 9999999 / 1 1", 1, "limit"),
        ("999999 999999 / 1 1", 1, "promises 1999998 rows"),
        ("[" * 100 + "]" * 100, 1, "nested deeper"),
        ("[" * 5000 + "]" * 5000, 1, "nested deeper"),
        ('{"a":' * 5000, 1, "nested deeper"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_reported_with_file_line_and_cause(refusal, text, line, cause):
    error = refusal(text)
    assert error.file.endswith("instance")
    assert error.line == line
    assert cause in error.cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" \n", "is empty"), (b"PK\x03\x04..", "workbook"), (b"1 1\n1 1\0\n1 1\n", "not a text")],
)
def test_what_is_not_text_is_refused(refusal, content, cause):
    assert cause in refusal(content).cause


@pytest.mark.parametrize("reader", [read_instance, read_json, read_text])
def test_a_missing_file_or_a_folder_is_an_input_error(tmp_path, reader):
    for path in tmp_path / "missing", tmp_path:
        with pytest.raises(InputError, match="cannot be read"):
            reader(path)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES", "MAX_PEOPLE"])
def test_the_limits_are_enforced(monkeypatch, refusal, limit):
    monkeypatch.setattr(building if limit == "MAX_PEOPLE" else input_file, limit, 2)
    assert "limit of 2" in refusal("m1: / m2: / m3: / w1:").cause
