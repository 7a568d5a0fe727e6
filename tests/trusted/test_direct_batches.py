"""The direct checker reads the lists in batches, and no pair may fall between two."""

import pytest

from tests.helpers import as_circle
from wsnm_check import generate
from wsnm_check.trusted import direct


@pytest.mark.parametrize("entries_at_once", [1, 7, 64])
@pytest.mark.parametrize("density", [0.05, 1])
def test_every_pair_blocks_the_empty_matching(density, entries_at_once, monkeypatch):
    monkeypatch.setattr(direct, "_ENTRIES_AT_ONCE", entries_at_once)
    lines = generate(30, density=density)
    for instance in (lines, as_circle(lines)):
        blocking = direct.blocking_pairs(instance, (), "weak", only_uncrossed=True)
        assert list(blocking) == instance.pairs()
