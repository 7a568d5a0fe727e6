"""However an instance is spelled, it reads back the same or is refused, and never as another."""

import io
from random import Random

import openpyxl
import pandas as pd
import pytest

from tests.formats import spellings
from wsnm_check import InputError, load

SEEDS = 400


def outcomes(attempt, seeds):
    """The share of attempts that were read. `attempt` gives the sides and a way to read them."""
    read = 0
    for seed in range(seeds):
        sides, reader, shown = attempt(Random(seed))
        try:
            instance = reader()
        except InputError:
            continue
        assert instance == load(spellings.as_data(sides)), f"seed {seed}:\n{shown}"
        read += 1
    return read / seeds


@pytest.mark.parametrize(
    ("spelling", "least_read"),
    [
        (spellings.typed, 0.8),
        (spellings.in_tex, 1),
        (spellings.nested, 0.98),
        (spellings.tabulated, 0.9),
        (spellings.bare_table, 0.7),
        (spellings.without_ids, 0.85),
    ],
)
def test_a_file_is_never_read_as_another_instance(read, spelling, least_read):
    def attempt(rng):
        sides, texts = spelling(rng)
        return sides, lambda: read(*(text.encode() for text in texts)).instance, "\n=\n".join(texts)

    assert outcomes(attempt, SEEDS) >= least_read


def test_a_damaged_file_gives_an_instance_or_an_error_that_names_it(read):
    for seed in range(SEEDS):
        rng = Random(seed)
        spelling = rng.choice([spellings.typed, spellings.nested, spellings.tabulated])
        text, *rest = spelling(rng)[1]
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice("\n 1-([{,;:'#=>$") + text[at + rng.choice([0, 1, 15]) :]
        try:
            outcome = read(text, *rest).instance.people
        except InputError as error:
            outcome = error.file
        assert outcome, text


def test_frames_are_read_as_their_files_are():
    def attempt(rng):
        sides, tables = spellings.table_rows(rng)
        frames = [pd.read_csv(io.StringIO(spellings.as_csv(rows))) for rows in tables]
        return sides, lambda: load(frames if frames[1:] else frames[0]), tables

    assert outcomes(attempt, SEEDS // 4) >= 0.9


def test_workbooks_are_read_as_their_sheets_are(tmp_path):
    def attempt(rng):
        sides, tables = spellings.table_rows(rng)
        book = openpyxl.Workbook()
        for title, rows in list(zip(["Men", "Women"], tables, strict=False))[::-1]:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return sides, lambda: load(tmp_path / "book.xlsx"), tables

    assert outcomes(attempt, SEEDS // 16) >= 0.9
