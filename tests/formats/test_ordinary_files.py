"""Small files as a new user would bring them, through the command line."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from wsnm_check import InputError
from wsnm_check.commands.command_line import app

CASES = json.loads(Path(__file__).with_name("ordinary-files.json").read_text())
# These have two consistent readings. The refusal must name the flag that gives the one meant.
SETTLED_BY = {"counts-rows-without-ids": "contest", "csv-r-columns": "csv-columns-from-1"}


def invoke(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", CASES)
def test_each_file_is_read_as_its_author_meant(name):
    case = CASES[name]
    for file, text in case["files"].items():
        Path(file).write_text(text)
    arguments = case["arguments"]
    if "refusal" in case:
        with pytest.raises(InputError, match="no known format"):
            invoke("convert", *arguments, "--to", "json")
    elif "matching" in case:
        result = json.loads(invoke("certify", *arguments, "--json").stdout)
        assert (result["matching"], result["verdict"]) == (case["matching"], case["verdict"])
    else:
        if name in SETTLED_BY:
            with pytest.raises(InputError, match=f"--format {SETTLED_BY[name]}"):
                invoke("convert", *arguments, "--to", "json")
            arguments = [*arguments, "--format", SETTLED_BY[name]]
        written = invoke("convert", *arguments, "--to", "json").stdout
        assert json.dumps(json.loads(written)) == json.dumps(case["instance"])


@pytest.mark.parametrize(
    "command",
    [
        ["solve"],
        ["certify", "pairs"],
        ["search", "--goal", "max"],
        ["count"],
        ["enumerate"],
        ["export", "--goal", "max", "--size", "1"],
        ["draw", "pairs"],
    ],
    ids=lambda command: command[0],
)
def test_reading_notes_reach_json_and_are_shown_once(command):
    Path("lists").write_text("m2: w1\nm1: w1\nw1: m1")
    Path("pairs").write_text("Our matching\nm1 w1")
    done = invoke(command[0], "lists", *command[1:], "--json")
    notes = "\n".join(json.loads(done.stdout)["notes"])
    for said in ["dropped 1 one-sided", "stand by number", *["the title"] * ("pairs" in command)]:
        assert (notes.count(said), done.stderr.count(said)) == (1, 1), said
