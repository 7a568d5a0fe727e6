"""Claims and example instances can be given by name."""

import json

import pytest
from click.testing import CliRunner

import wsnm_check
from tests.helpers import INSTANCES, NO_SSNM, write_spec
from wsnm_check.commands.command_line import app


def names(*words):
    done = CliRunner().invoke(app, [*map(str, words), "--json"], catch_exceptions=False)
    return [claim["name"] for claim in json.loads(done.stdout)["claims"]]


@pytest.mark.parametrize("command", [["claims", "--show"], ["refute", "--size", "1"], ["prove"]])
def test_several_built_in_claims(command):
    wanted = ["m-is-noncrossing", "tie-breaking"]
    assert names(*command, *wanted) == wanted


def test_one_claim_is_shown_alone():
    assert names("claims", "lemma-1", "--show") == ["lemma-1"]
    assert [claim.name for claim in wsnm_check.claims("lemma-1")] == ["lemma-1"]


def test_names_after_a_spec_file_and_with_the_flag(tmp_path):
    spec = write_spec(tmp_path, "for name in 'abc': claim(name)(lambda i: True)")
    assert names("claims", spec) == ["a", "b", "c"]
    assert names("refute", spec, "c", "--size", 1, "--claim", "a") == ["c", "a"]


@pytest.mark.parametrize("words", [["lemma-1", "lema-2"], ["lema-2", "lemma-1"]])
def test_a_misspelt_name_is_never_passed_over(words):
    with pytest.raises(wsnm_check.InputError, match="did you mean 'lemma-2'"):
        wsnm_check.prove(words)


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("*.txt")), ids=lambda path: path.stem)
def test_an_example_by_name(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = wsnm_check.load(path.stem)
    assert instance == wsnm_check.load(path)
    assert instance.notes[0].startswith(f"{path.stem} is the built-in example")
    assert path.stem in CliRunner().invoke(app, ["--help"], terminal_width=200).stdout


def test_a_file_always_wins_over_an_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example-1").write_text(NO_SSNM.read_text())
    instance = wsnm_check.load("example-1")
    assert instance == wsnm_check.load(NO_SSNM)
    assert "built-in" not in str(instance.notes)
    (tmp_path / "loop").symlink_to("gone")
    for missing in ("loop", "./no-ssnm", "no-ssnm.txt"):
        with pytest.raises(wsnm_check.InputError, match="cannot be read"):
            wsnm_check.load(missing)
