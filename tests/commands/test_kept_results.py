"""Work that is done is shown, even if its file cannot be written."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import wsnm_check
from wsnm_check.commands.command_line import app


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_survey_is_printed_when_the_disk_is_full():
    run = CliRunner().invoke(app, ["survey", "--sizes", "2", "--samples", "2", "-o", "/dev/full"])
    assert "cannot be written" in str(run.exception)
    assert run.stdout == run.exception.result.to_csv() == wsnm_check.survey([2], samples=2).to_csv()


def test_an_audit_keeps_its_counterexample(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise wsnm_check.InputError("cannot be written")

    monkeypatch.setattr("wsnm_check.refuting.corpus.save", refuse)
    audit = wsnm_check.audit(lambda _: [], "wsnm", save=tmp_path)
    assert (audit.verdict, audit.counterexample.saved) == ("refuted", None)
    assert audit.notes == ("The counterexample was not saved: cannot be written",)
