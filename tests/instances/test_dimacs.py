import numpy as np
import pytest
from pysat.formula import CNF

from wsnm_check import InputError, export
from wsnm_check.formats.dimacs import read_formula

CLAUSES = ((1, -3), (2, 3, -1))
CLEAN = "c two clauses\np cnf 3 2\n1 -3 0\n2 3 -1 0\n"


@pytest.fixture
def read(tmp_path):
    def reading(content):
        path = tmp_path / "formula.cnf"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_formula(path)

    return reading


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(" ", "\t").encode("utf-8-sig"),
        CLEAN.replace("-", "−"),
        CLEAN + "%\n0\n\n",
        "p  cnf 3  2 \n 1\n-3 0 2\nc between\n\n3 -1 0",
    ],
)
def test_however_it_was_saved(read, content):
    formula = read(content)
    assert (formula.variables, formula.clauses, formula.notes) == (3, CLAUSES, ())


@pytest.mark.parametrize(
    ("content", "note"), [(CLEAN[:-3], "no closing 0"), ("1 -3 0\n2 3 -1 0\n", "no `p cnf`")]
)
def test_what_was_assumed_is_noted(read, content, note):
    formula = read(content)
    assert formula.clauses == CLAUSES
    assert note in formula.notes[0]


def test_a_lone_zero_is_the_empty_clause(read):
    assert read("p cnf 5 2\n1 0\n0\n").clauses == ((1,), ())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not a DIMACS formula"),
        ("1 2\n-1 2\n", "not a DIMACS formula"),
        (CLEAN + "0\n", "promises 2 clauses, but 3"),
        ("p cnf 3 2\n1 -3\n2 3 -1\n", "promises 2 clauses, but 1"),
        ("p cnf 2 1\n1 3 0\n", ":2: 3 is past the last variable"),
        ("p wcnf 2 1\n5 1 0\n", ":1: expected `p cnf"),
        ("p cnf 2 1\nx1 2 0\n", ":2: expected a literal"),
        ("p cnf 2 1\n1 2.0 0\n", ":2: expected a literal"),
        ("p cnf 2 1\n1 -0 2 0\n", ":2: expected a literal"),
        ("p cnf 2 1\n1 " + "9" * 5000, ":2: expected a literal"),
        (CLEAN + CLEAN, ":6: the `p cnf` line must come once"),
        (CLEAN + "%\n1 0\n", ":6: there is more after"),
        ("p cnf 99999999999 1\n1 0\n", "at most 10,000,000 variables"),
        ("p cnf 1 99999999999\n1 0\n", "more than 1,000,000"),
    ],
    ids=lambda text: text[:24],
)
def test_a_doubtful_file_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "source", [CLEAN, "1 -3 0 2 3 -1 0", CNF(from_string=CLEAN), map(np.array, CLAUSES)]
)
def test_from_python(source):
    assert read_formula(source).clauses == CLAUSES


@pytest.mark.parametrize("source", [5, None, [1, 2], [[0]], [[1.0]], [[True]], ["12"], {1: [2]}])
def test_bad_clauses(source):
    with pytest.raises(InputError):
        read_formula(source)


def test_it_reads_what_export_writes(read):
    text = export({"a": ["b"], "b": ["a"]}, "any", "dimacs").text
    assert list(map(list, read(text).clauses)) == CNF(from_string=text).clauses
