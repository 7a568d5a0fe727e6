"""Every example in the README, the manual, the docstrings and `--help` is run.

In Markdown, a `console` block must print what it shows, with `...` for anything. The commands of an
`sh` block must give an answer; `sh slow` ones run only with the slow tests. A `python` block is a
doctest, or a file if it starts with a comment that names one.
"""

import doctest
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.helpers import EXAMPLE, ROOT
from wsnm_check import draw
from wsnm_check.commands.command_line import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    path for path in sorted((ROOT / "wsnm_check").rglob("*.py")) if ">>>" in path.read_text()
]


def blocks(page):
    return re.findall(r"^```([^\n]*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "specs").symlink_to(ROOT / "specs")

    def run(command):
        done = subprocess.run(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        assert done.returncode in (0, 1) or "unknown:" in done.stdout, f"{command}\n{done.stdout}"
        return done.stdout

    return run


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_examples(page, shell):
    names = {}
    for kind, text in blocks(page):
        assert kind in ("console", "sh", "sh slow", "python")
        if kind == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                pattern = (
                    re.escape(shown).replace("\\.\\.\\.\\\n", "...").replace("\\.\\.\\.", "...")
                )
                printed = shell(command)
                assert re.fullmatch(pattern.replace("...", ".*"), printed, re.DOTALL), printed
        elif kind == "sh":
            assert all("unknown:" not in shell(command) for command in text.splitlines())
        elif kind == "python" and text.startswith("# "):
            Path(text.split()[1]).write_text(text)
        elif kind == "python":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            failed, attempted = doctest.DocTestRunner().run(test, clear_globs=False)
            assert attempted > failed == 0
            names = test.globs


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        line
        for page in PAGES
        for kind, text in blocks(page)
        if kind == "sh slow"
        for line in text.splitlines()
    ],
)
def test_slow_examples(command, shell):
    assert "unknown:" not in shell(command)


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.stem)
def test_docstrings(path):
    failed, attempted = doctest.testmod(
        import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    )
    assert attempted > failed == 0


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name == "audit"))
        for name in ["", *app.list_commands(None)]
    ],
)
def test_every_help_has_an_example_that_works(command, shell):
    Path("specs").unlink()  # Someone who installed a wheel has no clone.
    text = CliRunner().invoke(app, [*command.split(), "--help"]).output
    examples = re.findall(r"^ +(wsnm-check .*)", text.partition("Example:")[2], re.MULTILINE)
    assert any(example.startswith(f"wsnm-check {command}") for example in examples)
    assert all("unknown:" not in shell(example) for example in examples)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_are_named_exist(page):
    folders = [ROOT / name for name in ("wsnm_check", "specs", "tests")]
    files = [path.as_posix() for folder in folders for path in folder.rglob("*.py")]
    for name in re.findall(r"`(?:\.\./)?([\w/]+\.py)`", page.read_text()):
        assert any(file.endswith(f"/{name}") for file in files), name


def test_the_reference_has_every_command_with_its_flags():
    section = (ROOT / "docs" / "reference.md").read_text().partition("\n###")[0]
    shared = set(re.findall(r"--[\w-]+", section.partition("Commands share")[2]))
    for name in app.list_commands(None):
        rows = re.findall(rf"^\| `{name}\b.*\|(.*)\|$", section, re.MULTILINE)
        listed = set(re.findall(r"--[\w-]+", " ".join(rows)))
        options = [flag for option in app.get_command(None, name).params for flag in option.opts]
        flags = {flag for flag in options if flag.startswith("--")}
        assert rows
        assert flags - shared <= listed <= flags, name


def test_the_readmes_picture_is_what_draw_makes():
    assert (ROOT / "docs" / "example.svg").read_text() == draw(EXAMPLE, "{(m1,w1),(m2,w3)}").text
    assert (ROOT / "docs" / "wsnm.svg").read_text() == draw(EXAMPLE).text
