import pytest

from wsnm_check import convert
from wsnm_check.formats import read_instance
from wsnm_check.runtime.errors import InputError

NAMED = {"men": {"Bo": ["Xi"]}, "women": {"Xi": ["Bo"]}}


def test_the_suffix_implies_the_format(tmp_path):
    men, women, whole = (tmp_path / name for name in ("men.csv", "women.csv", "whole.json"))
    assert convert(NAMED, output=men, women_output=women).paths == (men, women)
    assert convert((men, women), output=whole).format == "json"
    assert read_instance(whole).instance.to_dict() == NAMED


def test_names_are_given_up_only_on_request():
    with pytest.raises(InputError, match="--renumber"):
        convert(NAMED, "algmatch")
    assert convert(NAMED, "algmatch", renumber=True).texts == ("1 1\n1 1\n1 1\n",)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"to": "json", "output": "instance"}, "is an input"),
        ({"to": "csv", "output": "men", "women_output": "instance"}, "is an input"),
        ({"to": "csv", "output": "men", "women_output": "./men"}, "different files"),
        ({"to": "csv", "output": "men"}, "both -o and --women-output"),
        ({"to": "json", "output": "men", "women_output": "women"}, "csv format alone"),
        ({"to": "roommates", "output": "circle"}, "cannot hold"),
        ({"output": "out.txt"}, "--to"),
    ],
)
def test_a_refusal_writes_nothing(saved, tmp_path, monkeypatch, options, cause):
    source = saved("m1: w1 / w1: m1")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        convert(source, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["m1: w1\nw1: m1"]
