"""The trust argument needs the checker, the algorithms and the encodings to be independent."""

import ast
import re
import subprocess
import sys
from collections import Counter

import pytest

import wsnm_check
from tests.helpers import EXAMPLE, ROOT

BASE = {"support", "model"}
CORE = BASE | {"trusted", "checking", "algorithms", "smt"}
CLAIMS = {"freezing", "logic", "worlds", "specfiles"}
MAY_IMPORT = {
    "support": set(),
    "model": {"support"},
    "trusted": {"support"},
    "checking": BASE,
    "algorithms": BASE,
    "smt": BASE,
    "formats": BASE,
    "strategies": BASE,
    "jobs": {"support"},
    "drawing": BASE | {"checking", "algorithms"},
    "results": BASE | {"trusted", "formats", "drawing"},
    "stored": BASE | {"trusted", "formats", "results"},
    "deciding": CORE | {"results", "stored"},
    "exploring": CORE | {"formats", "results", "deciding"},
    "freezing": {"support"},
    "logic": BASE | {"freezing", "trusted"},
    "language": {"logic"},
    "worlds": CORE | {"freezing", "logic"},
    "specfiles": BASE | {"formats", "freezing", "logic"},
    "refuting": CORE | CLAIMS | {"formats", "results", "jobs", "strategies", "exploring"},
    "proving": CORE | CLAIMS | {"results", "jobs", "refuting", "exploring", "stored"},
    "auditing": CORE | {"formats", "results", "stored", "deciding", "refuting", "strategies"},
    "hardness": CORE | {"formats", "results", "deciding"},
    "tasks": CORE
    | CLAIMS
    | {"formats", "drawing", "results", "stored", "logic", "jobs", "strategies"}
    | {"deciding", "exploring", "refuting", "proving", "auditing", "hardness"},
    "cli": BASE | {"", "formats", "results", "smt"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    "path",
    sorted((ROOT / "wsnm_check").glob("[a-z]*/**/*.py"))
    + sorted((ROOT / "wsnm_check").glob("[a-z]*.py")),
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_imports_point_downwards(path):
    layer = path.relative_to(ROOT / "wsnm_check").parts[0].removesuffix(".py")
    for name in imports(path):
        package, used, *_ = [*name.split("."), ""]
        if package == "wsnm_check":
            assert used.replace("__version__", "") in MAY_IMPORT[layer] | {layer}, name
        if package in ("z3", "cvc5", "pysat", "pysolvers"):
            assert (layer, path.name.endswith("worker.py")) == ("smt", True)


def top_level_names(path, kinds=(ast.FunctionDef, ast.ClassDef)):
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, kinds):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            yield getattr(target, "id", "_")


@pytest.mark.parametrize(
    "path", sorted((ROOT / "wsnm_check" / "tasks").glob("[a-z]*.py")), ids=lambda path: path.stem
)
def test_tasks_offer_only_public_functions_and_share_nothing(path):
    offered = {name for name in top_level_names(path) if not name.startswith("_")}
    assert offered
    assert offered <= set(wsnm_check.__all__)
    assert not [name for name in imports(path) if name.startswith("wsnm_check.tasks")]


def test_the_name_of_a_type_means_one_thing():
    names = Counter(
        name
        for path in (ROOT / "wsnm_check").rglob("*.py")
        for name in top_level_names(path, ast.ClassDef)
        if re.match("[A-Z][a-z]", name)
    )
    assert [name for name in names if names[name] > 1] == []


def test_built_in_specs_use_only_the_public_language():
    names = [name for path in (ROOT / "specs").glob("*.py") for name in imports(path)]
    assert names
    allowed = ("wsnm_check.language.", "typing.", "collections.abc.")
    assert all(name.startswith(allowed) for name in names)


def test_every_command_is_a_public_function():
    from wsnm_check.cli.app import app

    commands = {command.callback.__name__ for command in app.registered_commands}
    assert len(commands) >= 16
    assert commands <= set(wsnm_check.__all__)
    assert all(callable(getattr(wsnm_check, name)) for name in wsnm_check.__all__)


def test_a_small_instance_loads_no_heavy_library():
    program = (
        f"import sys, wsnm_check; wsnm_check.solve({str(EXAMPLE)!r});"
        "print({'numba', 'networkx', 'hypothesis', 'z3'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
