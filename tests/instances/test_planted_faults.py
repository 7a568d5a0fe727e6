"""Faults inside the path DAG that only large instances show. Each must end in exit code 4."""

import sys

import numpy as np
import pytest

from wsnm_check import cli as process
from wsnm_check import convert, generate
from wsnm_check.algorithms import path_dag
from wsnm_check.algorithms.sweep import BestPaths


def tempters_cut_off_at_64_entries(monkeypatch):
    prepare = path_dag.prepare

    def short_sighted(*arguments):
        staircase = prepare(*arguments)
        below = staircase.tempter_below
        below[:] = np.minimum(below, np.arange(len(below)) + 64)
        return staircase

    monkeypatch.setattr(path_dag, "prepare", short_sighted)


def scores_of_8_bits(monkeypatch):
    start = BestPaths.__init__

    def narrow(best, *arguments, **options):
        start(best, *arguments, **options)
        best.lengths = best.lengths.astype(np.int8)

    monkeypatch.setattr(BestPaths, "__init__", narrow)


@pytest.mark.parametrize(
    ("plant", "command"),
    [
        (tempters_cut_off_at_64_entries, ["search", "--goal", "min"]),
        (tempters_cut_off_at_64_entries, ["count"]),
        (scores_of_8_bits, ["search", "--goal", "max"]),
        (scores_of_8_bits, ["solve", "--no-certify"]),
        (tempters_cut_off_at_64_entries, ["count", "--by-size"]),
    ],
)
def test_a_planted_fault_is_exit_4(plant, command, monkeypatch, tmp_path, capsys):
    convert(generate(200), output=(path := tmp_path / "instance.json"))
    monkeypatch.setattr(sys, "argv", ["wsnm-check", *command, str(path)])
    monkeypatch.setattr(process, "_handle_signals", lambda _: None)
    plant(monkeypatch)
    with pytest.raises(SystemExit) as ended:
        process.main()
    printed = capsys.readouterr()
    assert (ended.value.code, printed.out) == (4, "")
    assert "reproduces it" in printed.err
    assert "the reference engine" in printed.err or "beats the path DAG" in printed.err
