"""A result is not lost to a failed write, and nor is an exit code."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.helpers import COMMAND, EXAMPLE, write_spec
from wsnm_check import InputError, prove, refute
from wsnm_check.support.files import temporary_folder

needs_linux = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and /proc")


def fail(*_, **__):
    raise OSError(28, "No space left on device")


@needs_linux
def test_an_unwritable_folder_is_refused_before_the_search(monkeypatch):
    monkeypatch.setattr("wsnm_check.tasks.refute.search", fail)
    with pytest.raises(InputError, match="cannot be used as a folder"):
        refute(claims=["ssnm-exists"], size=2, save="/proc")  # Not even root can write there.


def test_a_result_outlives_a_full_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", fail)
    report = refute(claims=["ssnm-exists"], size=2, save=tmp_path)
    assert (report.verdict, report.claims[0].counterexample.saved) == ("refuted", None)
    assert "was not saved" in report.notes[0]
    report = prove(claims=["tie-breaking"], save_proof=tmp_path)
    assert (report.verdict, "No space left" in report.notes[-1]) == ("proved", True)


@needs_linux
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_standard_error_does_not_change_the_exit_code(redirection, tmp_path):
    spec = write_spec(tmp_path, "print('noise')\nclaim('c')(lambda i: print(1) or i.n1 > 0)")
    commands = {
        0: ["refute", spec, "--size", "1", "--jobs", "2", "--json"],
        1: ["certify", EXAMPLE, "{}"],
        2: ["solve", "--no-such-flag"],
    }
    for code, words in commands.items():
        shell = ["sh", "-c", f'"$@" {redirection}', "sh"]
        done = subprocess.run([*shell, *COMMAND, *words], stdout=subprocess.PIPE, text=True)
        assert (done.returncode, "noise" in done.stdout) == (code, False)


def test_an_unwritable_temporary_folder_is_named(monkeypatch):
    monkeypatch.setattr(tempfile, "mkdtemp", fail)
    with pytest.raises(InputError, match=r"no temporary folder can be made .* set TMPDIR"):
        temporary_folder()
