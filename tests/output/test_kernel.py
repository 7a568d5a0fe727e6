"""The example notebook, and what people do to claims in one, in a real kernel.

Run this module to refresh the outputs that the example is committed with.
"""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT

NOTEBOOK = ROOT / "docs" / "example.ipynb"


def executed(notebook, folder):
    client = NotebookClient(notebook, timeout=120, kernel_name="python3", record_timing=False)
    client.execute(cwd=folder)
    return notebook


def shown_by(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return [output.data for output in outputs if "data" in output]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path))
    return lambda notebook: shown_by(executed(notebook, tmp_path))


def verdicts(shown):
    return [forms["text/plain"].split(":")[0] for forms in shown]


def test_the_example_goes_from_a_conjecture_to_a_proof(run):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    committed = shown_by(notebook)
    shown = run(notebook)
    assert verdicts(committed) == verdicts(shown)
    _, picture, *results = shown
    assert "image/svg+xml" in picture
    assert all(forms.keys() == {"text/plain", "text/html"} for forms in results)
    solved, page, largest, *rest = results
    assert "of size 2" in solved["text/plain"]
    assert "maximum WSNM of size 2" in largest["text/plain"]
    assert "<iframe sandbox" in page["text/html"]
    assert verdicts(rest) == ["refuted", "refuted", "no-counterexample", "proved"]


def test_claims_survive_the_habits_of_a_notebook(run):
    declare = """
@claim("small")
def small(problem):
    return problem.output.size <= Limits.most + int(frame.extra[0])
"""
    cells = [
        "import pandas, wsnm_check\nfrom wsnm_check.language import *",
        "class Limits:\n    most = 1\nframe = pandas.DataFrame({'extra': [0]})",
        declare + "wsnm_check.refute(small, size=2)",
        "first = small\nLimits.most = 2",
        declare + "wsnm_check.refute(small, size=2)",
        "wsnm_check.refute(first, size=2, engine='exhaustive', jobs=2)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    assert verdicts(run(notebook)) == ["refuted", "no-counterexample", "refuted"]


if __name__ == "__main__":
    example = executed(nbformat.read(NOTEBOOK, as_version=4), NOTEBOOK.parent)
    example.metadata.language_info = {"name": "python"}  # The rest describes one installation.
    nbformat.write(example, NOTEBOOK)
