"""`help` on any public name is enough to use it, with nothing but the wheel."""

import dataclasses
import inspect
import re

import pytest

import wsnm_check
from wsnm_check import language, strategies

PUBLIC = [
    pytest.param(getattr(module, name), id=f"{module.__name__}.{name}")
    for module in (wsnm_check, strategies, language)
    for name in module.__all__
    if name != "Truth"  # An alias of a union, which the module's docstring explains.
]


@pytest.mark.parametrize("public", PUBLIC)
def test_it_has_an_example_and_needs_no_clone(public):
    text = inspect.getdoc(public)
    assert ">>>" in text
    assert not re.search(r"docs/|specs/|README|\.md\b", text)


@pytest.mark.parametrize("public", [p for p in PUBLIC if ".language." not in p.id])
def test_it_explains_each_parameter_and_member(public):
    names = []
    if inspect.isfunction(public):
        names = list(inspect.signature(public).parameters)
    elif dataclasses.is_dataclass(public):
        names = [field.name for field in dataclasses.fields(public)]
        members = {name for name in dir(public) if name[0] != "_"} - set(names)
        assert [name for name in members if not inspect.getdoc(getattr(public, name))] == []
    words = re.findall(r"\w+", inspect.getdoc(public))
    assert [name for name in names if name[0] != "_" and name not in words] == []
