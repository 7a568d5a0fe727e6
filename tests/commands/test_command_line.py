"""The command line is made from the functions, and parses as the released ones did."""

import inspect
import subprocess
import sys
from typing import Literal, get_args, get_origin

import pytest
from click.testing import CliRunner

import wsnm_check
from tests.helpers import EXAMPLE
from wsnm_check.commands import terminal
from wsnm_check.commands.command_line import app
from wsnm_check.commands.declarations import Declaration

COMMANDS = app.list_commands(None)


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def literals(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return {value for part in get_args(annotation) for value in literals(part)}


@pytest.mark.parametrize("name", [*COMMANDS, "load"])
def test_the_source_is_read_as_python_reads_it(name):
    real = inspect.signature(getattr(wsnm_check, name)).parameters.values()
    assert [
        (one.name, one.default, one.is_keyword_only, set(one.choices))
        for one in Declaration(name).parameters()
    ] == [
        (
            one.name,
            None if one.default is one.empty else one.default,
            one.kind is one.KEYWORD_ONLY,
            literals(one.annotation),
        )
        for one in real
        if one.kind is not one.VAR_KEYWORD
    ]
    assert all(one.help for one in Declaration(name).parameters())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve f", {"certify": True, "trace": False, "timeout": None, "stability": "weak"}),
        ("solve --no-certify f --timeout=1.5", {"instance": "f", "certify": False, "timeout": 1.5}),
        ("solve --certificate -c --women - -- -f", {"certificate": "-c", "instance": "-f"}),
        ("certify f --why --json - --claim max", {"why": "--json", "matching": "-"}),
        ("search f --with a --goal min --with b --goal any", {"with_pairs": ("a", "b")}),
        ("draw f -oout.svg m", {"output": "out.svg", "matching": "m", "stability": None}),
        ("generate --size 3.0 --seed -1", {"size": 3, "seed": -1}),
        ("survey", {"sizes": [4, 8, 16, 32]}),
        ("audit --goal max --with-ties -- p --json", {"program": ("p", "--json"), "ties": True}),
        ("audit p {} --goal max --format paper", {"program": ("p", "{}"), "format": "paper"}),
        ("prove --claim a --claim b", {"spec": None, "claims": ("a", "b")}),
    ],
)
def test_what_a_line_comes_to(line, expected, monkeypatch):
    calls, words = [], line.split()
    monkeypatch.setitem(terminal.PRESENTERS, words[0], lambda call: calls.append(call) or "none")
    assert invoke(*words).exit_code == 1
    assert expected.items() <= calls[0].arguments.items()


@pytest.mark.parametrize(
    "line",
    [
        "",
        "sol f",
        "solve",
        "solve f g",
        "solve f --tra",
        "solve f --trace=1",
        "solve f --timeout",
        "solve f --sides three",
        "search f",
        "search f --goal MAX",
        "generate --size 2.5",
        "survey --sizes 2,,3",
        "audit --goal max",
    ],
)
def test_bad_usage_is_exit_2(line):
    done = invoke(*line.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith(("Usage: wsnm-check", "Error: "))


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_is_whole_and_for_the_shell(command):
    text = invoke(*command.split(), "-h").stdout
    assert "Python" not in text
    assert not [line for line in text.splitlines()[1:] if line.endswith("...")]


def test_the_usage_of_audit():
    assert invoke("audit", "-h").stdout.startswith(
        "Usage: wsnm-check audit [OPTIONS] -- COMMAND...\n"
    )


def test_help_imports_no_function():
    program = (
        "import sys; from wsnm_check.commands.command_line import app\n"
        "for name in app.list_commands(None): app([name, '-h'], standalone_mode=False)\n"
        "print({'numpy', 'rich', 'wsnm_check.model'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).endswith(b"\nset()\n")


def test_the_hint_of_solve_repeats_the_flags_for_reading():
    path = EXAMPLE.with_name("two-sizes.txt")
    done = invoke("solve", path, "--order", "file", "--stability", "super", "--no-certify")
    assert f"search {path} --order file --goal max --stability super\n" in done.stderr


@pytest.mark.parametrize(("name", "to"), [("g", None), ("g.yaml", None), ("g.txt", "paper")])
def test_generate_writes_in_python_what_the_command_does(name, to, tmp_path):
    instance = wsnm_check.generate(3, output=tmp_path / name, to=to)
    assert wsnm_check.load(tmp_path / name) == instance == wsnm_check.generate(3)
    invoke("generate", "--size", 3, "-o", tmp_path / f"other-{name}", *(["--to", to] if to else []))
    assert (tmp_path / f"other-{name}").read_text() == (tmp_path / name).read_text()


def test_generate_does_not_pass_over_a_format_in_silence():
    with pytest.raises(wsnm_check.InputError, match="--to needs --output"):
        wsnm_check.generate(3, to="paper")
