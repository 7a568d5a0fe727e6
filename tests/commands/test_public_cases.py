import json

import pytest

from wsnm_check import InputError, count, load, search, solve


@pytest.mark.parametrize(
    "name",
    [
        "algmatch-sm1.txt",
        "zero-based-men.csv",
        "smti-50.txt",
        "smti-100.txt",
        "roommates-6.txt",
        "roommates-100.txt",
        "roommates-ties-20.txt",
        "matchingproblems-hr0.txt",
    ],
)
def test_expected_values(cases, name):
    expected = json.loads((cases / "expected.json").read_text())[name]
    if "refused" in expected:
        with pytest.raises(InputError, match="capacity"):
            load(cases / name)
        return
    women = expected.pop("women", None)
    instance = load(cases / name, women=women and cases / women)

    def certified_size():
        result = solve(instance)
        assert result.checked_by == ("direct", "z3")
        return result.size

    exists = {"found": True, "none": False}
    answers = {
        "solve_size": certified_size,
        "min": lambda: search(instance, "min").size,
        "max": lambda: search(instance, "max").size,
        "count": lambda: count(instance).to_dict()["count"],
        "wsnm": lambda: exists[search(instance, "any").verdict],
        "ssnm": lambda: exists[search(instance, "ssnm").verdict],
    }
    assert {key: answers[key]() for key in expected} == expected
