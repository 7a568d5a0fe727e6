from math import inf

import pytest

from wsnm_check.runtime import hot_loops


@pytest.fixture(params=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(hot_loops, "COMPILE_FROM", 0 if request.param == "compiled" else inf)


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(hot_loops, "COMPILE_FROM", 0)
