import pytest

ROWS = "2 1 / 2 1 / 2 1 / 1 2"


@pytest.mark.parametrize("header", ["2", "2 2", "2 / 2", "Test case / 2"])
def test_any_header_may_stand_over_rows_without_ids(read, header):
    reading = read(f"{header} / {ROWS}")
    assert reading.format == "contest"
    assert reading.instance.to_dict()["women"] == {"w1": ["m2", "m1"], "w2": ["m1", "m2"]}


def test_rows_that_begin_with_their_own_numbers_have_ids(read):
    text = "2 2 / 1 2 / 2 1 / 1 2 / 2 1"
    reading = read(text)
    assert (reading.instance.pair_count, "--format contest" in reading.notes[0]) == (2, True)
    assert read(text, format="contest").instance.pair_count == 4


@pytest.mark.parametrize(
    "rows", ["1 2 1 / 2 2 1 / 1 2 1 / 2 1 2", "0: 1 0 / 1: 1 0 / 0: 1 0 / 1: 0 1"]
)
def test_under_one_count_rows_may_begin_with_their_ids(read, rows):
    assert read(f"2 / {rows}").instance == read(f"2 / {ROWS}").instance


def test_roommates_may_have_ids(read):
    assert read("3 / 1 2 3 / 2: 3 1 / 3 1 2").instance == read("3 / 2 3 / 3 1 / 1 2").instance


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("2 / 1 2 1 / 2 1 / 2 1 / 1 2", 2, "all begin with their ids"),
        ("2 / 2 1 / 2 2 / 2 1 / 1 2", 3, "m2 lists w2 twice"),
        ("2 / 2 1 / 2 0 / 2 1 / 1 2", 1, "from 0 or all from 1"),
    ],
)
def test_a_fault_is_reported_with_its_line(refusal, text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("2 / # women /  / 2 1 / 2 1 / # men /  / 1 2 / 2 1", ["w1", "w2"]),
        ("2 2 / # women / 1 2 1 / 2 2 1 / # men / 1 1 2 / 2 2 1", ["w1", "w2"]),
        ("2 / # lists of women / 2 1 / 2 1 / # lists of men / 1 2 / 2 1", ["w2", "w1"]),
    ],
)
def test_only_plain_headings_put_the_women_first(read, text, first):
    assert read(text).instance.to_dict()["men"]["m1"] == first
