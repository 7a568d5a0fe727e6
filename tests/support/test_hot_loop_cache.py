"""Compiled code is cached on disk. It must be used again, but never after its source changes."""

import os
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

from tests.helpers import ROOT
from wsnm_check.support import hot_loops
from wsnm_check.support.loop_digest import loop_digest

# `top` imports only from `middle`, so whatever is in `far` reaches it indirectly.
MODULES = {
    "cached_top": """
from cached_middle import Outer, middle
from wsnm_check.support.hot_loops import hot_loop

@hot_loop
def top(outer: Outer) -> int:
    return middle(outer)
""",
    "cached_middle": """
from typing import NamedTuple
import cached_far
from cached_far import IMPORTED, Inner, far
from wsnm_check.support.hot_loops import hot_loop

class Outer(NamedTuple):
    inner: Inner

@hot_loop
def middle(outer: Outer) -> int:
    return far(outer.inner.first) + IMPORTED + cached_far.DOTTED + cached_far.dotted()
""",
    "cached_far": """
from typing import NamedTuple
import numpy as np
from wsnm_check.support.hot_loops import hot_loop

IMPORTED = 10
DOTTED = 20
UNUSED = 30
TABLE = np.arange(5000)
TABLE[2500] = 40
PAIR = (50, 60)

class Inner(NamedTuple):
    first: int
    second: int

@hot_loop
def far(value: int, default: int = 70) -> int:
    return value + TABLE[2500] + PAIR[1] + default + 80

@hot_loop
def dotted() -> int:
    return 90
""",
}
CHANGES = {
    "a loop's operator": ("value + TABLE", "value - TABLE"),
    "a loop's literal": ("+ 80", "+ 81"),
    "a loop's default": ("= 70", "= 71"),
    "a loop called through its module": ("return 90", "return 91"),
    "an imported constant": ("IMPORTED = 10", "IMPORTED = 11"),
    "a constant read through its module": ("DOTTED = 20", "DOTTED = 21"),
    "the middle of an array": ("= 40", "= 41"),
    "a tuple": ("60)", "61)"),
    "the order of fields": ("first: int\n    second: int", "second: int\n    first: int"),
}


def write_modules(folder, change=None):
    for name, text in MODULES.items():
        path = folder / f"{name}.py"
        if name == "cached_far" and change:
            assert change[0] in text
            path.write_text(text.replace(*change))
        elif not path.exists():  # Numba would notice a new date on the loop's own file.
            path.write_text(text)


@pytest.fixture
def digest_after(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def digest(change):
        write_modules(tmp_path, change)
        top = import_module("cached_top").top
        for name in MODULES:
            del sys.modules[name]
        return loop_digest(top, hot_loops._loops, "")

    return digest


@pytest.mark.parametrize("change", CHANGES)
def test_the_digest_follows_indirect_imports(digest_after, change):
    assert digest_after(None) != digest_after(CHANGES[change])


def test_the_digest_ignores_what_no_loop_reads(digest_after):
    assert digest_after(None) == digest_after(("UNUSED = 30", "UNUSED = 31  # A comment."))


@pytest.fixture
def run_top(tmp_path):
    """Runs `top` compiled. Gives its value, whether it was cached, and whether there was a note."""
    program = (
        "from cached_top import top; from cached_middle import Inner, Outer;"
        "from wsnm_check.support.hot_loops import COMPILE_FROM, compiled_if_large;"
        "print(compiled_if_large(top, COMPILE_FROM)(Outer(Inner(1, 2))))"
    )
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "NUMBA_DEBUG_CACHE": "1",
    }

    def run(change=None, before=""):
        write_modules(tmp_path, change)
        command = [sys.executable, "-B", "-c", before + program]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )
        value = int(done.stdout.split()[-1])
        return value, "data loaded" in done.stdout, done.stderr.startswith("note: ")

    return run


def test_the_cache_is_used_until_a_distant_loop_changes(run_top):
    assert run_top() == (371, False, False)
    assert run_top() == (371, True, False)
    assert run_top(CHANGES["a loop's literal"]) == (372, False, False)


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_costs_a_note_and_mends_itself(files, run_top, tmp_path):
    run_top()
    for path in tmp_path.rglob(files):
        path.write_bytes(b"")
    assert run_top() == (371, False, True)
    assert run_top() == (371, False, False)


def test_a_cache_on_a_full_disk_costs_a_note(run_top):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100));"
    assert run_top(before=full) == (371, False, True)


def test_a_loop_that_fails_is_not_run_again(tmp_path, monkeypatch):
    def count_and_divide(calls):
        calls[0] += 1
        return 1 // calls[1]

    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    calls = np.zeros(2, int)
    with pytest.raises(ZeroDivisionError):
        hot_loops.compiled_if_large(count_and_divide, hot_loops.COMPILE_FROM)(calls)
    assert calls[0] == 1
