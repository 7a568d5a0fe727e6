"""A program written against a release keeps working. Add a file for a new one; never edit one."""

import json
from pathlib import Path

import pytest

from tests.released.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))


def breaks(released, present, place=""):
    """What a caller of `released` would miss in `present`. Optional additions are no break."""
    if isinstance(released, dict) and isinstance(present, dict):
        for key, wanted in released.items():
            if key not in present:
                yield f"{place}/{key} is gone"
            elif not (key == "required" and wanted):
                yield from breaks(wanted, present[key], f"{place}/{key}")
        for key in present.keys() - released.keys():
            if isinstance(present[key], dict) and present[key].get("required") is True:
                yield f"{place}/{key} is new and required"
    elif isinstance(released, list) and isinstance(present, list):
        yield from (f"{place} lacks {item}" for item in released if item not in present)
    elif released != present:
        yield f"{place} was {released}, and is {present}"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_the_released_surface_is_kept(release):
    assert list(breaks(json.loads(release.read_text()), surface())) == []


@pytest.mark.parametrize(
    "present",
    [
        {},
        {"goal": {"required": True, "position": 1, "choices": ["max"]}},
        {"goal": {"required": False, "position": 2, "choices": ["max"]}},
        {"goal": {"required": False, "position": 1, "choices": ["maximum"]}},
        {"goal": {"required": False, "position": 1, "choices": ["max"]}, "n": {"required": True}},
    ],
)
def test_a_break_is_noticed(present):
    released = {"goal": {"required": False, "position": 1, "choices": ["max"]}}
    assert len(list(breaks(released, present))) == 1
