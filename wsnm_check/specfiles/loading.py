"""Running spec files."""

import io
import linecache
import symtable
import sys
from collections import Counter
from functools import cache
from pathlib import Path
from types import ModuleType

from wsnm_check.formats import read_text
from wsnm_check.logic.claim import Claim, NameScope, declaring
from wsnm_check.logic.mistakes import located
from wsnm_check.logic.pitfalls import check_file
from wsnm_check.logic.predicate import Predicate
from wsnm_check.specfiles.neighbours import importable
from wsnm_check.support.errors import InputError
from wsnm_check.support.files import SPECS, PathLike

_BUILT_IN = (
    "paper.py",
    "invariants.py",
    "counting.py",
    "structure.py",
    "extremal.py",
    "open_questions.py",
    "variants.py",
)
_MODULE_NAME = "wsnm_check_spec"


@cache
def built_in() -> NameScope:
    scope = NameScope()
    for name in _BUILT_IN:
        _run(SPECS / name, scope)
    return scope


def load(path: PathLike) -> NameScope:
    """Run a user's spec file. Nothing is kept from an earlier load, of it or of its helpers."""
    scope = NameScope(built_in())
    with importable(Path(path).resolve().parent if path != "-" else Path.cwd()):
        _run(path, scope)
    if not scope.claims and not scope.variants:
        raise InputError("declares no claim and no variant", str(path))
    return scope


def _run(path: PathLike, scope: NameScope) -> None:
    text, file = read_text(path), str(path)
    module = sys.modules[_MODULE_NAME] = ModuleType(_MODULE_NAME)  # Dataclasses look it up.
    module.__file__ = file
    # So that the checks on a function read this very text, however the file was encoded.
    linecache.cache[file] = (len(text), None, list(io.StringIO(text)), file)
    token = declaring.set(scope)
    try:
        with located(file, None):
            code = compile(text, file, "exec")
            scope.names = _assigned(text, file)
            if scope.outer:
                check_file(text, file)
            exec(code, vars(module))
            _settle(scope.predicates)
    finally:
        declaring.reset(token)
        sys.modules.pop(_MODULE_NAME, None)
    scope.predicates.clear()
    # A module that the caller had imported already has not run again, so its claims are found here.
    for value in vars(module).values():
        if isinstance(value, Claim) and value.scope is None:
            scope.claims.setdefault(value.name, value)


def _settle(predicates: list[Predicate]) -> None:
    """At the end of a file. What a loop changes is meant for its next claim, and is not late."""
    declarations = Counter(predicate.place for predicate in predicates)
    for predicate in predicates:
        predicate.settle()
    for number, predicate in enumerate(predicates):
        if declarations[predicate.place] == 1:
            predicate.find_late_changes(predicates[number + 1 :])


def _assigned(text: str, file: str) -> set[str]:
    symbols = symtable.symtable(text, file, "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned()}
