"""Proofs saved in format 1. Add a folder for a new format; never rewrite an old one."""

from pathlib import Path

import pytest

from wsnm_check import recheck
from wsnm_check.instances.saved_refutations import FORMAT

SAMPLES = {
    "maximum": "maximum",
    "circle-minimum": "minimum",
    "constrained-none": "no-constrained-ssnm",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_proof_of_format_1_still_checks(name):
    folder = Path(__file__).with_name("proof-format-1") / name
    result = recheck(folder / "certificate.json", use_proof=folder)
    assert (result.verdict, result.claim, result.proof_checked) == ("holds", SAMPLES[name], True)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_encoding_changes_only_with_the_format(name, tmp_path):
    folder = Path(__file__).with_name(f"proof-format-{FORMAT}") / name
    recheck(folder / "certificate.json", save_proof=tmp_path)
    for file in ("formula.cnf", "proof-format.json"):
        assert (tmp_path / file).read_text() == (folder / file).read_text()
